//! Via-points: r = the distance from each to the nearest place on the band, measured across the band.

use super::placement::Placement;
use super::term::{Sink, Term};
use crate::geometry::Point;
use crate::planner::teb::band::Band;
use crate::planner::teb::fixed_terms::FixedTerms;
use crate::planner::teb::problem::Problem;

#[inline(always)]
pub(super) fn add(problem: &Problem, fixed_terms: &FixedTerms, band: &Band, sink: &mut impl Sink) {
    for &(index, fraction, point, across) in &fixed_terms.via_points {
        let placement = Placement::new(&band.poses[index], &band.poses[index + 1], fraction);
        let residual = (placement.pose.position() - point).dot(&across);
        sink.add(
            Term::ViaPoint,
            4 * index,
            problem.params.weight_viapoint * problem.fineness(),
            residual,
            placement.chain(Point::zeros(), across),
        );
    }
}
