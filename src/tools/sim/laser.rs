//! A laser scanner, a 3D lidar or a depth camera. Each beam is cast from where the scanner truly was at that beam's moment.

use std::collections::VecDeque;
use std::f64::consts::TAU;

use super::base::{Base, INSTANT};
use super::noise::{Noise, Stream};
use super::scanner::LaserModel;
use super::scene::Scene;
use crate::geometry::Point;
use crate::io::inputs::msg::{Header, LaserScan, PointCloud2, TfMessage};
use crate::io::inputs::{Message, Time};

/// To a sensor with rings, all that stands in a course is this tall, m.
const TALL: f64 = 1.8;

#[derive(Clone, Debug)]
pub(crate) struct Laser {
    model: LaserModel,
    pub frame: String,
    noise: Noise,
    /// How many scans are complete, and the ranges so far of the next.
    scans: u64,
    ranges: Vec<f32>,
    points: Vec<[f32; 3]>,
    /// Complete scans, each with the time of its delivery.
    under_way: VecDeque<(f64, Message)>,
}

impl Laser {
    pub(super) fn new(model: LaserModel, index: usize, seed: u64) -> Self {
        let (frame, noise) = (format!("laser_{index}"), Noise::new(seed, Stream::Laser(index)));
        Self { model, frame, noise, scans: 0, ranges: Vec::new(), points: Vec::new(), under_way: VecDeque::new() }
    }

    /// Where it is on a robot whose frame is `base_frame`.
    pub fn mount(&self, base_frame: &str) -> TfMessage {
        let mut message = TfMessage::new(Time::ZERO, base_frame, &self.frame, self.model.mount);
        let transform = &mut message.transforms[0].transform;
        transform.position[2] = self.model.height;
        if self.model.upside_down {
            let [_, _, sin, cos] = transform.orientation;
            transform.orientation = [cos, sin, 0.0, 0.0];
        }
        message
    }

    /// Casts the beams whose moments fall in the step that `base` has just made.
    pub fn note_step(&mut self, base: &Base, scene: &Scene) {
        let (now, mut discs) = (base.time(), None);
        loop {
            let (model, taken) = (&self.model, self.ranges.len());
            let start = model.phase + self.scans as f64 / model.rate;
            let moment = start + taken as f64 * model.time_increment();
            if moment > now + INSTANT {
                return;
            }
            let robot = base.pose.advanced(base.velocity, moment - now);
            let (eye, angle) = (
                robot.compose(&model.mount),
                model.angle(if model.backwards { model.beams - 1 - taken } else { taken }),
            );
            let discs = discs.get_or_insert_with(|| scene.walkers_in_sight(eye.position(), model.range, now));
            let walkers = discs.len();
            discs.extend(model.posts.iter().map(|&(centre, radius)| (robot.frame().to_world(centre), radius)));
            let (sin, cos) = (eye.yaw + if model.upside_down { -angle } else { angle }).sin_cos();
            let hit = scene.cast(eye.position(), Point::new(cos, sin), model.range, discs);
            discs.truncate(walkers);
            let is_masked =
                |([from, to], _): &([f64; 2], f32)| (angle - from).rem_euclid(TAU) < (to - from).rem_euclid(TAU);
            let range = match (model.masked.filter(is_masked), model.rings) {
                (Some((_, filler)), _) => filler,
                (None, None) => self.reading(hit),
                (None, Some(rings)) => {
                    self.add_column(angle, hit, rings);
                    0.0
                }
            };
            self.ranges.push(range);
            if self.ranges.len() == self.model.beams {
                let message = self.complete(start);
                self.under_way.push_back((moment + self.model.lateness, message));
            }
        }
    }

    /// The next scan or cloud that has arrived by `time`. Its stamp is the moment of its first beam.
    pub fn delivered(&mut self, time: f64) -> Option<Message> {
        self.under_way.front().filter(|(due, _)| *due <= time + INSTANT)?;
        self.under_way.pop_front().map(|(_, message)| message)
    }

    fn reading(&mut self, hit: Option<f64>) -> f32 {
        let Some(distance) = hit.filter(|_| self.noise.uniform() >= self.model.dropout) else {
            return self.model.no_echo;
        };
        match distance + self.noise.gaussian(self.model.noise) {
            range if range < self.model.min_range => self.model.too_near,
            range if range > self.model.range => self.model.no_echo,
            range => range as f32,
        }
    }

    /// Adds the points of all rings at `angle`, where a level beam has this `hit`. The lower ones meet the floor first.
    fn add_column(&mut self, angle: f64, hit: Option<f64>, ([lowest, highest], count): ([f64; 2], usize)) {
        let ((y, x), height) = (angle.sin_cos(), self.model.height);
        for ring in 0..count {
            let slope = (lowest + (highest - lowest) * ring as f64 / (count - 1) as f64).tan();
            let wall = hit.filter(|range| (0.0..TALL).contains(&(height + range * slope)));
            let range = f64::from(self.reading(wall.or((slope < 0.0).then(|| height / -slope))));
            let range = if range > self.model.range { f64::NAN } else { range };
            self.points
                .push([x, y, if self.model.upside_down { -slope } else { slope }].map(|part| (part * range) as f32));
        }
    }

    fn complete(&mut self, start: f64) -> Message {
        let (model, mut ranges) = (&self.model, std::mem::take(&mut self.ranges));
        self.scans += 1;
        // A stamp of zero would count as unset.
        let header = Header::new(Time::ZERO.after(start).max(Time(1)), &self.frame);
        if model.rings.is_some() {
            return Message::Cloud(PointCloud2::new(header, &std::mem::take(&mut self.points)));
        } else if model.backwards {
            ranges.reverse();
        }
        Message::Scan(LaserScan {
            header,
            angle_min: model.angle(0) as f32,
            angle_max: model.angle(model.beams - 1) as f32,
            angle_increment: model.angle_increment() as f32,
            time_increment: model.time_increment() as f32,
            scan_time: model.rate.recip() as f32,
            range_min: model.min_range as f32,
            range_max: model.range as f32,
            ranges,
            intensities: Vec::new(),
        })
    }
}
