//! Obstacles: r = `min_obstacle_dist` + ε − d, for each disc of the footprint model at the distance d from them.
//! Inflation: r = `inflation_dist` − d, for the nearest disc. In a narrow gap both ask for [less](crate::planner::teb::gap_clearance).
//!
//! Both count at poses along the whole segment, so that nothing slips between two of the band's poses. A steeper
//! residual keeps the true footprint outside the guard's margin, whatever the model.

use super::placement::Placement;
use super::term::{Sink, Term};
use crate::geometry::{Disc, Frame};
use crate::planner::teb::fixed_terms::FixedTerms;
use crate::planner::teb::problem::Problem;
use crate::planner::teb::segment::Segment;
use crate::route::Context;

/// How much steeper, and how far outside the guard's margin that residual begins, in precisions, and how many more
/// for each second that the base takes to follow, since a late base steers less exactly. Those give way to a gap too.
const STEEPER: f64 = 3.0;
const BUFFER: [f64; 2] = [0.5, 2.0];

#[inline(always)]
pub(super) fn add(problem: &Problem, fixed_terms: &FixedTerms, segment: &Segment, sink: &mut impl Sink) {
    let (params, Context { world, body, limits, .. }) = (problem.params, *problem.context);
    let model = body.model.as_ref().unwrap_or(&body.discs);
    let (keep, inflated) = (fixed_terms.kept.distances[segment.index], fixed_terms.inflated.distances[segment.index]);
    let [least, touch] =
        [0.0, limits.delay].map(|delay| body.margin + (BUFFER[0] + BUFFER[1] * delay) * body.precision);
    let is_in_gap = keep < params.min_obstacle_dist + params.penalty_epsilon;
    let touch = if is_in_gap { keep.clamp(least, touch) } else { touch };
    let range = keep.max(inflated).max(touch);
    let far = (range + model.outer_radius()).max(touch + body.discs.outer_radius());

    let count = fixed_terms.checks[segment.index].0;
    for step in 1..=count {
        let placement = Placement::new(&segment.from, &segment.to, f64::from(step) / f64::from(count));
        if world.field.distance(placement.pose.position()) > far {
            continue;
        }
        let frame = placement.pose.frame();
        let mut push = |term: Term, weight: f64, bound: f64, disc: &Disc| {
            let (distance, jacobian) = measure(problem, &placement, &frame, disc);
            if distance < bound {
                sink.add(term, segment.first(), weight, distance - bound, jacobian);
            }
        };
        let mut nearest: Option<(Disc, f64)> = None;
        model.for_each_within(world, &frame, range, |disc, distance| {
            if distance < keep {
                push(Term::Obstacle, fixed_terms.obstacle_weight, keep, disc);
            }
            if distance < touch && body.model.is_none() {
                push(Term::Obstacle, STEEPER * STEEPER * fixed_terms.obstacle_weight, touch, disc);
            }
            if distance < nearest.map_or(inflated, |(_, least)| least) {
                nearest = Some((*disc, distance));
            }
        });
        if let Some((disc, _)) = nearest.filter(|_| inflated > 0.0) {
            push(Term::Inflation, params.weight_inflation, inflated, &disc);
        }
        if body.model.is_some() {
            let weight = STEEPER * STEEPER * fixed_terms.obstacle_weight;
            body.discs.for_each_within(world, &frame, touch, |disc, _| push(Term::Obstacle, weight, touch, disc));
        }
    }
}

/// A disc's distance from obstacles, and its derivatives.
#[inline(always)]
fn measure(problem: &Problem, placement: &Placement, frame: &Frame, disc: &Disc) -> (f64, [f64; 7]) {
    let arm = frame.rotate(disc.centre);
    let (distance, gradient) = problem.context.world.field.distance_and_gradient(frame.origin + arm);
    (distance - disc.radius, placement.chain(arm, gradient))
}
