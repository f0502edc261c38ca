//! What is measured of the robot.

use crate::error::in_range;
use crate::geometry::{Pose, Twist};

/// What the controller is told each cycle. Poses are in the costmap's frame.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Input {
    /// Now, in seconds from any fixed moment.
    pub time: f64,
    /// Where the robot is.
    pub pose: Pose,
    /// How long before `time` the pose and velocity were measured, in seconds.
    pub age: f64,
    /// How it moves, by odometry.
    pub velocity: Twist,
    /// The origin of the plan's frame, in the costmap's frame.
    pub plan_origin: Pose,
}

impl Input {
    /// A fresh measurement, with the plan in the costmap's frame.
    pub fn new(time: f64, pose: Pose, velocity: Twist) -> Self {
        Self { time, pose, age: 0.0, velocity, plan_origin: Pose::default() }
    }

    /// No base is faster than this along any axis.
    const FASTEST: f64 = 1000.0;
    /// No measurement counts as older than this, in seconds.
    const OLDEST: f64 = 1.0;

    /// When the pose and the velocity were measured.
    pub(crate) fn measured_at(&self) -> f64 {
        self.time - self.age.clamp(0.0, Self::OLDEST)
    }

    /// Whether all its numbers are finite and of a size that can be reckoned with.
    pub(crate) fn is_usable(&self) -> bool {
        let Self { time, pose, age, velocity, plan_origin: origin } = *self;
        in_range(&[pose.x, pose.y, pose.yaw, origin.x, origin.y, origin.yaw])
            && time.abs() < 1e12
            && age.is_finite()
            && velocity.axes().iter().all(|v| v.abs() <= Self::FASTEST)
    }
}
