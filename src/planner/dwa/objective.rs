//! The objective: a weighted sum of terms, each from 0 (worst) to 1 (best).
//!
//! | term | value |
//! |---|---|
//! | heading | 1 − \|θ\| / π, where θ is the wrapped angle to the target from the pose at which the robot would stop |
//! | clearance | the mean of min(clearance, cap) / cap along the rollout, and 0 from where it is too near |
//! | velocity | forward speed / top speed |
//! | path | 1 − the distance between the arc and the route, as a share of how far ahead they are compared |
//! | progress | 1 − \|speed − the speed that the route allows\| / top speed |
//! | damping | 1 − (the change of turn rate / the window's width)² |

use std::f64::consts::PI;

use super::pace;
use crate::geometry::{Point, Pose, Twist, wrap};
use crate::params::Dwa;
use crate::route::Context;

pub(super) const TERMS: [&str; 6] = ["heading", "clearance", "velocity", "path", "progress", "damping"];
pub(super) const CLEARANCE: usize = 1;

/// Arcs are compared with the route at least this far ahead, in seconds and in metres.
const LOOK_TIME: f64 = 0.6;
const LOOK_DISTANCE: f64 = 0.4;

pub(super) fn weights(params: &Dwa) -> [f64; 6] {
    [
        params.heading_weight,
        params.clearance_weight,
        params.velocity_weight,
        params.path_weight,
        params.progress_weight,
        params.damping_weight,
    ]
}

/// What the samples of one cycle are measured against. Points are in the robot's frame.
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
        let stop = velocity.speed() * (limits.period + limits.braking_time(velocity) / 2.0);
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

    /// The terms for `sample`, with the best possible clearance: that one is dear, and is measured only if it matters.
    pub fn terms(&self, context: &Context, sample: Twist) -> [f64; 6] {
        let Context { limits, route, velocity, .. } = *context;
        let speed = sample.speed();
        let stop = Pose::default().advanced(sample, limits.period + limits.braking_time(sample) / 2.0);
        let angle = self.facing.map_or_else(|| route.turn_towards(&stop, self.target), |yaw| wrap(yaw - stop.yaw));
        let width = 2.0 * limits.acceleration[2].max(limits.deceleration[2]) * limits.period;
        // As far as a base can keep to the route by going sideways, it is free to turn towards it.
        let course = Twist { wz: sample.wz * (1.0 - limits.high[1] / self.top_speed).max(0.0), ..sample };
        let terms = [
            1.0 - angle.abs() / PI,
            1.0,
            sample.vx.abs() / self.top_speed,
            1.0 - self.straying(course) / self.distance,
            1.0 - (speed - self.pace).abs() / self.top_speed,
            1.0 - ((sample.wz - velocity.wz) / width.min(2.0 * limits.top_turn_rate())).powi(2),
        ];
        terms.map(|term| term.clamp(0.0, 1.0))
    }

    /// The mean distance between the waypoints and the points as far along the sample's arc.
    fn straying(&self, sample: Twist) -> f64 {
        let speed = sample.speed();
        if speed * PI <= sample.wz.abs() * self.distance / 2.0 {
            return self.distance;
        }
        let half = Pose::default().advanced(sample, self.distance / (2.0 * speed));
        let whole = half.frame().to_world(half.position());
        ((half.position() - self.waypoints[0]).norm() + (whole - self.waypoints[1]).norm()) / 2.0
    }
}
