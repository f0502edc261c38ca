//! Forward drive: r = the distance driven against the route's gear.

use super::term::{Sink, Term};
use crate::planner::teb::problem::Problem;
use crate::planner::teb::segment::Segment;

#[inline(always)]
pub(super) fn add(problem: &Problem, segment: &Segment, sink: &mut impl Sink) {
    if segment.along.value * problem.context.route.gear() < 0.0 {
        let weight = problem.params.weight_kinematics_forward_drive * problem.per_length();
        sink.add(Term::ForwardDrive, segment.first(), weight, segment.along.value, segment.along.by);
    }
}
