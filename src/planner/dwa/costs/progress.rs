//! Progress: 1 − |speed − the speed that the route allows| / top speed.
//!
//! The outline is known to fit along the route only while it faces that way. So until a holonomic base turns to the goal's
//! heading, its speed is that forwards less a share of that sideways, and it slides only where that gains something.

use super::samples::{Lanes, Samples, all};
use super::term::Term;
use crate::planner::dwa::objective::Objective;
use crate::route::Context;

/// The share of the sideways speed that counts against it.
const CRABBING: f64 = 0.6;

pub(super) const TERM: Term = Term { name: "progress", weight: |params| params.dwa.progress_weight, value };

fn value(_: &Context, objective: &Objective, samples: &Samples) -> Lanes {
    let (speed, crabbing) =
        if objective.facing.is_some() { (samples.speed, 0.0) } else { (samples.vx.abs(), CRABBING) };
    1.0 - ((speed - all(objective.pace)).abs() + samples.vy.abs() * all(crabbing)) / all(objective.top_speed)
}
