//! Steering that is too short or too sharp for a planner: turning on the spot, and the last centimetres.

use std::f64::consts::FRAC_PI_2;

use crate::geometry::{Pose, Twist, wrap};
use crate::route::{Context, End};

/// The turn after which the robot travels along the start of the route.
pub(super) fn turn_to_route(context: &Context) -> f64 {
    let Context { route, pose, limits, .. } = *context;
    route.turn_towards(&pose, route.line.at(limits.turning_radius.max(0.4)))
}

/// Whether the robot has room to turn by `angle` where it stands.
pub(super) fn can_turn(context: &Context, angle: f64) -> bool {
    let Context { world, body, pose, .. } = *context;
    let clearance =
        |turn: f64| world.clearance(&body.shape, &Pose { yaw: pose.yaw + turn, ..pose }.frame(), body.margin);
    let needed = clearance(0.0).min(body.margin) - 1e-6;
    let count = (angle.abs() * body.shape.reach() / 0.03).ceil().min(200.0) as u32;
    (1..=count).all(|i| clearance(angle * f64::from(i) / f64::from(count)) >= needed)
}

/// Whether the goal lies close behind, and backing up to it is quicker than turning round twice.
pub(super) fn is_quicker_backwards(context: &Context) -> bool {
    let Context { route, pose, limits, .. } = *context;
    let (length, bearing) = (route.line.length(), pose.bearing(route.line.end()));
    let time = |reverse: bool| {
        let turn = if reverse { wrap(bearing + 2.0 * FRAC_PI_2) } else { bearing };
        limits.turn_time(turn)
            + length / limits.top_speed(reverse)
            + limits.turn_time(wrap(route.end_yaw - pose.yaw - turn))
    };
    route.end == End::Goal
        && limits.can_reverse()
        && length < 1.5
        && bearing.abs() > FRAC_PI_2
        && time(true) < time(false)
}

/// The velocity that leads straight to the route's end, if the robot stops there and is nearly there.
pub(super) fn dock(context: &Context) -> Option<Twist> {
    let Context { route, pose, limits, velocity, .. } = *context;
    let offset = pose.frame().to_local(route.line.end());
    let slides = limits.is_omni() && limits.can_reverse();
    let range = if slides && route.line.length() < offset.norm() + 0.01 { 0.6 } else { 0.2 };
    if limits.is_car() || route.end_speed > 0.0 || route.end == End::Blockage || route.line.length() > range {
        return None;
    }
    let speed = limits.closing(0, offset.norm());
    if slides {
        let speed = speed.min(limits.closing(1, offset.y).abs() * offset.norm() / offset.y.abs());
        let linear = limits.fit(Twist::new(offset.x, offset.y, 0.0).scaled(speed / offset.norm().max(1e-9)));
        return Some(Twist { wz: limits.closing(2, wrap(route.end_yaw - pose.yaw)), ..linear });
    }
    let bearing = offset.y.atan2(offset.x);
    let backwards = limits.can_reverse() && bearing.abs() > if route.reverse || velocity.vx < 0.0 { 1.1 } else { 2.0 };
    let turn = if backwards { wrap(bearing + 2.0 * FRAC_PI_2) } else { bearing };
    let speed = speed * (1.0 - turn.abs() / 0.6).max(0.0);
    Some(Twist::new(if backwards { -speed } else { speed }, 0.0, limits.closing(2, turn)))
}
