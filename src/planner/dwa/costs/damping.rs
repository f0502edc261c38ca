//! Damping: 1 − (the change of turn rate / the window's width)².

use super::term::Term;
use crate::geometry::Twist;
use crate::planner::dwa::objective::Objective;
use crate::route::Context;

pub(super) const TERM: Term = Term { name: "damping", weight: |params| params.dwa.damping_weight, value };

fn value(context: &Context, _: &Objective, sample: Twist) -> f64 {
    let Context { limits, velocity, .. } = *context;
    let width = 2.0 * limits.acceleration[2].max(limits.deceleration[2]) * limits.period;
    1.0 - ((sample.wz - velocity.wz) / width.min(2.0 * limits.top_turn_rate())).powi(2)
}
