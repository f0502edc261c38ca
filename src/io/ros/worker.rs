//! Runs the controller on a thread of its own, so that a slow or failing planner can be braked for.

use std::any::Any;
use std::sync::Arc;
use std::time::Duration;

use tokio::task::{JoinHandle, spawn_blocking};
use tokio::time::{Instant, timeout_at};

use crate::controller::{Brakes, Controller, Decision, State};
use crate::io::inputs::msg::{Header, MarkerArray, Path, Status};
use crate::io::inputs::{Feed, Snapshot, output};
use crate::params::Params;

/// All that one cycle needs.
pub(crate) struct Job {
    pub snapshot: Snapshot,
    pub params: Arc<Params>,
    /// Changes whenever the node has stopped sending commands.
    pub run: u64,
    pub wants_local_plan: bool,
    pub wants_candidates: bool,
}

pub(crate) struct Report {
    pub decision: Decision,
    pub status: Status,
    pub local_plan: Option<Path>,
    pub candidates: Option<MarkerArray>,
    pub brakes: Brakes,
}

/// What has happened since the controller's last command went out, if it was not simply obeyed.
#[derive(Clone)]
pub(crate) enum Interlude {
    Braked(Box<Brakes>),
    /// The clock stood still. A simulated base has kept its speed and a real one has not, which only odometry tells.
    Paused,
}

/// The controller, and what it has been told.
pub(crate) struct Core {
    controller: Controller,
    feed: Feed,
    params: Arc<Params>,
    run: u64,
    arrived: bool,
}

impl Default for Core {
    fn default() -> Self {
        let params = Arc::new(Params::default());
        Self { controller: Controller::new(&params), feed: Feed::default(), params, run: 0, arrived: false }
    }
}

impl Core {
    pub fn cycle(&mut self, job: &Job, interlude: Option<Interlude>) -> Report {
        let (started, controller) = (Instant::now(), &mut self.controller);
        if !Arc::ptr_eq(&self.params, &job.params) {
            self.params = job.params.clone();
            controller.set_params(&job.params);
        }
        let restarted = std::mem::replace(&mut self.run, job.run) != job.run;
        // A goal that is sent again after arrival is still the one that was reached.
        if restarted && !self.arrived {
            controller.clear_plan();
        }
        match interlude {
            Some(Interlude::Braked(brakes)) if !restarted => controller.resume(*brakes),
            None if !restarted => {}
            _ => controller.reset(),
        }
        #[cfg(test)]
        super::tests::panic_if_told();
        let decision = self.feed.run(&job.snapshot, controller);
        self.arrived = decision.state == State::Reached;
        let header = Header::new(job.snapshot.time, &job.snapshot.frame);
        Report {
            status: output::status(&header, &decision, controller, started.elapsed().as_secs_f64()),
            local_plan: job.wants_local_plan.then(|| output::local_plan(&header, controller)),
            candidates: job.wants_candidates.then(|| output::markers(&header, &controller.candidates())),
            brakes: controller.brakes(),
            decision,
        }
    }
}

/// Why work gave no result.
#[derive(Debug, PartialEq)]
pub(crate) enum Mishap {
    Overrun,
    /// With the panic's message. The state that it may have spoilt is dropped.
    Panic(String),
}

/// How long a piece of work is waited for.
#[derive(Clone, Copy)]
pub(crate) struct Limits {
    pub own: Duration,
    /// The part of that time which may go on waiting for earlier work that was late.
    pub for_late_work: Duration,
}

/// Lends a state `S` to one piece of work at a time.
pub(crate) struct Worker<S, T> {
    state: Option<Box<S>>,
    late: Option<JoinHandle<(Box<S>, T)>>,
}

impl<S: Default + Send + 'static, T: Send + 'static> Worker<S, T> {
    pub fn new() -> Self {
        Self { state: None, late: None }
    }

    /// Gives the result of `work` if it comes in time. While late work runs on, no new work is begun.
    pub async fn run(&mut self, limits: Limits, work: impl FnOnce(&mut S) -> T + Send + 'static) -> Result<T, Mishap> {
        let started = Instant::now();
        if let Some(late) = self.late.take() {
            self.collect(late, started + limits.for_late_work).await?;
        }
        let state = self.state.take();
        let task = spawn_blocking(move || {
            let mut state = state.unwrap_or_default();
            let result = work(&mut state);
            (state, result)
        });
        let result = self.collect(task, started + limits.own).await?;
        // If the whole process was held up, the result is there but is too old to drive by.
        if started.elapsed() > limits.own { Err(Mishap::Overrun) } else { Ok(result) }
    }

    async fn collect(&mut self, mut task: JoinHandle<(Box<S>, T)>, deadline: Instant) -> Result<T, Mishap> {
        let Ok(outcome) = timeout_at(deadline, &mut task).await else {
            self.late = Some(task);
            return Err(Mishap::Overrun);
        };
        let (state, result) =
            outcome.map_err(|error| Mishap::Panic(error.try_into_panic().map(panic_text).unwrap_or_default()))?;
        self.state = Some(state);
        Ok(result)
    }
}

pub(crate) fn panic_text(payload: Box<dyn Any + Send>) -> String {
    let literal = payload.downcast_ref::<&str>().map(|text| text.to_string());
    literal.or_else(|| payload.downcast_ref::<String>().cloned()).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    const AMPLE: Limits = Limits { own: Duration::from_secs(60), for_late_work: Duration::from_secs(60) };
    const SHORT: Limits = Limits { own: Duration::from_millis(1), for_late_work: Duration::from_millis(1) };

    fn count(calls: &mut u32) -> u32 {
        *calls += 1;
        *calls
    }

    #[tokio::test]
    async fn after_a_panic_work_goes_on_with_a_fresh_state() {
        let mut worker = Worker::new();
        assert_eq!(worker.run(AMPLE, count).await, Ok(1));
        assert_eq!(worker.run(AMPLE, |_| panic!("broken")).await, Err(Mishap::Panic("broken".into())));
        assert_eq!(worker.run(AMPLE, count).await, Ok(1));
    }

    #[tokio::test]
    async fn late_work_keeps_new_work_out_and_hands_its_state_on() {
        let (mut worker, (release, held)) = (Worker::new(), std::sync::mpsc::channel::<()>());
        let slow = move |calls: &mut u32| held.recv().map_or(0, |()| count(calls));
        assert_eq!(worker.run(SHORT, slow).await, Err(Mishap::Overrun));
        assert_eq!(worker.run(SHORT, count).await, Err(Mishap::Overrun));
        release.send(()).unwrap();
        assert_eq!(worker.run(AMPLE, count).await, Ok(2));
    }
}
