//! What kind of laser scanner a robot has, and where.

use std::f64::consts::{PI, TAU};

use crate::geometry::Pose;

/// An item of a course's `lasers`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct LaserModel {
    /// In the robot's frame.
    pub mount: Pose,
    pub beams: usize,
    /// Centred on the mount's heading, rad.
    pub field_of_view: f64,
    pub min_range: f64,
    pub range: f64,
    /// The standard deviation of a range, m.
    pub noise: f64,
    /// The share of beams that wrongly give no return.
    pub dropout: f64,
    /// Scans a second.
    pub rate: f64,
    /// When the first scan begins, s.
    pub phase: f64,
    /// From the first beam of a scan to its last, s.
    pub sweep: f64,
    /// From the last beam until the scan is delivered, s.
    pub lateness: f64,
}

impl Default for LaserModel {
    fn default() -> Self {
        Self {
            mount: Pose::default(),
            beams: 360,
            field_of_view: TAU,
            min_range: 0.05,
            range: 12.0,
            noise: 0.01,
            dropout: 0.0,
            rate: 10.0,
            phase: 0.0,
            sweep: 0.0,
            lateness: 0.0,
        }
    }
}

impl LaserModel {
    /// The angle between two beams. On a full circle the last does not repeat the first.
    pub fn angle_increment(&self) -> f64 {
        (self.field_of_view / (self.beams - 1) as f64).min(TAU / self.beams as f64)
    }

    pub fn angle(&self, beam: usize) -> f64 {
        (-self.field_of_view / 2.0).max(-PI) + beam as f64 * self.angle_increment()
    }

    pub fn time_increment(&self) -> f64 {
        self.sweep / (self.beams - 1) as f64
    }
}
