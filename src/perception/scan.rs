//! One sweep of a sensor, read and placed in the world.

use std::f64::consts::TAU;

use super::beams::Reading;
use super::deskew::Fan;
use crate::geometry::{Frame, Point};

/// Where a beam met an obstacle.
#[derive(Clone, Copy, Debug)]
pub(super) struct Hit {
    pub point: Point,
    pub range: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct Scan {
    /// The middle of the sweep, in seconds.
    pub(super) time: f64,
    /// The number of its sensor.
    pub(super) sensor: usize,
    /// In the order of the beams.
    pub(super) hits: Vec<Hit>,
    pub(super) fan: Fan,
    /// It says nothing of what is nearer than this.
    nearest: f64,
    /// What each beam says, and up to what range.
    readings: Vec<(Reading, f32)>,
}

impl Scan {
    pub(super) fn new(time: f64, sensor: usize, fan: Fan, nearest: f64, readings: Vec<(Reading, f32)>) -> Self {
        let mut hits = Vec::with_capacity(readings.len());
        for (&(reading, range), (eye, direction)) in readings.iter().zip(fan.rays(1.0)) {
            if reading == Reading::Hit {
                hits.push(Hit { point: eye + direction * f64::from(range), range: range.into() });
            }
        }
        Self { time, sensor, hits, fan, nearest, readings }
    }

    pub(crate) fn readings(&self) -> &[(Reading, f32)] {
        &self.readings
    }

    fn is_full_circle(&self) -> bool {
        (self.readings.len() as f64 + 1.5) * self.fan.spacing() >= TAU
    }

    /// Whether `point` lies within its sweep, whatever the beams there say.
    pub fn sweeps(&self, point: Point) -> bool {
        self.fan
            .locate(point)
            .is_some_and(|(beam, _)| self.is_full_circle() || beam <= self.readings.len() as f64 - 1.0)
    }

    /// Moves it with the frame that it is given in.
    pub(super) fn shift(&mut self, by: &Frame) {
        self.fan.shift(by);
        self.hits.iter_mut().for_each(|hit| hit.point = by.to_world(hit.point));
    }

    /// What the beams say of the disc of `margin` round `point`. The two that enclose the disc count too.
    ///
    /// It is [`Reading::Blocked`] unless all of them pass, and [`Reading::Clear`] if they have an echo from beyond.
    pub(super) fn passage(&self, point: Point, margin: f64) -> Reading {
        let Some((beam, range)) = self.fan.locate(point) else { return Reading::Blocked };
        let (count, spacing) = (self.readings.len(), self.fan.spacing());
        let half = margin / (range * spacing);
        let (low, high) = ((beam - half).floor(), (beam + half).ceil());
        let is_swept = self.is_full_circle() || (low >= 0.0 && high < count as f64);
        if !(is_swept && range >= self.nearest + margin && half <= count as f64) {
            return Reading::Blocked;
        }
        let (first, mut has_echo) = ((low as i64).rem_euclid(count as i64) as usize, false);
        for &(reading, reached) in self.readings[first..].iter().chain(&self.readings).take((high - low) as usize + 1) {
            if reading == Reading::Blocked || f64::from(reached) <= range + margin {
                return Reading::Blocked;
            }
            has_echo |= reading >= Reading::Clear;
        }
        match self.readings[(beam + 0.5) as usize % count].0 {
            own if own == Reading::Mute || !has_echo => own,
            _ => Reading::Clear,
        }
    }

    /// The start, direction and length of rays, `angle` apart, that cover the space of the beams which say `least` or more.
    pub(super) fn crossed(&self, angle: f64, least: Reading) -> impl Iterator<Item = (Point, Point, f64)> {
        let (stride, last) = (angle / self.fan.spacing(), self.readings.len().saturating_sub(1));
        let span = if self.is_full_circle() { TAU } else { last as f64 * self.fan.spacing() };
        let count = if self.fan.is_level() && last > 0 { span / angle + 1.0 } else { 0.0 };
        self.fan.rays(stride).take(count as usize).enumerate().filter_map(move |(ray, (eye, direction))| {
            let before = (ray as f64 * stride) as usize;
            let [a, b] = [before, before + 1].map(|beam| self.readings[beam.min(last)]);
            // One beam that has failed leaves no gap.
            let reached = |(reading, range): (Reading, f32)| (reading >= least).then_some(range);
            let length = reached(a).into_iter().chain(reached(b)).reduce(f32::min)?;
            Some((eye, direction, length.into()))
        })
    }
}
