//! What a route is made from. Planners and behaviours get the same, with the route.

use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use super::FollowMode;
use crate::geometry::{Pose, Twist};
use crate::params::Params;
use crate::robot::{Body, Limits, Motion};
use crate::world::World;

/// A named speed limit from outside, for each pose in the plan's frame.
pub(crate) struct SpeedRule(pub Arc<str>, pub Box<dyn Fn(Pose) -> f64 + Send + Sync + UnwindSafe + RefUnwindSafe>);

impl fmt::Debug for SpeedRule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// All that one cycle decides by, with a route of the type `R`.
#[derive(Clone, Copy)]
pub(crate) struct Cycle<'a, R> {
    pub params: &'a Params,
    pub world: &'a World,
    pub body: &'a Body,
    pub limits: &'a Limits,
    pub rules: &'a [SpeedRule],
    pub route: R,
    /// Where the robot is when the command takes effect, the command before it, and when that is.
    pub pose: Pose,
    pub velocity: Twist,
    pub time: f64,
    pub mode: FollowMode,
    /// 1 if moving obstacles are predicted, 0 if they are taken to stand still.
    pub foresight: f64,
    /// The origin of the plan's frame, while the route is made.
    pub origin: Pose,
}

/// That before there is a route.
pub(crate) type Request<'a> = Cycle<'a, ()>;

impl<'a, R> Cycle<'a, R> {
    /// `planned` holds the robot's predicted pose, with the last command as its velocity, and the limits in force.
    pub fn new(params: &'a Params, world: &'a World, body: &'a Body, route: R, planned: &'a (Motion, Limits)) -> Self {
        let &(Motion { pose, velocity, time }, ref limits) = planned;
        let (mode, foresight) = (FollowMode::new(params, body), params.people.include_dynamic_obstacles.into());
        let (rules, origin) = (&[], Pose::default());
        Self { params, world, body, limits, rules, route, pose, velocity, time, mode, foresight, origin }
    }

    /// The robot as rollouts start from it.
    pub fn motion(&self) -> Motion {
        Motion { pose: self.pose, velocity: self.velocity, time: self.time }
    }

    /// The time at which to place moving obstacles for a pose that is reached after `elapsed`.
    #[inline]
    pub fn obstacle_time(&self, elapsed: f64) -> f64 {
        self.time + self.foresight * elapsed
    }
}
