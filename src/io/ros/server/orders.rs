//! The two ends of a cycle: what the worker is given, and what is done with its answer.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::Server;
use crate::controller::{ReasonKind, State};
use crate::geometry::Twist;
use crate::io::inputs::Topic;
use crate::io::inputs::msg::Status;
use crate::io::ros::diagnostics::Level;
use crate::io::ros::failure_timer::Trouble;
use crate::io::ros::goals::{Code, Ending};
use crate::io::ros::lifecycle::Phase;
use crate::io::ros::worker::{Job, Report};
use crate::params::Params;

/// Says which run and plan a cycle was for. Either may have ended by the time that the cycle has.
pub(in crate::io::ros) struct Ticket {
    run: u64,
    plans: u64,
    lacks_tf: bool,
}

pub(in crate::io::ros) struct Order {
    pub job: Job,
    pub ticket: Ticket,
}

impl Server {
    /// The parameters in effect, if a run is under way.
    pub fn driving_params(&mut self) -> Option<Arc<Params>> {
        self.goals.expire(Duration::from_secs_f64(self.params.server.action_server_result_timeout));
        self.run.as_ref().map(|_| self.params.clone())
    }

    /// Whether a message that waits for the next cycle would be dated wrongly.
    pub fn needs_messages_at_once(&self) -> bool {
        self.params.server.use_sim_time || self.inputs.dates_by_arrival()
    }

    /// The time since the last cycle was due and the period, if a run is under way.
    pub fn rhythm(&self) -> Option<(Duration, Duration)> {
        let period = Duration::from_secs_f64(self.params.robot.controller_frequency.recip());
        self.run.as_ref().map(|run| (run.beat.elapsed(), period))
    }

    /// The work of the cycle that was due at `beat`.
    pub fn order(&mut self, beat: Instant) -> Option<Order> {
        let run = self.run.as_mut()?;
        run.beat = beat;
        let snapshot = self.inputs.snapshot(self.clock.now());
        self.frame = snapshot.frame.clone();
        let lacks_tf = snapshot.wait().is_some_and(|wait| wait.topic == Topic::Tf);
        let job = Job {
            snapshot,
            params: self.params.clone(),
            run: run.id,
            wants_local_plan: self.outputs.local_plan.is_heard(),
            wants_candidates: self.outputs.candidates.is_heard(),
        };
        Some(Order { job, ticket: Ticket { run: run.id, plans: run.plans, lacks_tf } })
    }

    fn is_current(&self, ticket: &Ticket) -> bool {
        self.run.as_ref().is_some_and(|run| run.id == ticket.run)
    }

    /// Publishes a cycle, and ends the run if it is over.
    pub fn conclude(&mut self, ticket: &Ticket, Report { decision, status, local_plan, candidates, .. }: &Report) {
        if !self.is_current(ticket) {
            return;
        }
        self.send_command(status);
        self.diagnostics.cycles += 1;
        self.goals.give_feedback(decision.distance_to_goal, decision.velocity.speed());
        local_plan.iter().for_each(|path| self.outputs.local_plan.send(path));
        candidates.iter().for_each(|markers| self.outputs.candidates.send(markers));
        let (level, trouble) = match decision.state {
            State::Waiting => (Level::Error, Some(if ticket.lacks_tf { Trouble::Tf } else { Trouble::Input })),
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
            _ => return self.endure(trouble, status),
        };
        if self.run.as_ref().is_some_and(|run| run.plans == ticket.plans) {
            // A run falls idle when a plan was refused, and that refusal is the better reason.
            let refusal = self.outcome.clone().filter(|_| decision.state == State::Idle);
            self.end_run(ending, decision.state, refusal.as_ref().map_or(&status.reason, |(_, words)| words));
        }
    }

    /// Publishes `command` for a cycle that the controller did not answer.
    pub fn brake(&mut self, ticket: &Ticket, command: Twist, trouble: Option<Trouble>, reason: String) {
        if !self.is_current(ticket) {
            return;
        }
        let state = if trouble.is_some() { State::Braking } else { State::Waiting };
        let status = Status { command: command.into(), ..self.status(state, reason) };
        self.send_command(&status);
        self.diagnostics.overruns += u64::from(trouble == Some(Trouble::Overrun));
        self.diagnostics.panics += u64::from(trouble == Some(Trouble::Panic));
        self.report(&status, Level::Error);
        match trouble {
            Some(_) => self.endure(trouble, &status),
            None => self.diagnostics.complain(&status.reason),
        }
    }

    /// Aborts an action goal that has been in trouble for too long, once the robot has been braked to rest. A plan
    /// from the topic has nobody to hand back to, so it waits.
    fn endure(&mut self, trouble: Option<Trouble>, status: &Status) {
        if trouble.is_some() {
            self.diagnostics.complain(&status.reason);
        }
        let code = self.run.as_mut().and_then(|run| run.patience.spend(trouble, &self.params));
        if let Some(code) = code.filter(|_| self.goals.is_running() && status.command.planar() == Twist::ZERO) {
            self.end_run(Ending::Aborted(code), State::Failed, &format!("gave up: {}", status.reason));
        }
    }

    /// Says what a node without a plan is waiting for.
    pub fn report_idle(&mut self) {
        if self.run.is_some() {
            return;
        }
        if self.phase != Phase::Active {
            let reason = format!("waiting to be activated: the node is {}", self.phase.label());
            return self.report(&self.status(State::Idle, reason), Level::Ok);
        }
        let snapshot = self.inputs.snapshot(self.clock.now());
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
