//! Heading: 1 − |θ| / π, where θ is the wrapped angle to the target from the pose at which the robot would stop.

use std::f64::consts::PI;

use super::samples::{Frames, Lanes, Samples, all, everywhere};
use super::term::Term;
use crate::planner::dwa::objective::Objective;
use crate::route::Context;

pub(super) const TERM: Term = Term { name: "heading", weight: |params| params.dwa.heading_weight, value };

fn value(context: &Context, objective: &Objective, samples: &Samples) -> Lanes {
    let stop = samples.arc(samples.stopping_time(context.limits));
    let ([x, y], gear) = match objective.facing {
        Some(ahead) => (Frames { origin: [Lanes::ZERO; 2], ..stop }.to_local(everywhere(ahead)), Lanes::ONE),
        None => (stop.to_local(everywhere(objective.target)), all(context.route.gear())),
    };
    1.0 - y.atan2(x * gear).abs() / all(PI)
}
