//! Soft costs: r = how far a pose lies over the [verge](crate::route::Verge) of a floor that costs more than the route.
//!
//! It pushes only sideways, so a costly door does not hold the band back.

use super::placement::Placement;
use super::term::{Sink, Term};
use crate::geometry::Point;
use crate::planner::teb::band::Band;
use crate::planner::teb::fixed_terms::FixedTerms;
use crate::planner::teb::problem::Problem;

/// The weight for each metre of free floor that a metre beyond the verge adds. A lawn then weighs as an obstacle does.
const WEIGHT: f64 = 15.0;

#[inline(always)]
pub(super) fn add(problem: &Problem, fixed_terms: &FixedTerms, band: &Band, sink: &mut impl Sink) {
    let context = problem.context;
    for &(index, fraction, verge) in &fixed_terms.verges {
        let placement = Placement::new(&band.poses[index], &band.poses[index + 1], fraction);
        let over = (placement.pose.position() - verge.point).dot(&verge.outwards);
        if over > 0.0 {
            let weight = WEIGHT * context.world.soft.price * verge.excess.powi(2) / context.route.scale.size.powi(2);
            sink.add(Term::SoftCost, 4 * index, weight, over, placement.chain(Point::zeros(), verge.outwards));
        }
    }
}

/// The time that the floor under `band` is worth, by which its class is compared with others.
pub(in crate::planner::teb) fn toll(problem: &Problem, band: &Band) -> f64 {
    let soft = &problem.context.world.soft;
    soft.price * band.points().skip(1).zip(&band.steps).map(|(point, step)| step * soft.at(point)).sum::<f64>()
}
