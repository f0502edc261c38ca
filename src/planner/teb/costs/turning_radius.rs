//! Turning radius: r = k · (R · |θ₁ − θ₀| − |distance|), the length that a segment lacks for its turn.

use super::term::{Sink, Term};
use crate::planner::teb::problem::Problem;
use crate::planner::teb::segment::Segment;

/// At a weight of 1, turning too tightly is about as dear as slipping sideways.
const K: f64 = 30.0;

#[inline(always)]
pub(super) fn add(problem: &Problem, segment: &Segment, sink: &mut impl Sink) {
    let radius = problem.context.limits.kinematics.turning_radius();
    let turn = segment.to.yaw - segment.from.yaw;
    let lacking = radius * turn.abs() - segment.along.value.abs();
    if lacking > 0.0 {
        let mut jacobian = segment.along.scaled(-K.copysign(segment.along.value));
        jacobian[2] -= (K * radius).copysign(turn);
        jacobian[6] += (K * radius).copysign(turn);
        sink.add(
            Term::TurningRadius,
            segment.first(),
            problem.params.weight_kinematics_turning_radius * problem.per_length(),
            K * lacking,
            jacobian,
        );
    }
}
