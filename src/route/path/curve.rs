//! The way to drive in one gear.

use std::f64::consts::PI;

use crate::geometry::{Point, Polyline, Pose, wrap};
use crate::route::Request;

/// What lies at the end of a path.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum End {
    /// The plan goes on.
    #[default]
    Through,
    Goal,
    Cusp,
    /// The plan goes on, but the robot cannot.
    Blockage,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Path {
    pub line: Polyline,
    /// The direction of travel and the robot's heading at each point, neither wrapped.
    pub directions: Vec<f64>,
    pub yaws: Vec<f64>,
    pub reverse: bool,
    /// Whether the headings have nothing to do with the directions, as a holonomic base's need not.
    pub slides: bool,
    /// How far from it the robot may be, and whether it is only a guide for a planner.
    pub bound: f64,
    pub is_guide: bool,
    /// The station that is nearest to the robot, and the one at which the path ends for it.
    pub here: f64,
    pub until: f64,
    /// What lies there, and how much further the robot may go before it must be at rest.
    pub end: End,
    pub beyond: f64,
}

impl Path {
    pub const USUAL_POINTS: usize = 1024;

    pub fn new() -> Self {
        let [directions, yaws] = [Self::USUAL_POINTS; 2].map(Vec::with_capacity);
        Self { line: Polyline::with_capacity(Self::USUAL_POINTS), directions, yaws, ..Self::default() }
    }

    /// Makes it a guide along its line, which begins at the robot.
    pub fn guide(&mut self, request: &Request, end: End, beyond: f64) {
        (self.here, self.until, self.end, self.beyond) = (0.0, self.line.length(), end, beyond);
        (self.bound, self.is_guide) = (request.mode.shortcut, true);
        self.orient();
    }

    /// Finds the directions of its line, and faces along them in its gear. Those of a guide are taken over a longer
    /// chord, since a planner smooths its kinks.
    pub fn orient(&mut self) {
        let (points, span) = (self.line.points(), 1 + usize::from(self.is_guide));
        let chord = |i: usize| points[(i + span).min(points.len() - 1)] - points[i.saturating_sub(span)];
        unwrap((0..points.len()).map(chord).map(|chord| chord.y.atan2(chord.x)), &mut self.directions);
        self.yaws.clear();
        self.yaws.extend(self.directions.iter().map(|direction| direction + if self.reverse { PI } else { 0.0 }));
        self.slides = false;
    }

    /// Gives it headings of its own, one for each point.
    pub fn face(&mut self, slides: bool, yaws: impl Iterator<Item = f64>) {
        unwrap(yaws, &mut self.yaws);
        self.slides = slides;
    }

    /// The unit vector of travel at the point `index`, in the robot's frame.
    pub fn travel(&self, index: usize) -> Point {
        if self.slides {
            Pose::new(0.0, 0.0, self.directions[index] - self.yaws[index]).frame().ahead
        } else {
            Point::x() * if self.reverse { -1.0 } else { 1.0 }
        }
    }

    pub fn remaining(&self) -> f64 {
        (self.until - self.here).max(0.0)
    }

    /// The index of the point before `station`, that of the one after, and how far from one to the other it lies.
    #[inline]
    pub fn between(&self, station: f64) -> (usize, usize, f64) {
        let (i, stations) = (self.line.index_at(station), self.line.stations());
        let Some(next) = stations.get(i + 1) else { return (i, i, 0.0) };
        (i, i + 1, ((station - stations[i]) / (next - stations[i])).max(0.0))
    }

    /// `values`, of which there is one for each point, at `station`.
    #[inline]
    pub fn interpolate(&self, values: &[f64], station: f64) -> f64 {
        let (before, after, fraction) = self.between(station);
        values[before] + (values[after] - values[before]) * fraction
    }

    /// The point at `station` and the direction of travel there. Beyond its end it goes straight on.
    #[inline]
    pub fn tangent(&self, station: f64) -> Pose {
        let (point, direction) = (self.line.at(station), self.interpolate(&self.directions, station));
        let beyond = station - self.line.length();
        Pose::at(
            if beyond > 0.0 { point + Point::new(direction.cos(), direction.sin()) * beyond } else { point },
            direction,
        )
    }

    pub fn pose(&self, station: f64) -> Pose {
        Pose::at(self.line.at(station), wrap(self.interpolate(&self.yaws, station)))
    }

    /// The mean rate at which `angles` change along it between two stations.
    #[inline]
    pub fn rate(&self, angles: &[f64], from: f64, to: f64) -> f64 {
        let (from, to) = (from.max(0.0), to.min(self.line.length()));
        (self.interpolate(angles, to) - self.interpolate(angles, from)) / (to - from).max(1e-6)
    }

    /// The stations and the poses from the robot to the end.
    pub fn ahead(&self) -> impl Iterator<Item = (f64, Pose)> {
        let between =
            self.line.stations().iter().copied().filter(|&station| self.here < station && station < self.until);
        [self.here].into_iter().chain(between).chain([self.until]).map(|station| (station, self.pose(station)))
    }
}

fn unwrap(angles: impl Iterator<Item = f64>, into: &mut Vec<f64>) {
    into.clear();
    angles.for_each(|angle| into.push(into.last().map_or(angle, |before| before + wrap(angle - before))));
}
