//! Soft costs: r = how far a pose lies over the lateral bound of a floor that costs more than the route.
//!
//! It pushes only sideways, so a costly door does not hold the band back.

use super::placement::Placement;
use super::term::{Sink, Term};
use crate::geometry::Point;
use crate::planner::teb::band::Band;
use crate::planner::teb::fixed_terms::FixedTerms;
use crate::planner::teb::problem::Problem;

/// The weight for each metre of free floor that a metre beyond the bound adds, with lengths in sizes. A lawn then weighs as an obstacle does.
const WEIGHT: f64 = 3.0;

#[inline(always)]
pub(super) fn add(problem: &Problem, fixed_terms: &FixedTerms, band: &Band, sink: &mut impl Sink) {
    let context = problem.context;
    for &(index, fraction, bound) in &fixed_terms.lateral_bounds {
        let placement = Placement::new(&band.poses[index], &band.poses[index + 1], fraction);
        let over = (placement.pose.position() - bound.point).dot(&bound.outwards);
        if over > 0.0 {
            let weight = WEIGHT * context.world.soft.price * bound.excess.powi(2) / context.body.size.powi(2);
            sink.add(Term::SoftCost, 4 * index, weight, over, placement.chain(Point::zeros(), bound.outwards));
        }
    }
}

/// The time that the floor under `band` is worth, by which its class is compared with others.
pub(in crate::planner::teb) fn toll(problem: &Problem, band: &Band) -> f64 {
    let soft = &problem.context.world.soft;
    soft.price * band.points().skip(1).zip(&band.steps).map(|(point, step)| step * soft.at(point)).sum::<f64>()
}
