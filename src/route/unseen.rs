//! Speed limits that keep the robot from driving fast into space that no beam has seen.
//!
//! Such space is no obstacle, or every shadow would block the plan. But the robot must be down to `max_vel_unseen`
//! before it gets there: straight ahead, behind, to either side, and along the route. The planners see these limits, so
//! they turn round and look where that is quicker than creeping.

use super::Context;
use crate::geometry::{Point, left_of};
use crate::robot::{Limits, stopping_speed};
use crate::world::Seen;

/// The share of the base's braking that is counted on, which leaves the rest for a base that lags.
const BRAKING: f64 = 0.85;
/// A base that can go sideways keeps this much of that, m/s, and so stays what it is to the planners.
const LEAST_SIDEWAYS: f64 = 1e-3;

/// The context's limits, lowered where its robot is near unseen space.
pub(crate) fn within_sight(context: &Context) -> Limits {
    let Context { params, world, body, route, pose, .. } = *context;
    let mut limits = *context.limits;
    let Some(cell) = world.sight.0.as_ref().map(|grid| grid.resolution) else { return limits };
    let (robot, creep) = (&params.robot, params.inputs.max_vel_unseen);
    let creep = if creep > 0.0 { creep.max(robot.deadband_xy).max(robot.min_speed_xy) } else { 0.0 };
    let extent =
        |to: Point| body.shape.vertices().iter().map(|v| v.dot(&to)).fold(f64::MIN, f64::max) + body.shape.radius();
    let (frame, lag) = (pose.frame(), limits.delay + limits.period);
    for (axis, sign) in [(0, 1.0), (0, -1.0), (1, 1.0), (1, -1.0)] {
        let (braking, to) = (BRAKING * limits.deceleration[axis], Point::ith(axis, sign));
        let limit = if sign > 0.0 { &mut limits.high[axis] } else { &mut limits.low[axis] };
        if limit.abs() <= creep {
            continue;
        }
        let steps = ((limit.abs() * lag + limit.powi(2) / (2.0 * braking)) / cell + 2.0) as usize;
        let (front, left) = (extent(to) + cell, left_of(to));
        let (right, width) = (extent(-left), extent(left) + extent(-left));
        let lanes = (width / cell).ceil().max(2.0);
        let across = |step: usize| {
            let aside = |lane: usize| width * lane as f64 / lanes - right;
            let places = (1..lanes as usize).map(|lane| to * (front + step as f64 * cell) + left * aside(lane));
            places.map(|place| world.sight.at(frame.to_world(place))).max().unwrap_or(Seen::Free)
        };
        let mut free = steps_to_unseen(steps, across);
        if axis == 0 && sign == route.gear() && !route.line.points().is_empty() {
            let (start, _) = route.line.nearest(pose.position(), 0.0, front + limit.abs() * lag);
            let along = |step: usize| world.sight.at(route.line.at(start + front + step as f64 * cell));
            free = free.into_iter().chain(steps_to_unseen(steps, along)).min();
        }
        if let Some(free) = free {
            let least = if axis == 0 { creep } else { creep.max(LEAST_SIDEWAYS) };
            *limit = sign * stopping_speed(free as f64 * cell, braking, lag).max(least).min(limit.abs());
        }
    }
    limits
}

/// How many of `steps` are free before unseen space, unless that is the shadow of an obstacle, which the guard minds.
fn steps_to_unseen(steps: usize, seen: impl Fn(usize) -> Seen) -> Option<usize> {
    let first = (0..steps).find(|&step| seen(step) != Seen::Free)?;
    (seen(first).max(seen(first + 1)) == Seen::Unseen).then_some(first)
}
