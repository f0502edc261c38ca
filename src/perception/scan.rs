//! One sweep of a laser, placed in the world.
//!
//! Each beam leaves from where the laser was at that beam's moment, so a scan that was taken in a turn is not bent.

use std::f64::consts::TAU;

use nalgebra::{Isometry3, Matrix2, Vector3};

use crate::geometry::{Frame, Point, Pose, left_of};

/// A laser whose plane covers less than this share of its area on the floor is on edge, and shows nothing to be free.
const LEAST_LEVEL: f64 = 0.1;

/// What a laser measured, in its own frame.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Beams<'a> {
    /// The angle of the first beam, and from each to the next.
    pub first: f64,
    pub step: f64,
    /// The ranges that count.
    pub nearest: f64,
    pub farthest: f64,
    pub ranges: &'a [f32],
}

/// Which laser took a scan, and from where.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mount {
    pub laser: usize,
    /// Above the robot's frame.
    pub height: f64,
    /// The laser's frame in the world, at the first beam and at the last.
    pub start: Isometry3<f64>,
    pub end: Isometry3<f64>,
}

/// Where a beam met something.
#[derive(Clone, Copy, Debug)]
pub(super) struct Hit {
    pub point: Point,
    pub range: f64,
}

/// What the beams that pass a place say of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Passage {
    /// One ends before it or has failed, or it is out of the sweep.
    Hidden,
    /// They meet something beyond it.
    Echo,
    /// None comes back. Open space does that, but so does a dark or shiny thing.
    NoEcho,
}

#[derive(Clone, Debug)]
pub(crate) struct Scan {
    /// The middle of the sweep, in seconds.
    pub(super) time: f64,
    pub(super) laser: usize,
    pub(super) height: f64,
    /// In the order of the beams.
    pub(super) hits: Vec<Hit>,
    /// Where the first beam leaves from, and how far on each next one does.
    eye: Point,
    travel: Point,
    /// From the laser's plane to the floor, and back if the laser is level enough.
    to_floor: Matrix2<f64>,
    to_plane: Option<Matrix2<f64>>,
    first: f64,
    /// With the laser's own turning in it.
    step: f64,
    nearest: f64,
    farthest: f64,
    /// Infinite for no echo, NaN for a failed beam, and zero where the driver does not tell the two apart.
    ranges: Vec<f32>,
}

impl Scan {
    /// `is_body` says whether a place is inside the robot's outline.
    pub fn new(time: f64, beams: &Beams, mount: &Mount, is_body: impl Fn(Point) -> bool) -> Self {
        let axes = |pose: &Isometry3<f64>| [Vector3::x(), Vector3::y()].map(|axis| (pose * axis).xy());
        let (to_floor, gaps) = (Matrix2::from_columns(&axes(&mount.start)), beams.ranges.len().max(2) as f64 - 1.0);
        let turned = (mount.start.rotation.inverse() * mount.end.rotation).scaled_axis().z;
        let eye = mount.start.translation.vector.xy();
        let mut scan = Self {
            time,
            laser: mount.laser,
            height: mount.height,
            hits: Vec::with_capacity(beams.ranges.len()),
            eye,
            travel: (mount.end.translation.vector.xy() - eye) / gaps,
            to_floor,
            to_plane: to_floor.try_inverse().filter(|_| to_floor.determinant().abs() >= LEAST_LEVEL),
            first: beams.first,
            step: beams.step + turned / gaps,
            nearest: beams.nearest,
            farthest: beams.farthest,
            ranges: Vec::with_capacity(beams.ranges.len()),
        };
        for (&given, (eye, direction)) in beams.ranges.iter().zip(scan.rays(1.0)) {
            let range = match f64::from(given) {
                // Many drivers give the greatest range for no echo.
                range if range >= beams.farthest => f64::INFINITY,
                range if range >= beams.nearest || range == 0.0 => range,
                // Too near to measure (REP 117).
                f64::NEG_INFINITY if !is_body(eye + direction * beams.nearest) => beams.nearest,
                _ => f64::NAN,
            };
            scan.ranges.push(range as f32);
            if range.is_finite() && range > 0.0 {
                scan.hits.push(Hit { point: eye + direction * range, range });
            }
        }
        scan
    }

    /// The start and the direction of a ray at every `stride` beams, without end.
    fn rays(&self, stride: f64) -> impl Iterator<Item = (Point, Point)> + use<> {
        let [ahead, turn] = [self.first, self.step * stride].map(|angle| Pose::new(0.0, 0.0, angle).frame());
        let (travel, to_floor) = (self.travel * stride, self.to_floor);
        std::iter::successors(Some((self.eye, ahead.ahead)), move |(eye, to)| Some((eye + travel, turn.rotate(*to))))
            .map(move |(eye, direction)| (eye, to_floor * direction))
    }

    /// The laser on the floor, in the middle of the sweep.
    pub(super) fn viewpoint(&self) -> Pose {
        let ahead = self.to_floor.column(0);
        Pose::at(self.eye + self.travel * (self.ranges.len() as f64 / 2.0), ahead.y.atan2(ahead.x))
    }

    /// The angle between two beams.
    pub(super) fn spacing(&self) -> f64 {
        self.step.abs()
    }

    /// Moves it with the frame that it is given in.
    pub(super) fn shift(&mut self, by: &Frame) {
        let turn = Matrix2::from_columns(&[by.ahead, left_of(by.ahead)]);
        (self.eye, self.travel, self.to_floor) = (by.to_world(self.eye), turn * self.travel, turn * self.to_floor);
        self.to_plane = self.to_plane.map(|to_plane| to_plane * turn.transpose());
        self.hits.iter_mut().for_each(|hit| hit.point = by.to_world(hit.point));
    }

    /// What the beams say of the disc of `margin` round `point`. The two that enclose the disc count too.
    pub(super) fn passage(&self, point: Point, margin: f64) -> Passage {
        let Some(to_plane) = self.to_plane.filter(|_| self.step != 0.0) else { return Passage::Hidden };
        let (count, round) = (self.ranges.len() as f64, TAU / self.spacing());
        let seen_from = |beam: f64| {
            let local = to_plane * (point - self.eye - self.travel * beam);
            (((local.y.atan2(local.x) - self.first) / self.step).rem_euclid(round), local.norm())
        };
        let (mut beam, mut range) = seen_from(count / 2.0);
        if self.travel != Point::zeros() {
            (beam, range) = seen_from(beam.min(count));
        }
        let half = margin / (range * self.spacing());
        let (low, high) = ((beam - half).floor(), (beam + half).ceil());
        let is_swept = count + 1.5 >= round || (low >= 0.0 && high < count);
        if !(is_swept && range >= self.nearest + margin && range + margin < self.farthest && half <= count) {
            return Passage::Hidden;
        }
        let mut passage = Passage::NoEcho;
        for beam in low as i64..=high as i64 {
            let reached = f64::from(self.ranges[beam.rem_euclid(count as i64) as usize]);
            if reached.is_nan() || reached <= range + margin {
                return Passage::Hidden;
            } else if reached.is_finite() {
                passage = Passage::Echo;
            }
        }
        passage
    }

    /// The start, direction and length of rays, `angle` apart, that cover the space which the beams have crossed.
    pub(super) fn crossed(&self, angle: f64) -> impl Iterator<Item = (Point, Point, f64)> {
        let (stride, last) = (angle / self.spacing(), self.ranges.len().saturating_sub(1));
        let count =
            if self.to_plane.is_some() && last > 0 { (last as f64 / stride).min(TAU / angle) + 1.0 } else { 0.0 };
        let reached = move |beam: usize| Some(self.ranges[beam.min(last)]).filter(|&range| range != 0.0);
        self.rays(stride).take(count as usize).enumerate().filter_map(move |(ray, (eye, direction))| {
            let before = (ray as f64 * stride) as usize;
            let [a, b] = [before, before + 1].map(|beam| reached(beam).unwrap_or(f32::INFINITY));
            let length = f64::from(a.min(b));
            (!length.is_nan()).then(|| (eye, direction, length.min(self.farthest)))
        })
    }
}
