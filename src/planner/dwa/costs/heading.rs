//! Heading: 1 − |θ| / π, where θ is the wrapped angle to the target from the pose at which the robot would stop.

use std::f64::consts::PI;

use super::term::Term;
use crate::geometry::{Pose, Twist, wrap};
use crate::planner::dwa::objective::Objective;
use crate::route::Context;

pub(super) const TERM: Term = Term { name: "heading", weight: |params| params.dwa.heading_weight, value };

fn value(context: &Context, objective: &Objective, sample: Twist) -> f64 {
    let stop = Pose::default().advanced(sample, context.limits.stopping_time(sample));
    let angle = objective
        .facing
        .map_or_else(|| context.route.turn_towards(&stop, objective.target), |yaw| wrap(yaw - stop.yaw));
    1.0 - angle.abs() / PI
}
