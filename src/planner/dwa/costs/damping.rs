//! Damping: 1 − (the change of turn rate / the window's width)².

use super::samples::{Lanes, Samples, all};
use super::term::Term;
use crate::planner::dwa::objective::Objective;
use crate::route::Context;

pub(super) const TERM: Term = Term { name: "damping", weight: |params| params.dwa.damping_weight, value };

fn value(context: &Context, _: &Objective, samples: &Samples) -> Lanes {
    let Context { limits, velocity, .. } = *context;
    let width = 2.0 * limits.acceleration[2].max(limits.deceleration[2]) * limits.period;
    let change = (samples.wz - all(velocity.wz)) / all(width.min(2.0 * limits.top_turn_rate()));
    1.0 - change * change
}
