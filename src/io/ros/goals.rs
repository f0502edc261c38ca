//! The goals of the `follow_path` action, from acceptance until their results expire.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use r2r::action_msgs::msg::{GoalInfo, GoalStatus, GoalStatusArray};
use r2r::action_msgs::srv::CancelGoal;
use r2r::nav2_msgs::action::FollowPath::{self, Feedback, FeedbackMessage, GetResult};
use r2r::unique_identifier_msgs::msg::UUID;
use r2r::{Node, Publisher, QosProfile, ServiceRequest};

use super::clock::{stamp, time};
use super::intake::{publish, respond};
use super::logger::c_text;
use crate::io::inputs::Time;
use crate::io::nav2::Code;

/// How a goal ended.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Ending {
    Succeeded,
    Canceled,
    Aborted(Code),
}

type ResultRequest = ServiceRequest<GetResult::Service>;

/// Answers that are ready to go to the clients that wait for them.
#[derive(Default)]
pub(crate) struct Results(Vec<(ResultRequest, GetResult::Response)>);

impl Results {
    pub fn send(self) {
        self.0.into_iter().for_each(|(request, response)| respond(request, response));
    }
}

struct Finished {
    info: GoalInfo,
    response: GetResult::Response,
    at: Instant,
}

pub(crate) struct Goals {
    running: Option<(GoalInfo, Vec<ResultRequest>)>,
    finished: VecDeque<Finished>,
    results: Results,
    status: Publisher<GoalStatusArray>,
    feedback: Publisher<FeedbackMessage>,
}

impl Goals {
    const MOST_KEPT: usize = 1000;
    /// The status topic lists this many finished goals, so that its size does not follow the rate of goals.
    const MOST_LISTED: usize = 20;

    pub fn new(node: &mut Node, action: &str) -> r2r::Result<Self> {
        let latched = QosProfile::default().keep_last(1).transient_local();
        let status = node.create_publisher(&format!("{action}/_action/status"), latched)?;
        let feedback = node.create_publisher(&format!("{action}/_action/feedback"), QosProfile::default())?;
        Ok(Self { running: None, finished: VecDeque::new(), results: Results::default(), status, feedback })
    }

    pub fn is_running(&self) -> bool {
        self.running.is_some()
    }

    pub fn knows(&self, id: &UUID) -> bool {
        self.running.as_ref().is_some_and(|(info, _)| info.goal_id == *id) || self.find(id).is_some()
    }

    fn find(&self, id: &UUID) -> Option<&Finished> {
        self.finished.iter().rev().find(|goal| goal.info.goal_id == *id)
    }

    /// Makes `id` the running goal, in place of any other.
    pub fn accept(&mut self, id: UUID, now: Time) {
        self.finish(Ending::Aborted(Code::None), "");
        self.running = Some((GoalInfo { goal_id: id, stamp: stamp(now) }, Vec::new()));
        self.publish_status();
    }

    /// Ends the running goal, if there is one.
    pub fn finish(&mut self, ending: Ending, cause: &str) {
        let Some((info, waiting)) = self.running.take() else { return };
        let (status, result) = match ending {
            Ending::Succeeded => (GoalStatus::STATUS_SUCCEEDED as i8, FollowPath::Result::default()),
            Ending::Canceled => (GoalStatus::STATUS_CANCELED as i8, FollowPath::Result::default()),
            Ending::Aborted(code) => (GoalStatus::STATUS_ABORTED as i8, failure(code, cause)),
        };
        let response = GetResult::Response { status, result };
        self.results.0.extend(waiting.into_iter().map(|request| (request, response.clone())));
        if self.finished.len() == Self::MOST_KEPT {
            self.finished.pop_front();
        }
        self.finished.push_back(Finished { info, response, at: Instant::now() });
        self.publish_status();
    }

    /// The answer to a cancel request. It lists the running goal if that is to be cancelled.
    pub fn answer_cancel(&self, asked: &GoalInfo) -> CancelGoal::Response {
        let (any, before) = (asked.goal_id.uuid.iter().all(|&byte| byte == 0), time(&asked.stamp));
        let matches = |info: &&GoalInfo| {
            info.goal_id == asked.goal_id || if before == Time::ZERO { any } else { time(&info.stamp) <= before }
        };
        let goals_canceling: Vec<_> = self.running.iter().map(|(info, _)| info).filter(matches).cloned().collect();
        let code = match self.find(&asked.goal_id) {
            _ if any || !goals_canceling.is_empty() => CancelGoal::Response::ERROR_NONE as i8,
            Some(_) => CancelGoal::Response::ERROR_GOAL_TERMINATED as i8,
            None => CancelGoal::Response::ERROR_UNKNOWN_GOAL_ID as i8,
        };
        CancelGoal::Response { return_code: code, goals_canceling }
    }

    /// Answers when the goal ends, or at once if it has ended or is not known.
    pub fn ask_result(&mut self, request: ResultRequest) {
        match &mut self.running {
            Some((info, waiting)) if info.goal_id == request.message.goal_id => waiting.push(request),
            _ => {
                let response = self.find(&request.message.goal_id).map(|goal| goal.response.clone());
                self.results.0.push((request, response.unwrap_or_default()));
            }
        }
    }

    pub fn take_results(&mut self) -> Results {
        std::mem::take(&mut self.results)
    }

    pub fn expire(&mut self, kept_for: Duration) {
        let count = self.finished.len();
        self.finished.retain(|goal| goal.at.elapsed() < kept_for);
        if self.finished.len() != count {
            self.publish_status();
        }
    }

    /// `make` is called only if a goal is running.
    pub fn give_feedback(&self, make: impl FnOnce() -> Option<Feedback>) {
        let Some((info, _)) = &self.running else { return };
        if let Some(feedback) = make() {
            publish(&self.feedback, &FeedbackMessage { goal_id: info.goal_id.clone(), feedback });
        }
    }

    fn publish_status(&self) {
        let listed = self.finished.iter().skip(self.finished.len().saturating_sub(Self::MOST_LISTED));
        let running = self.running.iter().map(|(info, _)| (info, GoalStatus::STATUS_EXECUTING as i8));
        let goals = listed.map(|goal| (&goal.info, goal.response.status)).chain(running);
        let status_list = goals.map(|(info, status)| GoalStatus { goal_info: info.clone(), status }).collect();
        publish(&self.status, &GoalStatusArray { status_list });
    }
}

/// Fills those of the two fields that this release's result has. Humble's has neither.
fn failure(code: Code, cause: &str) -> FollowPath::Result {
    let fields = serde_json::json!({ "error_code": code as u16, "error_msg": c_text(cause) });
    serde_json::from_value(fields).unwrap_or_default()
}
