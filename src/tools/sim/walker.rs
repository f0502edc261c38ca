//! A round obstacle that walks a path and gives way to nobody.

use std::f64::consts::TAU;

use crate::geometry::{Point, Polyline, left_of};

/// A leg's radius, its distance from the middle, and how far it swings, in radii of the walker. It stays inside the disc.
const LEG: [f64; 3] = [0.24, 0.4, 0.64];
/// The distance walked in two steps, m.
const STRIDE: f64 = 1.4;
/// A walker that is not in the world is this far off along both axes, which is beyond any map or sensor, m.
const OUT_OF_THE_WORLD: f64 = 1e6;

/// A centre and a radius.
pub(super) type Disc = (Point, f64);

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Walker {
    /// It stands at the first point until it sets off, and stays at the last.
    pub path: Polyline,
    /// When it is at which point. If there are any, they count in place of `speed` and `wait`, and it is in the world
    /// only from the first time to the last.
    pub timetable: Vec<(f64, Point)>,
    pub radius: f64,
    pub speed: f64,
    /// When it sets off, s.
    pub wait: f64,
    /// The controller is told its shape and velocity, as on the `obstacles` topic.
    pub tracked: bool,
    /// It occupies cells of the costmap.
    pub in_costmap: bool,
    /// A laser sees two legs in place of the disc.
    pub legs: bool,
}

impl Walker {
    pub fn position(&self, time: f64) -> Point {
        let (Some(first), Some(last)) = (self.timetable.first(), self.timetable.last()) else {
            return self.path.at((time - self.wait) * self.speed);
        };
        if (first.0..=last.0).contains(&time) { self.timed(time).0 } else { first.1.add_scalar(OUT_OF_THE_WORLD) }
    }

    /// Its position and velocity on the leg of its timetable that is nearest to `time`.
    fn timed(&self, time: f64) -> (Point, Point) {
        let next = self.timetable.partition_point(|(at, _)| *at <= time).clamp(1, self.timetable.len() - 1);
        let [(left, from), (arrives, to)] = [self.timetable[next - 1], self.timetable[next]];
        let velocity = (to - from) / (arrives - left);
        (from + velocity * (time - left), velocity)
    }

    pub fn velocity(&self, time: f64) -> Point {
        const MOMENT: f64 = 1e-3;
        if !self.timetable.is_empty() {
            return self.timed(time).1;
        }
        (self.position(time + MOMENT) - self.position(time)) / MOMENT
    }

    /// What a laser sees of it.
    pub fn discs(&self, time: f64) -> impl Iterator<Item = Disc> + use<> {
        const GLANCE: f64 = 0.05;
        let walked = ((time - self.wait) * self.speed).clamp(0.0, self.path.length());
        let ahead = self.path.at(walked + GLANCE) - self.path.at(walked - GLANCE);
        let ahead = ahead.try_normalize(0.0).unwrap_or(Point::x());
        let (centre, [leg, aside, swing]) = (self.position(time), LEG.map(|share| share * self.radius));
        let offset = left_of(ahead) * aside + ahead * swing * (TAU * walked / STRIDE).sin();
        let discs = if self.legs {
            [Some((centre + offset, leg)), Some((centre - offset, leg))]
        } else {
            [Some((centre, self.radius)), None]
        };
        discs.into_iter().flatten()
    }
}
