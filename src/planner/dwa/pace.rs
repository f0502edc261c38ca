//! How fast the route can be driven from here.

use crate::geometry::wrap;
use crate::robot::stopping_speed;
use crate::route::{Context, SPEED_FOR_ROOM, SQUEEZING_SPEED};

/// A bend is the change of direction between the stretches of this length before and after a point, in metres.
const SPAN: f64 = 0.4;
/// The shares of the limits that the route may use up. The rest is for correcting errors.
const TURN_RATE_SHARE: f64 = 0.8;
const BRAKING_SHARE: f64 = 0.8;

/// The speed from which the robot can still slow down for the route's end.
pub(super) fn for_the_end(context: &Context) -> f64 {
    let Context { limits, route, .. } = *context;
    let run_out = route.end_speed.powi(2) / (2.0 * limits.deceleration[0]);
    limits.closing(0, (route.line.length() + run_out).min(1e6)).min(limits.top_speed(route.reverse))
}

/// The speed from which it can also slow down for each bend and each narrow place on the way.
pub(super) fn for_the_route(context: &Context) -> f64 {
    let Context { world, body, limits, route, pose, .. } = *context;
    let (mut speed, span) = (for_the_end(context), SPAN * route.scale.size);
    for (&point, &station) in route.line.points().iter().zip(route.line.stations()).step_by(2) {
        let Some(after) = route.line.heading(station, station + span) else { break };
        let before = route.line.heading(station - span, station).unwrap_or(route.yaw_for(pose.yaw));
        let turn = wrap(after - before).abs().max(1e-6);
        let by_rate = TURN_RATE_SHARE * limits.top_turn_rate() * span / turn;
        let by_acceleration = span * (limits.acceleration[2] / turn).sqrt();
        let by_room = SQUEEZING_SPEED * route.scale.size
            + SPEED_FOR_ROOM * (world.field.distance(point) - body.passage()).max(0.0);
        let there = by_rate.min(by_acceleration).min(by_room).min((limits.lateral * span / turn).sqrt());
        let run_out = there * there / (2.0 * limits.deceleration[0]);
        speed = speed.min(stopping_speed(
            (station - span / 2.0).max(0.0) * BRAKING_SHARE + run_out,
            limits.deceleration[0],
            0.0,
        ));
    }
    speed
}
