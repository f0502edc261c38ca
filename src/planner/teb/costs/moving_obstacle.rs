//! Moving obstacles: r = `min_obstacle_dist` + ε − d and r = `dynamic_obstacle_inflation_dist` − d, where d is the
//! distance to the obstacle at the time when the pose is reached.
//!
//! A third residual, r = room − d, keeps the room that the route leaves, which grows with the time ahead.
//!
//! When a segment begins is held through the inner iterations, which keeps the equations banded.

use super::placement::Placement;
use super::term::{Sink, Term};
use crate::planner::teb::fixed_terms::FixedTerms;
use crate::planner::teb::problem::Problem;
use crate::planner::teb::segment::Segment;
use crate::route::{room_for, urgency};

/// The share of `weight_dynamic_obstacle` that the room weighs.
const COMFORT: f64 = 0.2;

#[inline(always)]
pub(super) fn add(problem: &Problem, fixed_terms: &FixedTerms, segment: &Segment, sink: &mut impl Sink) {
    if !problem.context.world.moving().is_empty() {
        add_each(problem, fixed_terms, segment, sink);
    }
}

fn add_each(problem: &Problem, fixed_terms: &FixedTerms, segment: &Segment, sink: &mut impl Sink) {
    let (params, context) = (problem.params, problem.context);
    let model = context.body.model.as_ref().unwrap_or(&context.body.discs);
    let bounds = [
        (params.min_obstacle_dist + params.penalty_epsilon, params.weight_dynamic_obstacle),
        (params.dynamic_obstacle_inflation_dist, params.weight_dynamic_obstacle_inflation),
    ];
    let far = bounds[0].0.max(bounds[1].0);
    let (count, begins) = fixed_terms.checks[segment.index];
    for fraction in (1..=count).map(|step| f64::from(step) / f64::from(count)) {
        let placement = Placement::new(&segment.from, &segment.to, fraction);
        let (frame, time) = (placement.pose.frame(), context.obstacle_time(begins + fraction * segment.dt));
        for obstacle in context.world.moving() {
            let room = room_for(obstacle, context.obstacle_time(begins));
            if obstacle.least_distance(frame.origin, time) > far.max(room) + model.outer_radius() {
                continue;
            }
            let comfort = (room, COMFORT * params.weight_dynamic_obstacle * urgency(begins));
            let discs = model.all().iter().map(|disc| {
                let arm = frame.rotate(disc.centre);
                let (distance, gradient) =
                    obstacle.shape.distance_and_gradient(frame.origin + arm - obstacle.shift(time));
                (distance - disc.radius, arm, gradient)
            });
            let Some((distance, arm, gradient)) = discs.min_by(|a, b| a.0.total_cmp(&b.0)) else { continue };
            let mut jacobian = placement.chain(arm, gradient);
            jacobian[3] = -gradient.dot(&obstacle.velocity) * fraction * context.foresight;
            for (bound, weight) in bounds.into_iter().chain([comfort]).filter(|&(bound, _)| distance < bound) {
                sink.add(Term::MovingObstacle, segment.first(), weight, distance - bound, jacobian);
            }
        }
    }
}
