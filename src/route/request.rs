//! What a route is made from.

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

#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    pub params: &'a Params,
    pub world: &'a World,
    pub body: &'a Body,
    pub limits: &'a Limits,
    pub rules: &'a [SpeedRule],
    /// Where the robot is when the command takes effect, the command before it, and when that is.
    pub pose: Pose,
    pub velocity: Twist,
    pub time: f64,
    /// The origin of the plan's frame.
    pub origin: Pose,
    pub mode: FollowMode,
}

impl<'a> Request<'a> {
    pub fn new(params: &'a Params, world: &'a World, body: &'a Body, planned: &'a (Motion, Limits)) -> Self {
        let ((Motion { pose, velocity, time }, limits), mode) = (planned, FollowMode::new(params, body));
        let (rules, origin) = (&[], Pose::default());
        Self { params, world, body, limits, rules, pose: *pose, velocity: *velocity, time: *time, origin, mode }
    }

    pub(super) fn motion(&self) -> Motion {
        Motion { pose: self.pose, velocity: self.velocity, time: self.time }
    }
}
