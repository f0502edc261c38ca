//! Heading: 1 − |θ| / π, where θ is the wrapped angle to the target from the pose at which the robot would stop.

use std::f64::consts::PI;

use super::term::Term;
use crate::geometry::{Twist, wrap};
use crate::planner::dwa::objective::Objective;
use crate::route::Context;

pub(super) const TERM: Term = Term { name: "heading", weight: |params| params.dwa.heading_weight, value };

fn value(context: &Context, objective: &Objective, sample: Twist) -> f64 {
    let time = context.limits.stopping_time(sample);
    let angle = objective.facing.map(|yaw| wrap(yaw - sample.wz * time)).unwrap_or_else(|| {
        let to = sample.arc(time).to_local(objective.target) * context.route.gear();
        if to.x > 0.0 { (to.y / to.x).atan() } else { to.y.atan2(to.x) }
    });
    1.0 - angle.abs() / PI
}
