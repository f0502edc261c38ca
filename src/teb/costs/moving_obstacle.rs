//! Moving obstacles: r = `min_obstacle_dist` + ε − d and r = `dynamic_obstacle_inflation_dist` − d, where d is the
//! distance to the obstacle at the time when the pose is reached.
//!
//! When a segment begins is held through the inner iterations, which keeps the equations banded.

use super::placement::Placement;
use super::{Sink, Term};
use crate::teb::problem::{Frozen, Problem};
use crate::teb::segment::Segment;

#[inline(always)]
pub(super) fn add(problem: &Problem, frozen: &Frozen, segment: &Segment, sink: &mut impl Sink) {
    if !problem.situation.world.moving().is_empty() {
        add_each(problem, frozen, segment, sink);
    }
}

fn add_each(problem: &Problem, frozen: &Frozen, segment: &Segment, sink: &mut impl Sink) {
    let (params, situation) = (problem.params, problem.situation);
    let model = problem.model.unwrap_or(&situation.body.discs);
    let bounds = [
        (params.min_obstacle_dist + params.penalty_epsilon, params.weight_dynamic_obstacle),
        (params.dynamic_obstacle_inflation_dist, params.weight_dynamic_obstacle_inflation),
    ];
    let far = bounds[0].0.max(bounds[1].0) + model.outer_radius();
    let (count, begins) = frozen.checks[segment.index];
    for fraction in (1..=count).map(|step| f64::from(step) / f64::from(count)) {
        let placement = Placement::new(&segment.from, &segment.to, fraction);
        let (frame, time) = (placement.pose.frame(), situation.mover_time(begins + fraction * segment.dt));
        for mover in situation.world.moving().iter().filter(|mover| mover.least_distance(frame.origin, time) < far) {
            let discs = model.all().iter().map(|disc| {
                let arm = frame.rotate(disc.centre);
                let (distance, gradient) = mover.shape.distance_and_gradient(frame.origin + arm - mover.shift(time));
                (distance - disc.radius, arm, gradient)
            });
            let Some((distance, arm, gradient)) = discs.min_by(|a, b| a.0.total_cmp(&b.0)) else { continue };
            let mut jacobian = placement.chain(arm, gradient);
            jacobian[3] = -gradient.dot(&mover.velocity) * fraction * situation.foresight;
            for (bound, weight) in bounds.into_iter().filter(|&(bound, _)| distance < bound) {
                sink.add(Term::MovingObstacle, segment.first(), weight, distance - bound, jacobian);
            }
        }
    }
}
