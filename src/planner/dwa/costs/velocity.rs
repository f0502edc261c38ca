//! Velocity: the forward speed as a share of the top speed.

use super::term::Term;
use crate::geometry::Twist;
use crate::planner::dwa::objective::Objective;
use crate::route::Context;

pub(super) const TERM: Term = Term { name: "velocity", weight: |params| params.dwa.velocity_weight, value };

fn value(_: &Context, objective: &Objective, sample: Twist) -> f64 {
    sample.vx.abs() / objective.top_speed
}
