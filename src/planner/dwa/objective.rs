//! What the samples of one cycle are measured against.

use super::pace;
use crate::geometry::{Point, wrap};
use crate::route::Context;

/// Arcs are compared with the route at least this far ahead, in seconds and in metres.
const LOOK_TIME: f64 = 0.6;
const LOOK_DISTANCE: f64 = 0.4;

/// Points are in the robot's frame.
#[derive(Clone, Copy, Debug)]
pub(super) struct Objective {
    /// The point to face.
    pub target: Point,
    /// The heading to have, for a robot that need not face where it goes.
    pub facing: Option<f64>,
    /// How far along the route it is compared with an arc, and its points half way there and there.
    pub distance: f64,
    pub waypoints: [Point; 2],
    pub pace: f64,
    pub top_speed: f64,
}

impl Objective {
    pub fn new(context: &Context) -> Self {
        let Context { limits, route, pose, velocity, .. } = *context;
        let along = |station: f64| pose.frame().to_local(route.line.at(station));
        // A robot that is slow to change its turn rate must look further ahead, or it weaves.
        let time = (1.0 / limits.acceleration[2].sqrt()).max(LOOK_TIME).max(2.0 * limits.period);
        let distance = (velocity.speed() * time)
            .max(LOOK_DISTANCE)
            .max(0.5 * limits.turning_radius)
            .min(route.line.length())
            .max(1e-3);
        let stop = velocity.speed() * limits.stopping_time(velocity);
        let arrives = limits.is_omni() && route.end_speed == 0.0 && route.line.length() < 1.0;
        Self {
            target: along(stop + distance),
            facing: arrives.then(|| wrap(route.end_yaw - pose.yaw)),
            distance,
            waypoints: [along(distance / 2.0), along(distance)],
            pace: pace::for_the_route(context),
            top_speed: limits.top_speed(route.reverse),
        }
    }
}
