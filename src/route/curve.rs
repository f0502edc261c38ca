//! A stretch of the plan, smoothed as much as a bound on the distance from it allows.
//!
//! Each point is the mean of the plan over a window. The window is wide where the plan is nearly straight, which takes
//! out the steps of a grid, and narrows towards a corner, which is so rounded by no more than the bound.

use super::Request;
use crate::geometry::{Frame, Point, Polyline, wrap};

/// The share of the bound that smoothing may use up. The rest is for errors in steering.
const ROUNDING: f64 = 0.6;
/// Points lie this share of the bound apart, so that a rounded corner has several, but no further than a usual cell.
const STEP_SHARE: f64 = 0.4;
const LONGEST_STEP: f64 = 0.05;
/// A long curve has its points further apart, so that it has no more than this.
pub(crate) const MOST_POINTS: usize = 600;
/// Half the widest window, in metres: longer than the steps of a grid plan. A car's is short, because a mean of an arc
/// at its least radius is tighter than it can drive.
const WINDOW: f64 = 0.4;
const WINDOW_FOR_CARS: f64 = 0.1;
/// How fast the window may widen along the plan. Slowly, so that the curvature changes gently.
const WIDENING: f64 = 0.4;

/// The part of a line to smooth.
pub(super) struct Stretch<'a> {
    pub line: &'a Polyline,
    /// The line's frame in the costmap's.
    pub frame: Frame,
    /// The stations at which the leg begins and ends, and that of the robot.
    pub leg: [f64; 2],
    pub station: f64,
    /// How far beyond the robot the curve is to reach.
    pub length: f64,
}

#[derive(Clone, Debug)]
pub(super) struct Curve {
    pub line: Polyline,
    /// The direction at each point, not wrapped.
    pub directions: Vec<f64>,
    /// The station of the stretch's line that the first point stands for, and how much each further one adds.
    first: f64,
    pub step: f64,
    /// The station along the curve that is nearest to the robot.
    pub here: f64,
    /// Whether it reaches the end of the leg.
    pub is_complete: bool,
    samples: Vec<Point>,
    /// The integral of the samples up to each, and half the window at each point, both in steps.
    sums: Vec<Point>,
    windows: Vec<f64>,
}

impl Curve {
    pub fn new() -> Self {
        let most = 2 * MOST_POINTS;
        Self {
            line: Polyline::with_capacity(most),
            directions: Vec::with_capacity(most),
            first: 0.0,
            step: LONGEST_STEP,
            here: 0.0,
            is_complete: false,
            samples: Vec::with_capacity(most),
            sums: Vec::with_capacity(most),
            windows: Vec::with_capacity(most),
        }
    }

    pub fn smooth(&mut self, request: &Request, stretch: &Stretch) {
        let Request { limits, scale, manner, pose, .. } = *request;
        let Stretch { line, frame, leg: [start, end], station, length } = *stretch;
        let usual = scale.size * if limits.kinematics.is_steered() { WINDOW_FOR_CARS } else { WINDOW };
        let widest = if limits.kinematics.is_steered() { usual } else { usual.max(2.0 * manner.bound) };
        let step = (STEP_SHARE * manner.bound)
            .min(LONGEST_STEP * scale.size)
            .max((length + 4.0 * widest) / MOST_POINTS as f64);

        // Counted back from the leg's end, the points stay in their places while the robot moves.
        let steps_to_end = |station: f64| ((end - station) / step).max(0.0);
        let (most, least) = (steps_to_end(station - widest).ceil() + 1.0, steps_to_end(station + length).floor());
        let (count, pad) = ((most - least) as usize + 1, (widest / step).ceil() as usize + 2);
        (self.first, self.step, self.is_complete) = (end - most * step, step, least == 0.0);

        // Beyond its ends the leg is mirrored in them, so that the curve ends where it does.
        let at = |station: f64| {
            let held = station.min(end).max(start);
            let mirrored = line.at((2.0 * held - station).min(end).max(start));
            frame.to_world(if held == station { mirrored } else { line.at(held) * 2.0 - mirrored })
        };
        let first = self.first - pad as f64 * step;
        self.samples.clear();
        self.samples.extend((0..count + 2 * pad).map(|i| at(first + i as f64 * step)));
        self.integrate();
        self.fit_windows(pad, count, (widest / step).max(1.0), ROUNDING * manner.bound);

        let mut line = std::mem::take(&mut self.line);
        line.assign((0..count).map(|i| self.mean(pad + i, self.windows[i])));
        self.line = line;
        self.find_directions();
        let [from, to] = [station - widest, station + widest].map(|station| self.station_for(station));
        self.here = self.line.nearest(pose.position(), from, to).0;
    }

    fn integrate(&mut self) {
        let mut sum = Point::zeros();
        self.sums.clear();
        self.sums.push(sum);
        for pair in self.samples.windows(2) {
            sum += (pair[0] + pair[1]) / 2.0;
            self.sums.push(sum);
        }
    }

    /// The mean of the samples within `window` steps of the one at `index`.
    fn mean(&self, index: usize, window: f64) -> Point {
        let integral = |place: f64| {
            let (i, part) = (place as usize, place.fract());
            self.sums[i] + self.samples[i].lerp(&self.samples[i + 1], part / 2.0) * part
        };
        (integral(index as f64 + window) - integral(index as f64 - window)) / (2.0 * window)
    }

    fn fit_windows(&mut self, pad: usize, count: usize, widest: f64, allowed: f64) {
        self.windows.clear();
        for index in pad..pad + count {
            let narrowed = |window: f64| {
                let cut = (self.mean(index, window) - self.samples[index]).norm();
                if cut > allowed { (window * allowed / cut).max(1.0) } else { window }
            };
            let window = narrowed(narrowed(widest));
            self.windows.push(self.windows.last().map_or(window, |before| window.min(before + WIDENING)));
        }
        for i in (1..count).rev() {
            self.windows[i - 1] = self.windows[i - 1].min(self.windows[i] + WIDENING);
        }
    }

    fn find_directions(&mut self) {
        let points = self.line.points();
        self.directions.clear();
        for i in 0..points.len() {
            let chord = points[(i + 1).min(points.len() - 1)] - points[i.saturating_sub(1)];
            let direction = chord.y.atan2(chord.x);
            self.directions.push(self.directions.last().map_or(direction, |before| before + wrap(direction - before)));
        }
    }

    /// The station along the curve that stands for one of the stretch's line.
    fn station_for(&self, station: f64) -> f64 {
        let stations = self.line.stations();
        stations[(((station - self.first) / self.step) as usize).min(stations.len() - 1)]
    }

    /// The station of the stretch's line that a point stands for.
    pub fn source(&self, index: usize) -> f64 {
        self.first + index as f64 * self.step
    }

    /// `values`, of which there is one for each point, at `station`.
    pub fn interpolate(&self, values: &[f64], station: f64) -> f64 {
        let (i, stations) = (self.line.index_at(station), self.line.stations());
        let Some(next) = stations.get(i + 1) else { return values[i] };
        values[i] + (values[i + 1] - values[i]) * ((station - stations[i]) / (next - stations[i])).max(0.0)
    }

    /// The mean rate at which `angles` change along the curve between two stations.
    pub fn rate(&self, angles: &[f64], from: f64, to: f64) -> f64 {
        let (from, to) = (from.max(0.0), to.min(self.line.length()));
        (self.interpolate(angles, to) - self.interpolate(angles, from)) / (to - from).max(1e-6)
    }
}
