//! Velocity: the forward speed as a share of the top speed.

use super::samples::{Lanes, Samples, all};
use super::term::Term;
use crate::planner::dwa::objective::Objective;
use crate::route::Context;

pub(super) const TERM: Term = Term { name: "velocity", weight: |params| params.dwa.velocity_weight, value };

fn value(_: &Context, objective: &Objective, samples: &Samples) -> Lanes {
    samples.vx.abs() / all(objective.top_speed)
}
