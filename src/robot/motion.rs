//! The robot as the planners roll it out: it takes up each command at once, within its acceleration limits.
//!
//! That is true of the pose which the base model gives them to plan from, whatever the base's delay and lag.

use crate::geometry::{Pose, Twist};

/// The base at one moment.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Motion {
    pub pose: Pose,
    pub velocity: Twist,
    pub time: f64,
}

impl Motion {
    /// Changes the velocity as obeying `command` for `step` does.
    #[cfg(test)]
    pub fn accelerate(&mut self, limits: &super::Limits, command: Twist, step: f64) {
        let (from, to) = (self.velocity.axes(), command.axes());
        self.velocity = Twist::from_axes(|i| {
            limits.ramp(i, from[i], if to[i].abs() < limits.deadband[i] { 0.0 } else { to[i] }, step)
        });
    }

    #[inline]
    pub fn coast(&mut self, step: f64) {
        self.pose = self.pose.advanced(self.velocity, step);
        self.time += step;
    }
}
