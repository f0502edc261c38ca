//! What the samples of one cycle are measured against.

use crate::geometry::{Point, Pose};
use crate::route::{Context, Follower};

/// Arcs are compared with the route at least this far ahead, in seconds and in sizes.
const LOOK_TIME: f64 = 0.6;
const LOOK_DISTANCE: f64 = 1.0;
/// One that needs longer than this to change its turn rate, in seconds, also reckons with the turn that it cannot stop,
/// by up to this share of it.
const NIMBLE: f64 = 1.0;
const LEAD_SHARE: f64 = 0.7;
/// A car looks at least this share of its turning radius ahead.
const LOOK_RADII: f64 = 0.5;
/// A base that can go sideways turns to the goal's heading over this last stretch, in sizes.
const LAST_STRETCH: f64 = 2.4;

/// Points are in the robot's frame.
#[derive(Clone, Copy, Debug)]
pub(super) struct Objective {
    /// The point to face.
    pub target: Point,
    /// The heading to have, for a robot that need not face where it goes.
    pub facing: Option<Point>,
    /// How far along the route it is compared with an arc, and its points half way there and there.
    pub distance: f64,
    pub waypoints: [Point; 2],
    /// The soft costs at those two.
    pub soft_costs: [f64; 2],
    /// The share of the turn that it cannot stop at once which the base reckons with.
    pub sluggishness: f64,
    /// The profile's speed, less what the tracking law takes off for facing away from the route.
    pub pace: f64,
    pub top_speed: f64,
}

impl Objective {
    pub fn new(context: &Context) -> Self {
        let Context { world, body, limits, route, pose, velocity, .. } = *context;
        let along = |station: f64| pose.frame().to_local(route.line.at(station));
        // A robot that is slow to change its turn rate must look further ahead, or it weaves.
        let time = (1.0 / limits.acceleration[2].sqrt()).max(LOOK_TIME).max(2.0 * limits.period);
        let distance = (velocity.speed() * time)
            .max(LOOK_DISTANCE * body.size)
            .max(LOOK_RADII * limits.kinematics.turning_radius())
            .min(route.line.length())
            .max(1e-3);
        let stop = velocity.speed() * limits.stopping_time(velocity);
        let arrives = limits.kinematics.is_holonomic()
            && route.end_speed == 0.0
            && route.line.length() < LAST_STRETCH * body.size;
        let speed = route.profile.drivable(&route.path, limits, 0.0, velocity.speed()).speed;
        let follower = Follower::new(&route.path, limits, body.size, context.motion(), true);
        Self {
            target: along(stop + distance),
            facing: arrives.then(|| Pose::new(0.0, 0.0, route.end_yaw - pose.yaw).frame().ahead),
            distance,
            waypoints: [along(distance / 2.0), along(distance)],
            soft_costs: [distance / 2.0, distance].map(|station| world.soft.at(route.line.at(station))),
            sluggishness: LEAD_SHARE * (1.0 - NIMBLE / time).max(0.0),
            pace: if limits.kinematics.is_steered() || arrives {
                speed
            } else {
                follower.velocity(speed, |_| 0.0).speed()
            },
            top_speed: limits.top_speed(route.path.reverse),
        }
    }
}
