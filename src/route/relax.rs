//! Smoothing of a line as an elastic string that obstacles push away, and that is not pulled onto a costlier floor.

use super::Scale;
use super::verges::{KEEP_OFF, NO_WORSE};
use crate::geometry::{Point, Polyline, left_of};
use crate::robot::Body;
use crate::world::World;

const ROUNDS: usize = 16;
/// Obstacles push until the robot's sides are this far from them, in metres.
const COMFORT: f64 = 0.25;
/// They push harder once the sides have less than this to spare, in metres, and by no more than it in a round.
const TIGHT: f64 = 0.03;
/// The push in a round, as a share of what is lacking of each of those two.
const STIFFNESS: [f64; 2] = [0.08, 0.4];
/// How far a point moves towards the middle of its neighbours in a round.
const TENSION: f64 = 0.8;
/// Soft costs hold back this many points. Any further lie far beyond where the robot steers.
const WATCHED: usize = 256;

/// Relaxes `line`, whose points are evenly spaced. The first point stays, and so does the last if `pinned`.
pub(crate) fn relax(line: &mut Polyline, world: &World, body: &Body, pinned: bool) {
    relax_for(body.passage(), line, world, body, pinned);
}

/// The same for a robot that needs this `passage` to either side of the line.
pub(super) fn relax_for(passage: f64, line: &mut Polyline, world: &World, body: &Body, pinned: bool) {
    let scale = Scale::new(body, world.field.resolution());
    let (comfort, tight) = (COMFORT * scale.grain, TIGHT * scale.grain);
    let cost = |point: Point| world.soft.near(point, KEEP_OFF * scale.size);
    let push = |point: Point, along: Point| {
        let (distance, gradient) = world.field.distance_and_gradient(point);
        let spare = distance - passage;
        if spare >= comfort {
            return Point::zeros();
        }
        let force = (STIFFNESS[0] * (comfort - spare) + STIFFNESS[1] * (tight - spare).max(0.0)).min(tight);
        // Only the part across the line counts, or the points would flee a narrow place and leave it unwatched.
        let across = left_of(along);
        across * (force * gradient.dot(&across) / across.norm_squared().max(1e-12))
    };
    line.edit(|points| {
        let last = points.len().saturating_sub(1);
        let costs: Option<[f64; WATCHED]> =
            (!world.soft.is_empty()).then(|| std::array::from_fn(|i| points.get(i).map_or(0.0, |&point| cost(point))));
        for _ in 0..ROUNDS {
            // Odd and even points take turns, so that no look-up waits for the one before.
            for i in (1..last).step_by(2).chain((2..last).step_by(2)) {
                let (before, after) = (points[i - 1], points[i + 1]);
                let pulled = points[i].lerp(&((before + after) / 2.0), TENSION);
                let was = costs.as_ref().and_then(|costs| costs.get(i));
                let is_worse = was.is_some_and(|was| cost(pulled) > was + NO_WORSE);
                points[i] = if is_worse { points[i] } else { pulled } + push(points[i], after - before);
            }
            if !pinned && last > 0 {
                points[last] += push(points[last], points[last] - points[last - 1]);
            }
        }
    });
}
