//! The non-holonomic constraint: r = 2 · (p₁ − p₀) × u((θ₀ + θ₁) / 2), which is zero when both poses lie on one arc.

use super::term::{Sink, Term};
use crate::planner::teb::problem::Problem;
use crate::planner::teb::segment::Segment;

#[inline(always)]
pub(super) fn add(problem: &Problem, segment: &Segment, sink: &mut impl Sink) {
    if !problem.context.limits.kinematics.is_holonomic() {
        let weight = problem.params.weight_kinematics_nh * problem.per_length();
        sink.add(Term::NonHolonomic, segment.first(), weight, 2.0 * segment.across.value, segment.across.scaled(2.0));
    }
}
