//! Where a band passes a gap that is too narrow for `min_obstacle_dist`.
//!
//! A distance that cannot be kept pushes the poses out of the gap at both ends, and the robot stalls in front of it.
//! So the distance gives way to what the gap allows, and comes back gently along the band.

use super::band::{Band, between};
use super::problem::Problem;
use crate::base::Discs;
use crate::plan::Situation;

/// It gives way by this share more than it must, since the corners of a robot that steers need more than its sides,
/// but that takes no more than this share of the room beside the robot.
const SLACK: f64 = 0.2;
const MOST_OF_ROOM: f64 = 0.3;
/// The distance that comes back with each metre along the band.
const RECOVERY: f64 = 0.1;
/// The share of `weight_obstacle` that the narrowest gap costs a class.
const PRICE: f64 = 0.3;

#[derive(Debug, Default)]
pub(super) struct Narrows {
    /// For each segment, by how much the distance gives way.
    pub concessions: Vec<f64>,
    /// What the narrowest gap lacks on each side.
    lack: f64,
}

impl Narrows {
    pub fn with_capacity(poses: usize) -> Self {
        Self { concessions: Vec::with_capacity(poses), lack: 0.0 }
    }

    /// Looks at each segment of `band` as often as `counts` says.
    pub fn survey(&mut self, problem: &Problem, band: &Band, counts: impl Iterator<Item = u32>) {
        let (params, Situation { world, body, .. }) = (problem.params, *problem.situation);
        let keep = params.min_obstacle_dist + params.penalty_epsilon;
        let wanted = keep + problem.model.map_or(body.half_width, Discs::half_width);
        let lacks = band.poses.windows(2).zip(counts).map(|(pair, count)| {
            let places = (1..=count).map(|i| between(&pair[0], &pair[1], f64::from(i) / f64::from(count)).position());
            places.map(|place| wanted - world.field.room(place, wanted)).fold(0.0, f64::max)
        });
        self.concessions.clear();
        self.concessions.extend(lacks);
        self.lack = self.concessions.iter().copied().fold(0.0, f64::max);
        if self.lack > 0.0 {
            for lack in &mut self.concessions {
                let beside = (wanted - *lack - body.half_width).max(0.0);
                *lack += (SLACK * *lack).min(MOST_OF_ROOM * beside);
            }
            let segments = 0..self.concessions.len();
            self.spread(band, segments.clone());
            self.spread(band, segments.rev());
        }
    }

    fn spread(&mut self, band: &Band, segments: impl Iterator<Item = usize>) {
        let mut carried = 0.0_f64;
        for i in segments {
            let own = self.concessions[i];
            self.concessions[i] = own.max(carried);
            carried = own.max(carried - RECOVERY * band.poses[i].distance(&band.poses[i + 1]));
        }
    }

    /// What the class pays for the concessions, so that one through a wider gap is preferred.
    pub fn cost(&self, problem: &Problem) -> f64 {
        PRICE * problem.params.weight_obstacle * self.lack.powi(2)
    }
}
