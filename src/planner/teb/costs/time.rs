//! Time: r = ΔT. Squaring it also keeps the steps even.

use super::term::{Sink, Term};
use crate::planner::teb::problem::Problem;
use crate::planner::teb::segment::Segment;

#[inline(always)]
pub(super) fn add(problem: &Problem, segment: &Segment, sink: &mut impl Sink) {
    sink.add(
        Term::Time,
        segment.first() + 3,
        problem.params.weight_optimaltime * problem.fineness().powi(2),
        segment.dt,
        [1.0],
    );
}
