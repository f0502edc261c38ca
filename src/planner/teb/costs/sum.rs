//! The whole cost: every term, on every segment.

use super::term::Sink;
use super::{acceleration, anchor, crabbing, forward_drive, moving_obstacle, non_holonomic, obstacle};
use super::{path_length, soft_cost, time, traction, turning_radius, velocity, via_point};
use crate::planner::teb::band::Band;
use crate::planner::teb::fixed_terms::FixedTerms;
use crate::planner::teb::problem::Problem;
use crate::planner::teb::segment::Segment;

#[inline(always)]
pub(in crate::planner::teb) fn evaluate(
    problem: &Problem,
    fixed_terms: &FixedTerms,
    band: &Band,
    sink: &mut impl Sink,
) {
    let mut before: Option<Segment> = None;
    for index in 0..band.steps.len() {
        let segment = Segment::new(band, index, problem.params.exact_arc_length);
        time::add(problem, &segment, sink);
        path_length::add(problem, &segment, sink);
        velocity::add(problem, fixed_terms, &segment, sink);
        match &before {
            Some(before) => acceleration::add_between(problem, before, &segment, sink),
            None => acceleration::add_at_start(problem, &segment, sink),
        }
        traction::add(problem, &segment, sink);
        non_holonomic::add(problem, &segment, sink);
        crabbing::add(problem, &segment, sink);
        forward_drive::add(problem, &segment, sink);
        turning_radius::add(problem, &segment, sink);
        obstacle::add(problem, fixed_terms, &segment, sink);
        moving_obstacle::add(problem, fixed_terms, &segment, sink);
        before = Some(segment);
    }
    if let Some(last) = &before {
        acceleration::add_at_end(problem, last, sink);
        anchor::add(problem, last, sink);
    }
    soft_cost::add(problem, fixed_terms, band, sink);
    via_point::add(problem, fixed_terms, band, sink);
}
