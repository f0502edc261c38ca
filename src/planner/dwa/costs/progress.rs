//! Progress: 1 − |speed − the speed that the route allows| / top speed.

use super::term::Term;
use crate::geometry::Twist;
use crate::planner::dwa::objective::Objective;
use crate::route::Context;

pub(super) const TERM: Term = Term { name: "progress", weight: |params| params.dwa.progress_weight, value };

fn value(_: &Context, objective: &Objective, sample: Twist) -> f64 {
    1.0 - (sample.speed() - objective.pace).abs() / objective.top_speed
}
