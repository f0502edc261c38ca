//! The lasers, 3D lidars and depth cameras, told apart by topic and frame, and their messages until these can be placed.

use std::collections::VecDeque;
use std::sync::Arc;

use nalgebra::Translation3;

use super::freshness::{Arrival, Freshness};
use super::locate::{Locator, or_else};
use super::msg::{Header, LaserScan, PointCloud2, frame_name, planar};
use super::{Time, Wait};
use crate::error::{InputError, require};
use crate::geometry::{Point, Shape};
use crate::params::table::inputs::Inputs;
use crate::perception::{Beams, Mount, Scan, Sensor};

pub(super) const MOST_SENSORS: usize = 16;
/// Messages wait for the next cycle, by when their TF has come. More than this many for each sensor push out the oldest.
const MOST_WAITING: usize = 8;
/// No sweep takes longer than this, s. A `time_increment` that says so is wrong, and is not used.
const LONGEST_SWEEP: f64 = 1.0;
/// No robot is this fast, m/s. A sweep in which the odometry was reset would be smeared along the jump.
const FASTEST: f64 = 50.0;
/// Odometry that runs ahead by less than this, s, does a scan no harm.
const LEAST_DELAY: f64 = 0.1;

/// A message of a sensor.
#[derive(Debug)]
pub(super) enum Sweep {
    Scan(LaserScan),
    Cloud(PointCloud2),
}

#[derive(Debug)]
struct Source {
    number: usize,
    /// Empty if the shell did not name it.
    topic: String,
    frame: String,
    is_cloud: bool,
    freshness: Freshness,
    model: Sensor,
    /// From where its last message saw. It has none until TF has placed one.
    eye: Option<Point>,
}

#[derive(Debug, Default)]
pub(super) struct Sensors {
    all: Vec<Source>,
    numbered: usize,
    /// Each with the number of its source.
    waiting: VecDeque<(usize, Time, Sweep)>,
}

fn beams(scan: &LaserScan) -> Beams<'_> {
    let [first, step, nearest, farthest] =
        [scan.angle_min, scan.angle_increment, scan.range_min, scan.range_max].map(f64::from);
    Beams { first, step, nearest, farthest, ranges: &scan.ranges }
}

impl Sweep {
    fn checked_header(&self) -> Result<&Header, InputError> {
        match self {
            Self::Scan(scan) => beams(scan).check().map(|()| &scan.header),
            Self::Cloud(cloud) => cloud.layout().map(|_| &cloud.header),
        }
    }

    /// From its first beam to its last, in seconds. It is zero for a cloud, and where it cannot be believed.
    fn duration(&self) -> f64 {
        let Self::Scan(scan) = self else { return 0.0 };
        let lasts = f64::from(scan.time_increment) * (scan.ranges.len() - 1) as f64;
        if lasts.abs() <= LONGEST_SWEEP { lasts } else { 0.0 }
    }
}

impl Source {
    fn kind(&self) -> &'static str {
        if self.is_cloud { "cloud" } else { "scan" }
    }

    /// What people call it.
    fn name(&self) -> String {
        let on = if self.topic.is_empty() { String::new() } else { format!(" on {}", self.topic) };
        format!("the {} of '{}'{on}", self.kind(), self.frame)
    }

    /// Reads its message of `time` into `frame`.
    fn place(
        &mut self,
        sweep: &Sweep,
        time: Time,
        (locator, frame, now): (&Locator, &str, Time),
        body: &Shape,
    ) -> Result<Scan, Wait> {
        let (base, floor) = (locator.base(), Translation3::new(0.0, 0.0, locator.base_height()));
        let locate = |target, source, time| locator.locate(target, source, time, now).map(|found| found.transform);
        let source = or_else(&self.frame, base);
        let lasts = sweep.duration();
        // No beam lies in the future. Some drivers stamp a scan when they publish it, and not with its first beam.
        let time = time.min(now.after(-lasts.max(0.0)));
        match sweep {
            Sweep::Scan(scan) => {
                let start = locate(frame, source, time)?;
                let end = if lasts == 0.0 { start } else { locate(frame, source, time.after(lasts))? };
                let has_jumped = (end.translation.vector - start.translation.vector).norm() > FASTEST * lasts.abs();
                let end = if has_jumped { start } else { end };
                let late = |after: f64| locate(frame, source, time.after(after - locator.base_delay));
                let late = if locator.base_delay > LEAST_DELAY { Some([late(0.0)?, late(lasts)?]) } else { None };
                let mount = Mount { on_robot: floor * locate(base, source, time)?, start, end, late };
                self.eye = Some(start.translation.vector.xy());
                Ok(self.model.read_scan(time.after(lasts / 2.0).seconds(), &beams(scan), &mount, body))
            }
            Sweep::Cloud(cloud) => {
                let seen_from = if locator.is_of_the_world(source) { base } else { source };
                let seen_from = or_else(frame_name(&self.model.settings.sensor_frame), seen_from);
                let (robot, placed) = (planar(&locate(frame, base, time)?), floor * locate(base, source, time)?);
                let eye = (floor * locate(base, seen_from, time)?).translation.vector;
                let points = |take: &mut dyn FnMut(&[[f32; 3]])| {
                    cloud.layout().iter().for_each(|layout| cloud.read(layout, take))
                };
                self.eye = Some(robot.frame().to_world(eye.xy()));
                Ok(self.model.read_cloud(time.seconds(), &points, (&placed, eye), &robot, body))
            }
        }
    }
}

impl Sensors {
    /// Takes a message that comes on `topic`. It need be in order only among those of its own sensor.
    pub fn take(&mut self, arrival: Arrival, topic: &str, sweep: Sweep, params: &Inputs) -> Result<(), InputError> {
        let (header, is_cloud) = (sweep.checked_header()?, matches!(sweep, Sweep::Cloud(_)));
        let is_it = |it: &Source| it.frame == header.frame() && it.topic == topic && it.is_cloud == is_cloud;
        let index = self.all.iter().position(is_it).unwrap_or(self.all.len());
        if index == self.all.len() {
            require(index < MOST_SENSORS, || format!("it is from one sensor more than the limit of {MOST_SENSORS}"))?;
            self.all.push(Source {
                number: self.numbered,
                topic: topic.into(),
                frame: header.frame().into(),
                is_cloud,
                freshness: Freshness::default(),
                model: Sensor::new(self.numbered, params.of_sensor(topic, is_cloud)),
                eye: None,
            });
            self.numbered += 1;
        }
        let source = &mut self.all[index];
        let time = source.freshness.date(header.stamp, arrival)?;
        source.freshness.accept(time, arrival.now);
        self.waiting.push_back((source.number, time, sweep));
        if self.waiting.len() > MOST_WAITING * self.all.len() {
            self.waiting.pop_front();
            // A frame that was never placed is no sensor that the robot has come to rely on.
            self.all.retain(|source| source.eye.is_some() || self.waiting.iter().any(|it| it.0 == source.number));
        }
        Ok(())
    }

    pub fn set_params(&mut self, params: &Inputs) {
        self.all.iter_mut().for_each(|source| source.model.settings = params.of_sensor(&source.topic, source.is_cloud));
    }

    /// What is wrong, in words, if nothing has come on one of the `expected` topics, or a sensor is stale.
    pub fn fault(&self, expected: &[String], now: Time, params: &Inputs) -> Option<String> {
        let missing = expected.iter().find(|topic| self.all.iter().all(|source| source.topic != **topic));
        if let Some(topic) = missing {
            return Some(format!(
                "waiting for the {} on {topic}",
                if params.cloud_topics.contains(topic) { "cloud" } else { "scan" }
            ));
        } else if self.all.is_empty() {
            return Some(format!("waiting for the {}", if params.scan_topics.is_empty() { "cloud" } else { "scan" }));
        }
        self.all.iter().find_map(|source| {
            let how = source.freshness.staleness(now, params.scan_timeout, "scan_timeout")?;
            Some(if self.all.len() == 1 && !source.is_cloud {
                format!("the scan {how}")
            } else {
                format!("{} {how}", source.name())
            })
        })
    }

    pub fn notices(&mut self) -> Vec<String> {
        let of = |source: &mut Source| {
            source.model.findings().iter().map(|it| format!("{} {it}", source.name())).collect::<Vec<_>>()
        };
        self.all.iter_mut().flat_map(of).collect()
    }

    /// Whether a sensor that could be placed has measured within `period` before `now`.
    pub fn is_any_fresh(&self, now: Time, period: f64) -> bool {
        let placed = self.all.iter().filter(|source| source.eye.is_some());
        placed.filter_map(|source| source.freshness.measured()).any(|measured| now.since(measured) <= period)
    }

    #[cfg(any(feature = "ros", test))]
    pub fn is_any_dated_by_arrival(&self) -> bool {
        self.all.iter().any(|source| source.freshness.is_dated_by_arrival())
    }

    pub fn has_scans(&self) -> bool {
        !self.waiting.is_empty()
    }

    pub fn drop_next(&mut self) {
        self.waiting.pop_front();
    }

    /// From where, and how far, the sensor with the longest range last saw.
    pub fn longest_sight(&self) -> Option<(Point, f64)> {
        self.all
            .iter()
            .filter_map(|source| Some((source.eye?, source.model.reach())))
            .max_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// The oldest message that waits, placed in `frame`, with its sensor. `body` is the robot's outline.
    ///
    /// One that cannot be placed stays until TF comes or newer ones push it out.
    pub fn place_next(
        &mut self,
        locator: &Locator,
        frame: &str,
        now: Time,
        body: &Shape,
    ) -> Result<Option<(&Sensor, Arc<Scan>)>, Wait> {
        let Some((number, time, sweep)) = self.waiting.front() else { return Ok(None) };
        let source = self
            .all
            .iter_mut()
            .find(|source| source.number == *number)
            .expect("a source is kept while it has messages");
        let scan = source.place(sweep, *time, (locator, frame, locator.latest(now)), body);
        let scan = scan.map_err(|wait| Wait { words: format!("{wait}, to place {}", source.name()), ..wait })?;
        self.waiting.pop_front();
        Ok(Some((&source.model, Arc::new(scan))))
    }
}
