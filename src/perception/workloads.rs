//! The tracker's work in a crowd, ready to repeat, for benches/core.rs.

use std::f64::consts::TAU;
use std::sync::Arc;

use nalgebra::Isometry3;

use super::{Beams, Mount, Scan, Sensor, Tracker};
use crate::geometry::{Point, Pose, Shape};

/// Everybody walks round a circle of this radius, m, in this many scans of this period, s.
const CIRCLE: f64 = 0.45;
const SCANS: usize = 80;
const PERIOD: f64 = 0.05;
/// The laser has this many beams for each person, so that as many fall on a leg in any crowd.
const BEAMS_EACH: usize = 36;
const LEG: f64 = 0.06;

/// A full turn of a laser among `people`, who stand about as closely together however many they are.
fn scan(people: usize, number: usize) -> Scan {
    let mut ranges = vec![f32::INFINITY; people * BEAMS_EACH];
    let (count, step) = (ranges.len() as i64, TAU / ranges.len() as f64);
    let direction = |angle: f64| Pose::new(0.0, 0.0, angle).frame().ahead;
    for person in (0..people).map(|person| person as f64) {
        // A sunflower's spiral spreads them evenly.
        let home = direction(person * 2.4) * 0.78 * (person + 3.0).sqrt();
        for side in [-0.09, 0.09] {
            let leg: Point = home + direction(person + TAU * number as f64 / SCANS as f64) * (CIRCLE + side);
            let (bearing, half) = (leg.y.atan2(leg.x), (LEG / leg.norm()).asin());
            for beam in ((bearing - half) / step).ceil() as i64..=((bearing + half) / step).floor() as i64 {
                let range = &mut ranges[beam.rem_euclid(count) as usize];
                *range = range.min((leg.norm() - LEG) as f32);
            }
        }
    }
    let here = Isometry3::identity();
    let beams = Beams { first: 0.0, step, nearest: 0.05, farthest: 20.0, ranges: &ranges };
    let mount = Mount { on_robot: here, start: here, end: here, late: None };
    Sensor::new(0, Default::default()).read_scan(0.0, &beams, &mount, &Shape::circle(0.1))
}

/// Each call tracks the next scan of a crowd of `people`, and gives how many of them it has as obstacles.
pub(crate) fn tracking(people: usize) -> impl FnMut() -> usize {
    let mut scans: Vec<_> = (0..SCANS).map(|number| Arc::new(scan(people, number))).collect();
    let (mut tracker, mut cycle) = (Tracker::default(), 0);
    move || {
        cycle += 1;
        let (scan, time) = (&mut scans[cycle % SCANS], cycle as f64 * PERIOD);
        Arc::make_mut(scan).time = time;
        tracker.take_scan(scan);
        tracker.obstacles(&[], time).len()
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_benchmarks_crowds_are_tracked() {
        for people in [20, 200] {
            let tracked = std::iter::repeat_with(super::tracking(people)).nth(100).unwrap();
            // Some hide behind others.
            assert!((people * 8 / 10..=people * 11 / 10).contains(&tracked), "{tracked} of {people}");
        }
    }
}
