//! The `follow_path` action, as the three services that it is on the wire. r2r's own server never forgets a goal.
//!
//! Nav2's behaviour tree allows 20 ms for the answer to a goal, so a thread waits for nothing but these services. r2r
//! can only wait for all that a node has, so they belong to a hidden second node.

use r2r::action_msgs::srv::CancelGoal;
use r2r::nav2_msgs::action::FollowPath::{GetResult, Goal, SendGoal};
use r2r::{Node, WrappedTypesupport};

use super::clock::stamp;
use super::intake::{Intake, LONGEST_SPIN, respond};
use super::server::Selection;
use super::shared::Shared;
use crate::error::InputError;
use crate::io::inputs::msg::{Cdr, Path};

pub(super) const NAME: &str = "follow_path";

/// Answers the clients of the action with the absolute `name` until the node has ended.
pub(super) fn serve(node: Node, shared: &Shared, name: &str) -> r2r::Result<()> {
    let mut intake = Intake::new(node);
    offer(&mut intake, shared, name)?;
    while !shared.with(|server| server.has_ended()) {
        intake.spin(LONGEST_SPIN);
    }
    Ok(())
}

fn offer(intake: &mut Intake, shared: &Shared, name: &str) -> r2r::Result<()> {
    let server = shared.clone();
    intake.offer::<GetResult::Service>(&format!("{name}/_action/get_result"), move |request| {
        server.with(|server| server.goals.ask_result(request));
    })?;
    let server = shared.clone();
    intake.serve::<CancelGoal::Service>(&format!("{name}/_action/cancel_goal"), move |request| {
        server.with(|server| server.cancel(&request.goal_info))
    })?;
    let server = shared.clone();
    intake.offer::<SendGoal::Service>(&format!("{name}/_action/send_goal"), move |mut request| {
        let (id, goal) = (request.message.goal_id.clone(), std::mem::take(&mut request.message.goal));
        let accepted = server.with(|server| server.answer_goal(&id));
        // The answer goes first, since reading a long path and choosing a controller's parameters take time.
        respond(
            request,
            SendGoal::Response { accepted: accepted.is_some(), stamp: stamp(accepted.unwrap_or_default()) },
        );
        if let Some(time) = accepted {
            let (path, selection) = read(goal);
            server.with(|server| server.follow_goal(id, time, path, selection));
        }
    })
}

fn read(mut goal: Goal) -> (Result<Path, InputError>, Selection) {
    let cdr = std::mem::take(&mut goal.path).to_serialized_bytes();
    let path = cdr.map_err(|error| InputError(error.to_string())).and_then(|cdr| Path::decode(&cdr));
    // By name, because Humble's goal has no progress checker.
    let fields = serde_json::to_value(goal).unwrap_or_default();
    let id = |name: &str| fields[name].as_str().unwrap_or_default().to_string();
    (path, ["controller_id", "goal_checker_id", "progress_checker_id"].map(id))
}
