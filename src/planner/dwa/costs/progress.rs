//! Progress: 1 − |speed − the speed that the route allows| / top speed.

use super::samples::{Lanes, Samples, all};
use super::term::Term;
use crate::planner::dwa::objective::Objective;
use crate::route::Context;

pub(super) const TERM: Term = Term { name: "progress", weight: |params| params.dwa.progress_weight, value };

fn value(_: &Context, objective: &Objective, samples: &Samples) -> Lanes {
    1.0 - (samples.speed - all(objective.pace)).abs() / all(objective.top_speed)
}
