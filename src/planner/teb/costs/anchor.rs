//! The local goal: r = how far the last pose is from the route's end, along it, across it and in heading.

use super::term::{Sink, Term};
use crate::geometry::{left_of, wrap};
use crate::planner::teb::problem::Problem;
use crate::planner::teb::segment::Segment;

#[inline(always)]
pub(super) fn add(problem: &Problem, last: &Segment, sink: &mut impl Sink) {
    let (anchor, first) = (&problem.anchor, last.first() + 4);
    let miss = last.to.position() - anchor.point;
    for (axis, weight) in [anchor.direction, left_of(anchor.direction)].into_iter().zip(anchor.weights) {
        sink.add(Term::Anchor, first, weight * problem.fineness(), miss.dot(&axis), [axis.x, axis.y]);
    }
    sink.add(Term::Anchor, first + 2, anchor.weights[2] * problem.fineness(), wrap(last.to.yaw - anchor.yaw), [1.0]);
}
