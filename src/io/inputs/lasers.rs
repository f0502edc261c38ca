//! The lasers, told apart by their frames, and their scans until these can be placed.

use std::collections::VecDeque;

use super::freshness::Freshness;
use super::locate::{Locator, or_else};
use super::msg::{LaserScan, planar};
use super::{Time, Wait};
use crate::error::{InputError, require};
use crate::geometry::{Point, Shape};
use crate::perception::{Beams, Mount, Scan};

pub(super) const MOST_BEAMS: usize = 100_000;
pub(super) const MOST_LASERS: usize = 16;
/// Scans wait for the next cycle, by when their TF has come. More than this many for each laser push out the oldest.
const MOST_WAITING: usize = 8;
/// No sweep takes longer than this, s. A `time_increment` that says so is wrong, and is not used.
const LONGEST_SWEEP: f64 = 1.0;
/// No range under this is a measurement, m.
const LEAST_RANGE: f64 = 1e-3;

#[derive(Debug)]
struct Laser {
    number: usize,
    frame: String,
    freshness: Freshness,
    /// From where, and how far, its last scan saw. It has none until TF has placed one.
    sight: Option<(Point, f64)>,
}

#[derive(Debug, Default)]
pub(super) struct Lasers {
    all: Vec<Laser>,
    numbered: usize,
    /// Each with the number of its laser.
    waiting: VecDeque<(usize, Time, LaserScan)>,
}

fn check(scan: &LaserScan) -> Result<(), InputError> {
    let LaserScan { angle_min, angle_increment, range_min, range_max, ranges, .. } = scan;
    require(ranges.len() <= MOST_BEAMS, || format!("it has {} beams, over the limit of {MOST_BEAMS}", ranges.len()))?;
    require(angle_min.is_finite() && angle_increment.is_finite(), || "its angles are not finite".into())?;
    require(*angle_increment != 0.0 || ranges.len() < 2, || "its angle_increment is zero".into())?;
    require(range_min.is_finite() && range_min.max(0.0) < *range_max, || {
        format!("its ranges are said to run from {range_min} to {range_max}")
    })?;
    require(ranges.iter().any(|range| range >= range_min && *range > 0.0), || "it holds no valid range".into())
}

impl Lasers {
    /// Takes a scan that arrives `now`. It need be in order only among those of its own frame.
    pub fn take(&mut self, now: Time, scan: LaserScan) -> Result<(), InputError> {
        check(&scan)?;
        let frame = scan.header.frame();
        let index = self.all.iter().position(|laser| laser.frame == frame).unwrap_or(self.all.len());
        if index == self.all.len() {
            require(index < MOST_LASERS, || format!("it is from one laser more than the limit of {MOST_LASERS}"))?;
            self.all.push(Laser {
                number: self.numbered,
                frame: frame.into(),
                freshness: Freshness::default(),
                sight: None,
            });
            self.numbered += 1;
        }
        let laser = &mut self.all[index];
        let time = laser.freshness.date(scan.header.stamp, now)?;
        laser.freshness.accept(time, now);
        self.waiting.push_back((laser.number, time, scan));
        if self.waiting.len() > MOST_WAITING * self.all.len() {
            self.waiting.pop_front();
            // A frame that was never placed is no laser that the robot has come to rely on.
            self.all.retain(|laser| laser.sight.is_some() || self.waiting.iter().any(|scan| scan.0 == laser.number));
        }
        Ok(())
    }

    /// What is wrong, in words, if fewer than `expected` lasers have been heard or one of them is stale.
    pub fn fault(&self, expected: usize, now: Time, timeout: f64) -> Option<String> {
        match self.all.as_slice() {
            [] => Some("waiting for the scan".into()),
            all if all.len() < expected => {
                let heard: Vec<_> = all.iter().map(|laser| format!("'{}'", laser.frame)).collect();
                let heard = heard.join(" and ");
                Some(format!("waiting for scans in {expected} frames, one for each of scan_topics: only {heard} came"))
            }
            all => all.iter().find_map(|laser| {
                let how = laser.freshness.staleness(now, timeout, "scan_timeout")?;
                Some(if all.len() == 1 {
                    format!("the scan {how}")
                } else {
                    format!("the scan of '{}' {how}", laser.frame)
                })
            }),
        }
    }

    /// Whether a laser that could be placed has measured within `period` before `now`.
    pub fn is_any_fresh(&self, now: Time, period: f64) -> bool {
        let placed = self.all.iter().filter(|laser| laser.sight.is_some());
        placed.filter_map(|laser| laser.freshness.measured()).any(|measured| now.since(measured) <= period)
    }

    #[cfg(any(feature = "ros", test))]
    pub fn is_any_dated_by_arrival(&self) -> bool {
        self.all.iter().any(|laser| laser.freshness.is_dated_by_arrival())
    }

    pub fn has_scans(&self) -> bool {
        !self.waiting.is_empty()
    }

    pub fn drop_next(&mut self) {
        self.waiting.pop_front();
    }

    /// From where, and how far, the laser with the longest range last saw.
    pub fn longest_sight(&self) -> Option<(Point, f64)> {
        self.all.iter().filter_map(|laser| laser.sight).max_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// The oldest scan that waits, placed in `frame`. Returns nearer than `min_range` are the robot's `body`.
    ///
    /// A scan that cannot be placed stays until TF comes or newer scans push it out.
    pub fn place_next(
        &mut self,
        locator: &Locator,
        frame: &str,
        now: Time,
        body: &Shape,
        min_range: f64,
    ) -> Result<Option<Scan>, Wait> {
        let Some(&(laser, time, ref scan)) = self.waiting.front() else { return Ok(None) };
        let locate = |source, time| locator.locate(frame, source, time, now).map(|found| found.transform);
        let sweep = f64::from(scan.time_increment) * (scan.ranges.len() - 1) as f64;
        let sweep = if sweep.abs() <= LONGEST_SWEEP { sweep } else { 0.0 };
        let source = or_else(scan.header.frame(), locator.base());
        let (start, robot) = (locate(source, time)?, locate(locator.base(), time)?);
        let end = if sweep == 0.0 { start } else { locate(source, time.after(sweep))? };
        let beams = Beams {
            first: scan.angle_min.into(),
            step: scan.angle_increment.into(),
            nearest: f64::from(scan.range_min).max(min_range).max(LEAST_RANGE),
            farthest: scan.range_max.into(),
            ranges: &scan.ranges,
        };
        let (mount, robot) =
            (Mount { laser, height: robot.inv_mul(&start).translation.z, start, end }, planar(&robot).frame());
        let middle = time.after(sweep / 2.0).min(now).seconds();
        let placed = Scan::new(middle, &beams, &mount, |point| body.distance(robot.to_local(point)) <= 0.0);
        if let Some(laser) = self.all.iter_mut().find(|known| known.number == laser) {
            laser.sight = Some((start.translation.vector.xy(), beams.farthest));
        }
        self.drop_next();
        Ok(Some(placed))
    }
}
