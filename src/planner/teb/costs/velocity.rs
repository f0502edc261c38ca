//! Velocity: r = the excess of each component over its limit, and of the speed over `max_vel_trans`. The
//! rules of the speed profile lower the limit of each segment.
//!
//! An omnidirectional base is no faster at a slant than straight ahead, or it would crab for speed.

use super::penalty::excess;
use super::term::{Sink, Term};
use crate::planner::teb::fixed_terms::FixedTerms;
use crate::planner::teb::problem::Problem;
use crate::planner::teb::segment::Segment;

/// A limit of zero has no size to measure by. This share of the one the other way stands in, or else this velocity.
const LEAST_SHARE: f64 = 0.2;
const LEAST_SCALE: f64 = 0.01;

#[inline(always)]
pub(super) fn add(problem: &Problem, fixed_terms: &FixedTerms, segment: &Segment, sink: &mut impl Sink) {
    let (params, limits) = (problem.params, problem.context.limits);
    let weights = [params.weight_max_vel_x, params.weight_max_vel_y, params.weight_max_vel_theta];
    for (axis, velocity) in
        segment.velocity.iter().enumerate().filter(|(axis, _)| *axis != 1 || limits.kinematics.is_holonomic())
    {
        let limit = if velocity.value < 0.0 { -limits.low[axis] } else { limits.high[axis] };
        let limit = if axis < 2 { limit.min(fixed_terms.speeds[segment.index]) } else { limit };
        let scale = limit.max(LEAST_SHARE * limits.high[axis]).max(LEAST_SCALE);
        if let Some((residual, slope)) = excess(velocity.value, limit, scale, params.penalty_epsilon) {
            sink.add(Term::Velocity, segment.first(), weights[axis], residual, velocity.scaled(slope));
        }
    }
    if limits.kinematics.is_holonomic() {
        let top =
            limits.speed.min(if limits.high[0] > 0.0 { limits.high[0].max(-limits.low[0]) } else { limits.high[1] });
        let [x, y, _] = &segment.velocity;
        let speed = (x.value * x.value + y.value * y.value).sqrt();
        if let Some((residual, slope)) = excess(speed, top, top, params.penalty_epsilon) {
            let jacobian: [f64; 7] = std::array::from_fn(|i| slope * (x.value * x.by[i] + y.value * y.by[i]) / speed);
            sink.add(Term::Velocity, segment.first(), params.weight_max_vel_x, residual, jacobian);
        }
    }
}
