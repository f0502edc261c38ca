//! Path: 1 − the distance between the arc and the route, as a share of how far ahead they are compared.

use std::f64::consts::PI;

use super::term::Term;
use crate::geometry::{Point, Pose, Twist};
use crate::planner::dwa::objective::Objective;
use crate::route::Context;

pub(super) const TERM: Term = Term { name: "path", weight: |params| params.dwa.path_weight, value };

fn value(context: &Context, objective: &Objective, sample: Twist) -> f64 {
    // As far as a base can keep to the route by going sideways, it is free to turn towards it.
    let course = Twist { wz: sample.wz * (1.0 - context.limits.high[1] / objective.top_speed).max(0.0), ..sample };
    // A base that is slow to end a turn is judged as if it had turned on by that much.
    let lead = objective.sluggishness * sample.wz * sample.wz.abs() / (2.0 * context.limits.deceleration[2]);
    let turned = |point: Point| if lead == 0.0 { point } else { Pose::new(0.0, 0.0, lead).frame().to_local(point) };
    1.0 - straying(objective.distance, objective.waypoints.map(turned), course) / objective.distance
}

/// The mean distance between the waypoints and the points as far along the sample's arc.
fn straying(distance: f64, waypoints: [Point; 2], sample: Twist) -> f64 {
    let speed = sample.speed();
    // An arc that curls away from the route comes back near it, which must not count in its favour.
    let most_turn = if sample.wz * waypoints[1].y < 0.0 { PI / 2.0 } else { PI };
    if speed * most_turn <= sample.wz.abs() * distance / 2.0 {
        return distance;
    }
    let half = sample.arc(distance / (2.0 * speed));
    ((half.origin - waypoints[0]).norm() + (half.to_world(half.origin) - waypoints[1]).norm()) / 2.0
}
