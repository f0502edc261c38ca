//! Smoothing of a line as an elastic string that obstacles push away.

use crate::geometry::{Point, Polyline, left_of};
use crate::robot::Body;
use crate::world::World;

const ROUNDS: usize = 16;
/// Obstacles push until the robot's sides are this far from them, in metres.
const COMFORT: f64 = 0.25;

/// Relaxes `line`, whose points are evenly spaced. The first point stays, and so does the last if `pinned`.
pub(crate) fn relax(line: &mut Polyline, world: &World, body: &Body, pinned: bool) {
    let push = |point: Point, along: Point| {
        let (distance, gradient) = world.field.distance_and_gradient(point);
        let spare = distance - body.passage();
        if spare >= COMFORT {
            return Point::zeros();
        }
        let force = (0.08 * (COMFORT - spare) + 0.4 * (0.03 - spare).max(0.0)).min(0.03);
        // Only the part across the line counts, or the points would flee a narrow place and leave it unwatched.
        let across = left_of(along);
        across * (force * gradient.dot(&across) / across.norm_squared().max(1e-12))
    };
    line.edit(|points| {
        let last = points.len().saturating_sub(1);
        for _ in 0..ROUNDS {
            // Odd and even points take turns, so that no look-up waits for the one before.
            for i in (1..last).step_by(2).chain((2..last).step_by(2)) {
                let (before, after) = (points[i - 1], points[i + 1]);
                points[i] = points[i].lerp(&((before + after) / 2.0), 0.8) + push(points[i], after - before);
            }
            if !pinned && last > 0 {
                points[last] += push(points[last], points[last] - points[last - 1]);
            }
        }
    });
}
