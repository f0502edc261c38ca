//! The feedback of `follow_path`, whose fields differ between Nav2's releases.

use std::sync::LazyLock;

use r2r::nav2_msgs::action::FollowPath::Feedback;
use serde_json::{Value, json};

use super::clock::stamp;
use crate::controller::Decision;
use crate::geometry::{Pose, wrap};
use crate::io::inputs::{Snapshot, msg};

/// Lyrical has this one field, where earlier releases have a distance and a speed.
const TRACKING: &str = "tracking_feedback";

/// Fills the fields that this release has, by name. Without the robot's pose, Lyrical's cannot be given.
pub(super) fn feedback(snapshot: &Snapshot, decision: &Decision) -> Option<Feedback> {
    static HAS_TRACKING: LazyLock<bool> = LazyLock::new(|| json!(Feedback::default()).get(TRACKING).is_some());
    let (remaining, speed) = (decision.distance_to_goal, decision.velocity.speed());
    if !*HAS_TRACKING {
        return serde_json::from_value(json!({ "distance_to_goal": remaining, "speed": speed })).ok();
    }
    let input = &snapshot.scene.as_ref().ok()?.input;
    let mut fields =
        tracking(snapshot.plan.as_ref()?.poses(), &input.plan_origin.inverse().compose(&input.pose), remaining)?;
    let header = json!({ "stamp": stamp(snapshot.time), "frame_id": &*snapshot.frame });
    let msg::Pose { position: [x, y, _], orientation: [_, _, z, w] } = input.pose.into();
    let pose = json!({ "position": { "x": x, "y": y }, "orientation": { "z": z, "w": w } });
    fields["robot_pose"] = json!({ "header": header, "pose": pose });
    fields["header"] = header;
    fields["speed"] = input.velocity.speed().into();
    serde_json::from_value(json!({ TRACKING: fields })).ok()
}

/// How `robot` stands to the place on `plan` that has the length `remaining` ahead of it.
fn tracking(plan: &[Pose], robot: &Pose, remaining: f64) -> Option<Value> {
    let goal = plan.last()?;
    let (mut index, mut line, mut ahead) = (0, *goal, 0.0);
    for (at, pair) in plan.windows(2).enumerate().rev().filter(|(_, pair)| pair[0].distance(&pair[1]) > 0.0) {
        let along = pair[1].position() - pair[0].position();
        (index, line) = (at, Pose::at(pair[0].position(), along.y.atan2(along.x)));
        ahead += along.norm();
        if ahead >= remaining {
            break;
        }
    }
    Some(json!({
        "position_tracking_error": line.frame().to_local(robot.position()).y,
        "heading_tracking_error": wrap(line.yaw - robot.yaw),
        "current_path_index": index,
        "distance_to_goal": robot.distance(goal),
        "remaining_path_length": remaining,
    }))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn left_of_the_plan_and_turned_to_the_right_of_it_are_positive() {
        let plan = [(0.0, 0.0), (2.0, 0.0), (2.0, 0.0), (2.0, 4.0)].map(|(x, y)| Pose::new(x, y, 0.0));
        let fields = tracking(&plan, &Pose::new(1.5, 1.0, std::f64::consts::FRAC_PI_2 - 0.25), 3.0).unwrap();
        let names = ["position_tracking_error", "heading_tracking_error", "current_path_index", "distance_to_goal"];
        let values = names.map(|name| (fields[name].as_f64().unwrap() * 100.0).round() / 100.0);
        assert_eq!(values, [0.5, 0.25, 2.0, 3.04]);
    }
}
