//! What comes in: messages, goals and cancellations.

use r2r::action_msgs::msg::GoalInfo;
use r2r::action_msgs::srv::CancelGoal;
use r2r::unique_identifier_msgs::msg::UUID;

use super::state::{Selection, Server};
use crate::controller::State;
use crate::error::InputError;
use crate::io::inputs::msg::Path;
use crate::io::inputs::{Message, Time, Topic};
use crate::io::nav2::Code;
use crate::io::param_files::Setup;
use crate::io::ros::goals::Ending;
use crate::io::ros::phase::Phase;
use crate::params::Home;

impl Server {
    /// Takes in a message, which was decoded outside the lock unless `cdr` is not valid. Gives why it was refused, if so.
    pub fn receive(&mut self, topic: Topic, name: &str, message: Option<Message>, cdr: &[u8]) -> Option<InputError> {
        // Under Nav2 the planner also publishes the plans that it is only asked about.
        if topic == Topic::Plan && (self.managed || self.phase != Phase::Active) {
            return None;
        }
        if topic == Topic::Plan && self.goals.is_running() {
            log::debug!("the plan topic is ignored while an action goal runs");
            return None;
        }
        let now = self.clock.now();
        let taken = match message {
            Some(message) => self.inputs.take_from(now, name, message),
            None => self.inputs.take_cdr_from(now, topic, name, cdr),
        };
        self.inputs.notices().iter().for_each(|notice| log::warn!("{notice}"));
        match &taken {
            Ok(()) if topic == Topic::Plan => self.follow_topic(),
            Ok(()) => {}
            Err(refusal) => {
                self.diagnostics.note_refusal(refusal);
                // The old plan is gone too, so a robot that drives now brakes.
                if topic == Topic::Plan {
                    self.outcome = Some((State::Idle, refusal.to_string()));
                }
            }
        }
        taken.err().map(|refusal| refusal.cause)
    }

    pub fn expect_sensors(&mut self, topics: Vec<String>) {
        self.inputs.expect_sensors(topics);
    }

    pub fn hear_sensors(&mut self, sensors: &[usize], refused: Option<&InputError>) {
        self.sensors.hear(sensors, self.clock.now(), refused);
    }

    /// Takes the setup with the costmap's new outline. If that was refused the robot's shape is unknown, so it waits.
    pub fn take_outline(&mut self, setup: Result<Setup, InputError>) {
        self.refused_outline = setup.and_then(|setup| self.reconfigure(setup)).err();
        if let Some(cause) = &self.refused_outline {
            self.diagnostics.complain(&format!("the new footprint was refused: {cause}"));
        }
    }

    pub fn commands_go_unheard(&self) -> bool {
        self.phase == Phase::Active && !self.outputs.are_commands_heard()
    }

    pub fn note_mismatch(&mut self, words: String) {
        log::warn!("{words}");
        self.diagnostics.mismatch = words;
    }

    fn follow_topic(&mut self) {
        match self.select(Selection::default()) {
            Ok(()) => self.follow(),
            Err(error) => self.stop(Ending::Aborted(Code::Unknown), State::Failed, &error.0),
        }
    }

    /// Gives the time of acceptance, or `None` for a goal that is rejected.
    pub fn answer_goal(&self, id: &UUID) -> Option<Time> {
        if self.phase != Phase::Active || self.goals.knows(id) {
            log::warn!(
                "a goal was rejected: {}",
                if self.phase == Phase::Active { "its id is in use" } else { "the node is not active" }
            );
            return None;
        }
        Some(self.clock.now())
    }

    /// Starts a goal that has been accepted, or aborts it if it is bad.
    pub fn follow_goal(&mut self, id: UUID, accepted: Time, path: Result<Path, InputError>, selection: Selection) {
        self.goals.accept(id, accepted);
        if self.phase != Phase::Active {
            return self.goals.finish(Ending::Aborted(Code::None), "the node was deactivated");
        }
        match self.take_goal(self.clock.now(), path, selection) {
            Ok(()) => self.follow(),
            Err((code, cause)) => self.stop(Ending::Aborted(code), State::Failed, &format!("goal refused: {cause}")),
        }
    }

    fn take_goal(
        &mut self,
        now: Time,
        path: Result<Path, InputError>,
        ids: Selection,
    ) -> Result<(), (Code, InputError)> {
        let known = ids[0].is_empty() || self.setup.ids(Home::Controller).contains(&ids[0].as_str());
        self.select(ids).map_err(|cause| (if known { Code::Unknown } else { Code::InvalidController }, cause))?;
        let taken = path.and_then(|path| self.inputs.take(now, Message::Plan(path)).map_err(|refusal| refusal.cause));
        taken.map_err(|cause| (Code::InvalidPath, cause))
    }

    pub fn cancel(&mut self, asked: &GoalInfo) -> CancelGoal::Response {
        let response = self.goals.answer_cancel(asked);
        if !response.goals_canceling.is_empty() {
            self.stop(Ending::Canceled, State::Idle, "the goal was cancelled");
        }
        response
    }
}
