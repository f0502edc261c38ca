//! Deskewing: each beam leaves from where the laser was at that beam's moment, so a scan taken in a turn is not bent.
//!
//! Several drivers fill the array against the order of time, and do not say so. Deskewing the wrong way doubles the
//! bend, so the order is learnt: it is the one by which scans agree with each other while the robot turns. In the same
//! way scans show odometry that only echoes the command, and so is where the robot will be a delay later.

use std::f64::consts::TAU;

use nalgebra::{Isometry3, Matrix2, Vector3};

use super::beams::Reading;
use crate::geometry::{Frame, Point, Pose, left_of, rough_atan2};

/// A laser whose plane covers less than this share of its area on the floor is on edge, and shows nothing to be free.
const LEAST_LEVEL: f64 = 0.1;
/// Scans are held against one that is up to this old, s, at this many of their hits.
const REFERENCE_AGE: f64 = 0.5;
const SAMPLES: usize = 64;
/// A sweep that turns less than this, rad, shows nothing of its order.
const LEAST_TURN: f64 = 0.015;
/// A hit that is farther than this from the surface that the other scan shows, m, is another surface.
const MISMATCH: f64 = 0.2;
/// The choice changes when another has explained this much more, as a sum of mismatches, m. The sum is kept
/// within the second figure.
const CONVINCING: f64 = 0.5;
const SURE: f64 = 3.0;
/// Two scans are evidence only if some choice makes them agree within this on average, m. Otherwise the pose is wrong.
const FITS: f64 = 0.04;
/// Noise alone makes one scan's sums differ by this much, m.
const CHANCE: f64 = 0.1;

/// Where the beams of one sweep lie on the floor.
#[derive(Clone, Copy, Debug)]
pub(super) struct Fan {
    /// Where the first beam leaves from, and how far on each next one does.
    eye: Point,
    travel: Point,
    /// From the laser's plane to the floor, and back if the laser is level enough.
    to_floor: Matrix2<f64>,
    to_plane: Option<Matrix2<f64>>,
    first: f64,
    /// With the laser's own turning in it.
    step: f64,
    count: f64,
    /// How far the laser turned during the sweep.
    turned: f64,
}

impl Fan {
    /// `count` beams, `step` apart from the angle `first`, of a laser with these poses at its first beam and its last.
    pub fn new(first: f64, step: f64, count: usize, [start, end]: [&Isometry3<f64>; 2]) -> Self {
        let axes = [Vector3::x(), Vector3::y()].map(|axis| (start * axis).xy());
        let (to_floor, gaps) = (Matrix2::from_columns(&axes), count.max(2) as f64 - 1.0);
        let (eye, turned) = (start.translation.vector.xy(), (start.rotation.inverse() * end.rotation).scaled_axis().z);
        Self {
            eye,
            travel: (end.translation.vector.xy() - eye) / gaps,
            to_floor,
            to_plane: to_floor.try_inverse().filter(|_| to_floor.determinant().abs() >= LEAST_LEVEL),
            first,
            step: step + turned / gaps,
            count: count as f64,
            turned,
        }
    }

    /// The start and the direction of a ray at every `stride` beams, without end.
    pub fn rays(&self, stride: f64) -> impl Iterator<Item = (Point, Point)> + use<> {
        let [ahead, turn] = [self.first, self.step * stride].map(|angle| Pose::new(0.0, 0.0, angle).frame());
        let (travel, to_floor) = (self.travel * stride, self.to_floor);
        std::iter::successors(Some((self.eye, ahead.ahead)), move |(eye, to)| Some((eye + travel, turn.rotate(*to))))
            .map(move |(eye, direction)| (eye, to_floor * direction))
    }

    pub fn is_level(&self) -> bool {
        self.to_plane.is_some()
    }

    /// The number of the beam that passes `point`, which may be past the last, and the range to it.
    pub fn locate(&self, point: Point) -> Option<(f64, f64)> {
        let to_plane = self.to_plane.filter(|_| self.step != 0.0)?;
        let seen_from = |beam: f64| {
            let local = to_plane * (point - self.eye - self.travel * beam);
            let (beam, round) = ((rough_atan2(local.y, local.x) - self.first) / self.step, TAU / self.spacing());
            (beam - (beam / round).floor() * round, local.norm())
        };
        let found = seen_from(self.count / 2.0);
        Some(if self.travel == Point::zeros() { found } else { seen_from(found.0.min(self.count)) })
    }

    /// The laser on the floor, in the middle of the sweep.
    pub fn viewpoint(&self) -> Pose {
        let ahead = self.to_floor.column(0);
        Pose::at(self.eye + self.travel * (self.count / 2.0), ahead.y.atan2(ahead.x))
    }

    /// The angle between two beams.
    pub fn spacing(&self) -> f64 {
        self.step.abs()
    }

    /// Moves it with the frame that it is given in.
    pub fn shift(&mut self, by: &Frame) {
        let turn = Matrix2::from_columns(&[by.ahead, left_of(by.ahead)]);
        (self.eye, self.travel, self.to_floor) = (by.to_world(self.eye), turn * self.travel, turn * self.to_floor);
        self.to_plane = self.to_plane.map(|to_plane| to_plane * turn.transpose());
    }
}

/// How a laser's sweeps lie in time: which way its array runs, and whether the odometry runs ahead of the robot.
#[derive(Debug, Default)]
pub(super) struct Timing {
    /// The index of the fan that is right.
    pub chosen: usize,
    /// By how much scans have agreed worse by each fan than by the best, m.
    excess: [f64; 4],
    reference: Option<Reference>,
}

#[derive(Debug)]
struct Reference {
    time: f64,
    fans: Vec<Fan>,
    readings: Vec<(Reading, f32)>,
}

impl Timing {
    pub fn is_backwards(&self) -> bool {
        self.chosen % 2 == 1
    }

    pub fn is_late(&self) -> bool {
        self.chosen >= 2
    }

    /// Which of the `fans` of a scan is right: that as stated or that backwards, or the same two of a late robot.
    pub fn choose(&mut self, time: f64, fans: Vec<Fan>, readings: &[(Reading, f32)]) -> Fan {
        self.chosen %= fans.len();
        if let Some(old) = &self.reference
            && (time - old.time).abs() < 2.0 * REFERENCE_AGE
            && old.fans.len() == fans.len()
            && (fans.len() > 2 || fans[0].turned.abs().max(old.fans[0].turned.abs()) > LEAST_TURN)
        {
            let (stride, mut sums, mut count) = (readings.len().div_ceil(SAMPLES), [0.0; 4], 0.0);
            let mut rays: Vec<_> = fans.iter().map(|fan| fan.rays(stride as f64)).collect();
            for &(reading, range) in readings.iter().step_by(stride) {
                let mut mismatches = [Some(0.0); 4];
                for (fan, (eye, to)) in rays.iter_mut().flat_map(Iterator::next).enumerate() {
                    mismatches[fan] =
                        if reading == Reading::Hit { old.mismatch(fan, eye + to * f64::from(range)) } else { None };
                }
                if !mismatches.contains(&None) {
                    count += 1.0;
                    sums.iter_mut().zip(mismatches.into_iter().flatten()).for_each(|(sum, mismatch)| *sum += mismatch);
                }
            }
            let (sums, excess) = (&sums[..fans.len()], &mut self.excess[..fans.len()]);
            let least = |all: &[f64]| all.iter().copied().fold(f64::INFINITY, f64::min);
            if least(sums) <= FITS * count {
                excess.iter_mut().zip(sums).for_each(|(excess, sum)| *excess += (sum - least(sums) - CHANCE).max(0.0));
            }
            let best = least(excess);
            excess.iter_mut().for_each(|excess| *excess = (*excess - best).min(SURE));
            if excess[self.chosen] > CONVINCING {
                self.chosen = excess.iter().position(|&excess| excess < CONVINCING / 2.0).unwrap_or(0);
            }
        }
        let fan = fans[self.chosen];
        if self.reference.as_ref().is_none_or(|old| (time - old.time).abs() >= REFERENCE_AGE) {
            self.reference = Some(Reference { time, fans, readings: readings.into() });
        }
        fan
    }
}

impl Reference {
    /// How far `point` is from the surface that this scan shows there, if it shows one.
    fn mismatch(&self, order: usize, point: Point) -> Option<f64> {
        let (beam, range) = self.fans[order].locate(point)?;
        let &[(Reading::Hit, before), (Reading::Hit, after)] = self.readings.get(beam as usize..)?.get(..2)? else {
            return None;
        };
        let surface = f64::from(before) + f64::from(after - before) * beam.fract();
        Some((range - surface).abs().min(MISMATCH))
    }
}
