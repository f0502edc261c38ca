//! Noticing that the robot gets nowhere.

use std::f64::consts::TAU;

use crate::geometry::{Pose, wrap};

/// The time since the robot last moved a distance or turned an angle.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct ProgressTimer {
    from: Option<Pose>,
    /// How much turning has counted in this place. After a full turn no more does, or swaying would be progress.
    turned: f64,
    idle: f64,
}

impl ProgressTimer {
    /// Counts `elapsed` more seconds, and returns how long it has been.
    pub fn update(&mut self, pose: &Pose, elapsed: f64, distance: f64, angle: f64) -> f64 {
        let from = self.from.get_or_insert(*pose);
        let turn = wrap(pose.yaw - from.yaw).abs();
        self.idle += elapsed;
        if from.distance(pose) > distance {
            *self = Self { from: Some(*pose), ..Self::default() };
        } else if turn > angle && self.turned < TAU {
            (from.yaw, self.turned, self.idle) = (pose.yaw, self.turned + turn, 0.0);
        }
        self.idle
    }
}
