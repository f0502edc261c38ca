//! Traction: r = the excess of the cornering |v · ω| over what the base follows well.

use super::penalty::excess;
use super::term::{Sink, Term};
use crate::planner::teb::problem::Problem;
use crate::planner::teb::segment::Segment;

#[inline(always)]
pub(super) fn add(problem: &Problem, segment: &Segment, sink: &mut impl Sink) {
    let (params, limit, [v, _, w]) = (problem.params, problem.context.limits.lateral, &segment.velocity);
    if limit.is_finite()
        && let Some((residual, slope)) = excess(v.value * w.value, limit, limit, params.penalty_epsilon)
    {
        let jacobian: [f64; 7] = std::array::from_fn(|i| slope * (v.value * w.by[i] + w.value * v.by[i]));
        sink.add(Term::Acceleration, segment.first(), params.weight_acc_lim_y, residual, jacobian);
    }
}
