//! Crabbing: r = the time that an omnidirectional base would need for a segment's sideways part at its top speed.
//!
//! It is slight, and only settles that the base faces where it goes when nothing else does.

use super::term::{Sink, Term};
use crate::planner::teb::problem::Problem;
use crate::planner::teb::segment::Segment;

/// As a share of the weight of time.
const WEIGHT: f64 = 0.3;

#[inline(always)]
pub(super) fn add(problem: &Problem, segment: &Segment, sink: &mut impl Sink) {
    let limits = problem.context.limits;
    if limits.kinematics.is_holonomic() {
        let (weight, pace) = (
            WEIGHT * problem.params.weight_optimaltime * problem.fineness().powi(2),
            limits.high[0].max(limits.high[1]).recip(),
        );
        sink.add(Term::Crabbing, segment.first(), weight, segment.across.value * pace, segment.across.scaled(pace));
    }
}
