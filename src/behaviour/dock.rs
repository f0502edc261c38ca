//! The last centimetres to a place where the robot stops, which are too few for a planner.

use std::f64::consts::PI;

use super::interface::Behaviour;
use super::{Proposal, ReasonKind};
use crate::geometry::{Twist, wrap};
use crate::route::{Context, End};

/// It takes over this near the route's end, in metres: about where a band has only its first and last pose left.
const RANGE: f64 = 0.2;
/// A base that can slide there takes over sooner, if the route is no more than [`STRAIGHT`] longer than its chord.
const SLIDING_RANGE: f64 = 0.6;
const STRAIGHT: f64 = 0.01;
/// The bearing, in radians, past which it backs up: if it is reversing already, and if not. The gap prevents dithering.
const BEHIND: [f64; 2] = [1.1, 2.0];
/// With more than this left to turn, in radians, it does not drive yet, or it would circle the place.
const TURN_FIRST: f64 = 0.6;

#[derive(Debug)]
pub(super) struct Dock;

impl Behaviour for Dock {
    fn propose(&mut self, context: &Context) -> Option<Proposal<'_>> {
        velocity(context).map(|target| Proposal::towards(target, ReasonKind::for_driving(context.route)))
    }
}

/// The velocity that leads straight to the route's end, if the robot stops there and is nearly there.
pub(super) fn velocity(context: &Context) -> Option<Twist> {
    let Context { route, pose, limits, velocity, .. } = *context;
    let offset = pose.frame().to_local(route.line.end());
    let slides = limits.kinematics.is_holonomic() && limits.can_reverse();
    let range = if slides && route.line.length() < offset.norm() + STRAIGHT * route.scale.grain {
        SLIDING_RANGE
    } else {
        RANGE
    } * route.scale.size;
    if limits.kinematics.is_steered()
        || route.end_speed > 0.0
        || route.end == End::Blockage
        || route.line.length() > range
    {
        return None;
    }
    // Driving straight there would cut a corner of a plan that is to be tracked.
    if route.is_tracked && route.line.length() > offset.norm() + STRAIGHT * route.scale.grain {
        return None;
    }
    let speed = limits.closing(0, offset.norm());
    if slides {
        let speed = speed.min(limits.closing(1, offset.y).abs() * offset.norm() / offset.y.abs());
        let linear = limits.fit(Twist::new(offset.x, offset.y, 0.0).scaled(speed / offset.norm().max(1e-9)));
        return Some(Twist { wz: limits.closing(2, wrap(route.end_yaw - pose.yaw)), ..linear });
    }
    let bearing = offset.y.atan2(offset.x);
    let backwards =
        limits.can_reverse() && bearing.abs() > if route.reverse || velocity.vx < 0.0 { BEHIND[0] } else { BEHIND[1] };
    let turn = if backwards { wrap(bearing + PI) } else { bearing };
    let speed = speed * (1.0 - turn.abs() / TURN_FIRST).max(0.0);
    Some(Twist::new(if backwards { -speed } else { speed }, 0.0, limits.closing(2, turn)))
}
