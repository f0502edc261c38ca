//! Where a band passes a gap that is too narrow for `min_obstacle_dist` or `inflation_dist`.
//!
//! A distance that cannot be kept pushes the poses out of the gap at both ends, and the robot stalls in front of it.
//! So the distance gives way to what the gap allows, and comes back gently along the band.

use super::band::{Band, between};
use super::problem::Problem;
use crate::route::Context;

/// It gives way by this share more than it must, since the corners of a robot that steers need more than its sides,
/// but that takes no more than this share of the room beside the robot.
const SLACK: f64 = 0.2;
const MOST_OF_ROOM: f64 = 0.3;
/// The distance that comes back with each metre along the band.
const RECOVERY: f64 = 0.1;
/// The share of a term's weight that the narrowest gap costs a class.
const PRICE: f64 = 0.3;

/// One distance from obstacles, along one band.
#[derive(Debug, Default)]
pub(super) struct GapClearance {
    /// For each segment, the distance to keep.
    pub distances: Vec<f64>,
    /// What the narrowest gap lacks on each side.
    lack: f64,
}

impl GapClearance {
    pub fn with_capacity(poses: usize) -> Self {
        Self { distances: Vec::with_capacity(poses), lack: 0.0 }
    }

    /// Fits `wanted` to the gaps that lack more than `harmless` of it. `checks` says how often to look at each segment.
    pub fn survey(&mut self, problem: &Problem, band: &Band, checks: &[(u32, f64)], wanted: f64, harmless: f64) {
        let Context { world, body, .. } = *problem.context;
        let enough = body.model_half_width() + wanted - harmless;
        self.distances.clear();
        self.distances.resize(checks.len(), wanted);
        self.lack = 0.0;
        if wanted <= harmless {
            return;
        }
        for ((pair, &(count, _)), distance) in band.poses.windows(2).zip(checks).zip(&mut self.distances) {
            let places = (1..=count).map(|i| between(&pair[0], &pair[1], f64::from(i) / f64::from(count)).position());
            let room = places.map(|place| world.field.room(place, enough)).fold(enough, f64::min);
            let lack = enough - room;
            *distance -= lack + (SLACK * lack).min(MOST_OF_ROOM * (room - body.half_width).max(0.0));
            self.lack = self.lack.max(lack);
        }
        if self.lack > 0.0 {
            self.spread(band, 0..checks.len());
            self.spread(band, (0..checks.len()).rev());
        }
    }

    fn spread(&mut self, band: &Band, segments: impl Iterator<Item = usize>) {
        let mut most = f64::INFINITY;
        for i in segments {
            let (own, regained) = (self.distances[i], RECOVERY * band.poses[i].distance(&band.poses[i + 1]));
            (self.distances[i], most) = (own.min(most), own.min(most + regained));
        }
    }

    /// What the class pays for giving way, so that one through a wider gap is preferred.
    pub fn cost(&self, weight: f64) -> f64 {
        PRICE * weight * self.lack.powi(2)
    }
}
