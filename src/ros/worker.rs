//! Runs the controller on a thread of its own, so that a slow or failing planner can be braked for.

use std::any::Any;
use std::sync::Arc;
use std::time::{Duration, Instant};

use tokio::task::{JoinHandle, spawn_blocking};

use crate::inputs::msg::{Header, MarkerArray, Path, Status};
use crate::inputs::{Feed, Snapshot, output};
use crate::{Controller, Decision, Params, State};

/// All that one cycle needs.
pub(super) struct Job {
    pub snapshot: Snapshot,
    pub params: Arc<Params>,
    /// Changes whenever the node has stopped sending commands.
    pub run: u64,
    pub wants_local_plan: bool,
    pub wants_candidates: bool,
}

pub(super) struct Report {
    pub decision: Decision,
    pub status: Status,
    pub local_plan: Option<Path>,
    pub candidates: Option<MarkerArray>,
}

/// The controller, and what it has been told.
pub(super) struct Core {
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
    /// `interrupted` says that other commands than the controller's have gone out since its last cycle.
    pub fn cycle(&mut self, job: &Job, interrupted: bool) -> Report {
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
        if restarted || interrupted {
            controller.reset();
        }
        let decision = self.feed.run(&job.snapshot, controller);
        self.arrived = decision.state == State::Reached;
        let header = Header::new(job.snapshot.time, &job.snapshot.frame);
        Report {
            status: output::status(&header, &decision, controller, started.elapsed().as_secs_f64()),
            local_plan: job.wants_local_plan.then(|| output::local_plan(&header, controller)),
            candidates: job.wants_candidates.then(|| output::markers(&header, &controller.candidates())),
            decision,
        }
    }
}

/// Why work gave no result.
#[derive(Debug, PartialEq)]
pub(super) enum Mishap {
    Overrun,
    /// With the panic's message. The state that it may have spoilt is dropped.
    Panic(String),
}

/// Lends a state `S` to one piece of work at a time.
pub(super) struct Worker<S, T> {
    state: Option<Box<S>>,
    late: Option<JoinHandle<(Box<S>, T)>>,
}

impl<S: Default + Send + 'static, T: Send + 'static> Worker<S, T> {
    pub fn new() -> Self {
        Self { state: None, late: None }
    }

    /// Gives the result of `work` if it comes within `limit`. While late work runs on, no new work is begun.
    pub async fn run(&mut self, limit: Duration, work: impl FnOnce(&mut S) -> T + Send + 'static) -> Result<T, Mishap> {
        if let Some(late) = self.late.take_if(|late| late.is_finished()) {
            self.collect(late.await)?;
        }
        if self.late.is_some() {
            return Err(Mishap::Overrun);
        }
        let (started, state) = (Instant::now(), self.state.take());
        let mut task = spawn_blocking(move || {
            let mut state = state.unwrap_or_default();
            let result = work(&mut state);
            (state, result)
        });
        let Ok(outcome) = tokio::time::timeout(limit, &mut task).await else {
            self.late = Some(task);
            return Err(Mishap::Overrun);
        };
        let result = self.collect(outcome)?;
        // If the whole process was held up, the result is there but is too old to drive by.
        if started.elapsed() > limit { Err(Mishap::Overrun) } else { Ok(result) }
    }

    fn collect(&mut self, outcome: Result<(Box<S>, T), tokio::task::JoinError>) -> Result<T, Mishap> {
        let (state, result) =
            outcome.map_err(|error| Mishap::Panic(error.try_into_panic().map(panic_text).unwrap_or_default()))?;
        self.state = Some(state);
        Ok(result)
    }
}

pub(super) fn panic_text(payload: Box<dyn Any + Send>) -> String {
    let literal = payload.downcast_ref::<&str>().map(|text| text.to_string());
    literal.or_else(|| payload.downcast_ref::<String>().cloned()).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    const AMPLE: Duration = Duration::from_secs(60);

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
        assert_eq!(worker.run(Duration::from_millis(1), slow).await, Err(Mishap::Overrun));
        assert_eq!(worker.run(AMPLE, count).await, Err(Mishap::Overrun));
        release.send(()).unwrap();
        while !worker.late.as_ref().unwrap().is_finished() {
            tokio::time::sleep(Duration::from_millis(1)).await;
        }
        assert_eq!(worker.run(AMPLE, count).await, Ok(2));
    }
}
