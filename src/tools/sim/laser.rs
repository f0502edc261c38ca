//! A planar laser scanner. Each beam is cast from where the scanner truly was at that beam's moment.

use std::collections::VecDeque;

use super::base::{Base, INSTANT};
use super::noise::{Noise, Stream};
use super::scanner::LaserModel;
use super::scene::Scene;
use crate::geometry::{Point, Pose};
use crate::io::inputs::Time;
use crate::io::inputs::msg::{Header, LaserScan};

#[derive(Clone, Debug)]
pub(crate) struct Laser {
    model: LaserModel,
    pub frame: String,
    noise: Noise,
    /// How many scans are complete, and the ranges so far of the next.
    scans: u64,
    ranges: Vec<f32>,
    /// Complete scans, each with the time of its delivery.
    under_way: VecDeque<(f64, LaserScan)>,
}

impl Laser {
    pub(super) fn new(model: LaserModel, index: usize, seed: u64) -> Self {
        let (frame, noise) = (format!("laser_{index}"), Noise::new(seed, Stream::Laser(index)));
        Self { model, frame, noise, scans: 0, ranges: Vec::new(), under_way: VecDeque::new() }
    }

    pub fn mount(&self) -> Pose {
        self.model.mount
    }

    /// Casts the beams whose moments fall in the step that `base` has just made.
    pub fn note_step(&mut self, base: &Base, scene: &Scene) {
        let (model, now, mut discs) = (self.model, base.time(), None);
        loop {
            let (start, beam) = (model.phase + self.scans as f64 / model.rate, self.ranges.len());
            let moment = start + beam as f64 * model.time_increment();
            if moment > now + INSTANT {
                return;
            }
            let eye = base.pose.advanced(base.velocity, moment - now).compose(&model.mount);
            let discs = discs.get_or_insert_with(|| scene.walkers_in_sight(eye.position(), model.range, now));
            let (sin, cos) = (eye.yaw + model.angle(beam)).sin_cos();
            let range = self.reading(scene.cast(eye.position(), Point::new(cos, sin), model.range, discs));
            self.ranges.push(range);
            if self.ranges.len() == model.beams {
                let scan = self.complete_scan(start);
                self.under_way.push_back((moment + model.lateness, scan));
            }
        }
    }

    /// The next scan that has arrived by `time`. Its stamp is the moment of its first beam.
    pub fn delivered(&mut self, time: f64) -> Option<LaserScan> {
        self.under_way.front().filter(|(due, _)| *due <= time + INSTANT)?;
        self.under_way.pop_front().map(|(_, scan)| scan)
    }

    /// As REP 117 has it, +∞ is no return and -∞ is one too near to measure.
    fn reading(&mut self, hit: Option<f64>) -> f32 {
        let Some(distance) = hit.filter(|_| self.noise.uniform() >= self.model.dropout) else { return f32::INFINITY };
        match distance + self.noise.gaussian(self.model.noise) {
            range if range < self.model.min_range => f32::NEG_INFINITY,
            range if range > self.model.range => f32::INFINITY,
            range => range as f32,
        }
    }

    fn complete_scan(&mut self, start: f64) -> LaserScan {
        let model = &self.model;
        self.scans += 1;
        LaserScan {
            // A stamp of zero would count as unset.
            header: Header::new(Time::ZERO.after(start).max(Time(1)), &self.frame),
            angle_min: model.angle(0) as f32,
            angle_max: model.angle(model.beams - 1) as f32,
            angle_increment: model.angle_increment() as f32,
            time_increment: model.time_increment() as f32,
            scan_time: model.rate.recip() as f32,
            range_min: model.min_range as f32,
            range_max: model.range as f32,
            ranges: std::mem::take(&mut self.ranges),
            intensities: Vec::new(),
        }
    }
}
