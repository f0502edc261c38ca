//! A stretch of the plan, smoothed as much as a bound on the distance from it allows.
//!
//! Each point is the mean of the plan over a window. The window is wide where the plan is nearly straight, which takes
//! out the steps of a grid, and narrows towards a corner, which is so rounded by no more than the bound.

use super::Path;
use crate::geometry::Point;
use crate::route::{Progress, Request};

/// The share of the bound that smoothing may use up. The rest is for errors in steering.
const ROUNDING: f64 = 0.6;
/// Points lie this share of the bound apart, so that a rounded corner has several, but there are no more than so many.
const STEP_SHARE: f64 = 0.4;
const MOST_POINTS: f64 = 600.0;
/// Half the widest window, in sizes: longer than the steps of a grid plan. A car's is short, because a mean of an arc
/// at its least radius is tighter than it can drive.
const WINDOW: f64 = 0.9;
const WINDOW_FOR_CARS: f64 = 0.2;
/// How fast the window may widen along the plan. Slowly, so that the curvature changes gently.
const WIDENING: f64 = 0.4;

#[derive(Debug)]
pub(in crate::route) struct Smoother {
    samples: Vec<Point>,
    /// The integral of the samples up to each, and half the window at each point, both in steps.
    sums: Vec<Point>,
    windows: Vec<f64>,
}

impl Smoother {
    pub fn new() -> Self {
        let [samples, sums] = [Path::USUAL_POINTS; 2].map(Vec::with_capacity);
        Self { samples, sums, windows: Vec::with_capacity(Path::USUAL_POINTS) }
    }

    /// Makes `path` the look-ahead of the leg from `start` to `end`. Returns whether it reaches that end.
    pub fn smooth(&mut self, request: &Request, progress: &Progress, [start, end]: [f64; 2], path: &mut Path) -> bool {
        let Request { world, body, limits, mode, pose, origin, .. } = *request;
        let (line, frame, station) = (progress.line(), origin.frame(), progress.station());
        let is_steered = limits.kinematics.is_steered();
        let widest = if is_steered { WINDOW_FOR_CARS * body.size } else { (WINDOW * body.size).max(2.0 * mode.bound) };
        let length = mode.lookahead.min(2.0 * world.side);
        let step = (STEP_SHARE * mode.bound).min(mode.spacing / 2.0).max((length + 4.0 * widest) / MOST_POINTS);

        // Counted back from the leg's end, the points stay in their places while the robot moves.
        let steps_to_end = |station: f64| ((end - station) / step).max(0.0);
        let (most, least) = (steps_to_end(station - widest).ceil() + 1.0, steps_to_end(station + length).floor());
        let (count, pad) = ((most - least) as usize + 1, (widest / step).ceil() as usize + 2);
        let source = |index: usize| end - (most - index as f64) * step;

        // Beyond its ends the leg is mirrored in them, so that the curve ends where it does.
        let at = |station: f64| {
            let held = station.min(end).max(start);
            let mirrored = line.at((2.0 * held - station).min(end).max(start));
            frame.to_world(if held == station { mirrored } else { line.at(held) * 2.0 - mirrored })
        };
        self.samples.clear();
        self.samples.extend((0..count + 2 * pad).map(|i| at(source(i) - pad as f64 * step)));
        self.sums.clear();
        self.sums.push(Point::zeros());
        self.samples
            .windows(2)
            .enumerate()
            .for_each(|(i, pair)| self.sums.push(self.sums[i] + (pair[0] + pair[1]) / 2.0));
        self.fit_windows(pad, count, (widest / step).max(1.0), ROUNDING * mode.bound);

        path.line.assign((0..count).map(|i| self.mean(pad + i, self.windows[i])));
        (path.bound, path.is_guide, path.until) = (mode.bound, false, path.line.length());
        path.orient();
        if mode.holds_headings {
            path.face(true, (0..count).map(|i| progress.yaw_at(source(i)) + origin.yaw));
        }
        let furthest = path.line.stations()[(((station + widest - source(0)) / step) as usize).min(count - 1)];
        path.here = path.line.nearest(pose.position(), 0.0, furthest).0;
        least == 0.0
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
}
