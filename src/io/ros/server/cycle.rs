//! The end of a cycle: the worker's answer is published, or the robot is braked for want of one.

use std::time::{Duration, Instant};

use super::state::Server;
use crate::controller::{ReasonKind, State};
use crate::geometry::Twist;
use crate::io::inputs::msg::Status;
use crate::io::inputs::{Snapshot, Topic, Wait};
use crate::io::nav2::{Code, Trouble};
use crate::io::ros::diagnostics::Level;
use crate::io::ros::feedback::feedback;
use crate::io::ros::goals::Ending;
use crate::io::ros::phase::Phase;
use crate::io::ros::planning::{Interruption, Job, Report};

impl Server {
    /// The inputs as they stand, unless the costmap is blind or the robot's outline is unknown.
    pub(super) fn snapshot(&mut self) -> Snapshot {
        let mut snapshot = self.inputs.snapshot(self.clock.now());
        let outline = self.refused_outline.as_ref().map(|cause| Wait {
            topic: Topic::Costmap,
            words: format!("waiting for a usable footprint, since the last was refused: {cause}"),
        });
        let silence = self.sensors.silence(snapshot.time, &self.params);
        if let Some(wait) = outline.or(silence).filter(|_| snapshot.scene.is_ok()) {
            snapshot.scene = Err(wait);
        }
        snapshot
    }

    pub(super) fn cycle_timeout(&self) -> Duration {
        let given = self.params.server.cycle_timeout;
        Duration::from_secs_f64(if given > 0.0 { given } else { self.params.robot.controller_frequency.recip() })
    }

    /// The number and the work of the cycle that waits for the worker, if one does.
    pub fn take_job(&mut self) -> Option<(u64, Job)> {
        let timeout = self.cycle_timeout();
        let pending = self.run.as_mut()?.pending.as_mut()?;
        let job = pending.job.take()?;
        (pending.deadline, self.is_planning) = (pending.began + timeout, true);
        Some((pending.number, job))
    }

    /// Takes the worker's answer, or the message of its panic. It is dropped if its cycle or its run is over.
    pub fn finish_job(&mut self, number: u64, job: &Job, outcome: Result<Report, String>) {
        self.is_planning = false;
        // If the whole process was held up, the answer is there but is too old to drive by.
        self.brake_if_late(Instant::now());
        let Some(run) = &mut self.run else { return };
        let Some(pending) = run.pending.take_if(|pending| pending.number == number) else { return };
        let has_same_plan = run.plans == pending.plans;
        match outcome {
            Ok(report) => {
                (run.brakes, run.interruption) = (report.brakes.clone(), None);
                self.publish(&job.snapshot, &report, has_same_plan);
            }
            Err(text) => self.brake(Some(Trouble::Panic), format!("braking: the planner panicked: {text}")),
        }
        if pending.is_awaited {
            self.main_loop.unpark();
        }
    }

    /// Gives up the cycle that is under way if its time is over.
    pub(super) fn brake_if_late(&mut self, now: Instant) {
        if self.run.as_mut().and_then(|run| run.pending.take_if(|pending| now >= pending.deadline)).is_some() {
            self.brake(Some(Trouble::Overrun), format!("braking: the cycle overran its {:?}", self.cycle_timeout()));
        }
    }

    /// Publishes a cycle, and ends the run if it is over.
    fn publish(&mut self, snapshot: &Snapshot, report: &Report, has_same_plan: bool) {
        let Report { decision, status, local_plan, candidates, tracks, track_count, base, .. } = report;
        let lacks_tf = snapshot.wait().is_some_and(|wait| wait.topic == Topic::Tf);
        self.send_command(status);
        self.diagnostics.cycles += 1;
        self.goals.give_feedback(|| feedback(snapshot, decision));
        local_plan.iter().for_each(|path| self.outputs.local_plan.send(path));
        candidates.iter().for_each(|markers| self.outputs.candidates.send(markers));
        if let Some((tracks, markers)) = tracks {
            self.outputs.tracks.send(tracks);
            self.outputs.track_markers.send(markers);
        }
        self.diagnostics.tracks = *track_count;
        self.diagnostics.base = Some(*base);
        let (level, trouble) = match decision.state {
            State::Waiting => (Level::Error, Some(if lacks_tf { Trouble::Tf } else { Trouble::Input })),
            State::Blocked => (Level::Warn, Some(Trouble::Blocked)),
            State::Failed => (Level::Error, None),
            _ => (Level::Ok, None),
        };
        self.report(status, level);
        if decision.state == State::Driving {
            self.outcome = None;
        }
        let ending = match (decision.state, &decision.reason.0) {
            (State::Reached, _) => Ending::Succeeded,
            (State::Failed, ReasonKind::GaveUpNoProgress) => Ending::Aborted(Code::FailedToMakeProgress),
            (State::Failed, ReasonKind::GaveUpPlanOutside) => Ending::Aborted(Code::InvalidPath),
            (State::Failed, _) => Ending::Aborted(Code::NoValidControl),
            (State::Idle, _) => Ending::Aborted(Code::InvalidPath),
            _ => return self.abort_if_stuck(trouble, status),
        };
        if has_same_plan {
            // A run falls idle when a plan was refused, and that refusal is the better reason.
            let refusal = self.outcome.clone().filter(|_| decision.state == State::Idle);
            self.end_run(ending, decision.state, refusal.as_ref().map_or(&status.reason, |(_, words)| words));
        }
    }

    /// Publishes the next braking command, for a cycle that the controller did not answer.
    pub(super) fn brake(&mut self, trouble: Option<Trouble>, reason: String) {
        let Some(run) = &mut self.run else { return };
        let command = run.brakes.next(self.clock.now().seconds());
        run.interruption =
            Some(trouble.map_or(Interruption::Paused, |_| Interruption::Braked(Box::new(run.brakes.clone()))));
        let state = if trouble.is_some() { State::Braking } else { State::Waiting };
        let status = Status { command: command.into(), ..self.status(state, reason) };
        self.send_command(&status);
        self.diagnostics.overruns += u64::from(trouble == Some(Trouble::Overrun));
        self.diagnostics.panics += u64::from(trouble == Some(Trouble::Panic));
        self.report(&status, Level::Error);
        match trouble {
            Some(_) => self.abort_if_stuck(trouble, &status),
            None => self.diagnostics.complain(&status.reason),
        }
    }

    /// Aborts an action goal that has been in trouble for too long, once the robot has been braked to rest. A plan
    /// from the topic has nobody to hand back to, so it waits.
    fn abort_if_stuck(&mut self, trouble: Option<Trouble>, status: &Status) {
        if trouble.is_some() {
            self.diagnostics.complain(&status.reason);
        }
        let code = self.run.as_mut().and_then(|run| run.failure_timer.count(trouble, &self.params, self.managed));
        if let Some(code) = code.filter(|_| self.goals.is_running() && status.command.planar() == Twist::ZERO) {
            self.end_run(Ending::Aborted(code), State::Failed, &format!("gave up: {}", status.reason));
        }
    }

    /// Says what a node without a plan is waiting for.
    pub(super) fn report_idle(&mut self) {
        if self.phase != Phase::Active {
            let reason = format!("waiting to be activated: the node is {}", self.phase.label());
            return self.report(&self.status(State::Idle, reason), Level::Ok);
        }
        let snapshot = self.snapshot();
        let awaited = snapshot.wait().map_or("waiting for a plan", |wait| &wait.words);
        let status = match &self.outcome {
            Some((State::Idle, cause)) => self.status(State::Idle, format!("{cause}; {awaited}")),
            Some((state, cause)) => self.status(*state, cause.clone()),
            None => self.status(State::Idle, awaited.into()),
        };
        self.outputs.status.send(&status);
        match snapshot.wait() {
            Some(wait) => self.diagnostics.report(&status, Level::Warn, &wait.words),
            None if status.state == State::Failed.name() => {
                self.diagnostics.report(&status, Level::Warn, &status.reason)
            }
            None => self.diagnostics.report(&status, Level::Ok, &status.reason),
        }
    }
}
