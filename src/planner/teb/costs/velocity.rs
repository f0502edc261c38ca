//! Velocity: r = the excess of each component over its limit, and of the speed over `max_vel_trans`.

use super::penalty::excess;
use super::{Sink, Term};
use crate::planner::teb::problem::Problem;
use crate::planner::teb::segment::Segment;

#[inline(always)]
pub(super) fn add(problem: &Problem, segment: &Segment, sink: &mut impl Sink) {
    let (params, limits) = (problem.params, problem.context.limits);
    let weights = [params.weight_max_vel_x, params.weight_max_vel_y, params.weight_max_vel_theta];
    for (axis, velocity) in segment.velocity.iter().enumerate().filter(|(axis, _)| *axis != 1 || limits.is_omni()) {
        let limit = if velocity.value < 0.0 { -limits.low[axis] } else { limits.high[axis] };
        // A limit of zero has no size to measure by.
        let scale = limit.max(0.2 * limits.high[axis]).max(0.01);
        if let Some((residual, slope)) = excess(velocity.value, limit, scale, params.penalty_epsilon) {
            sink.add(Term::Velocity, segment.first(), weights[axis], residual, velocity.scaled(slope));
        }
    }
    if limits.is_omni() && limits.speed.is_finite() {
        let [x, y, _] = &segment.velocity;
        let speed = (x.value * x.value + y.value * y.value).sqrt();
        if let Some((residual, slope)) = excess(speed, limits.speed, limits.speed, params.penalty_epsilon) {
            let jacobian: [f64; 7] = std::array::from_fn(|i| slope * (x.value * x.by[i] + y.value * y.by[i]) / speed);
            sink.add(Term::Velocity, segment.first(), params.weight_max_vel_x, residual, jacobian);
        }
    }
}
