//! Path length: r = |p₁ − p₀|, as its two components.

use super::term::{Sink, Term};
use crate::planner::teb::problem::Problem;
use crate::planner::teb::segment::Segment;

#[inline(always)]
pub(super) fn add(problem: &Problem, segment: &Segment, sink: &mut impl Sink) {
    let weight = problem.params.weight_shortest_path * problem.per_length();
    if weight > 0.0 {
        for part in [&segment.along, &segment.across] {
            sink.add(Term::PathLength, segment.first(), weight, part.value, part.by);
        }
    }
}
