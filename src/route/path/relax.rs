//! Smoothing of a line as an elastic string that obstacles push away, and that is not pulled onto a costlier floor.

use crate::geometry::{Point, Polyline, left_of};
use crate::robot::Body;
use crate::world::World;

/// A cost that is higher by no more than this share of the highest is no worse.
pub(crate) const NO_WORSE: f64 = 0.15;
/// The robot's centre keeps this share of its size from a higher cost where it can.
pub(crate) const KEEP_OFF: f64 = 0.18;
const ROUNDS: usize = 16;
/// Obstacles push until the robot's sides are this many precisions from them.
const COMFORT: f64 = 5.0;
/// They push harder once the sides have less than this many to spare, and by no more than that in a round.
const TIGHT: f64 = 0.6;
/// The push in a round, as a share of what is lacking of each of those two.
const STIFFNESS: [f64; 2] = [0.08, 0.4];
/// How far a point moves towards the middle of its neighbours in a round.
const TENSION: f64 = 0.8;
/// Soft costs hold back this many points. Any further lie far beyond where the robot steers.
const WATCHED: usize = 256;

/// How far obstacles move `point` of a line that leads `along`, up to `most`. Each `wanted` distance has its stiffness.
#[inline(always)]
fn push(world: &World, point: Point, along: Point, wanted: [f64; 2], most: f64) -> Point {
    let (distance, gradient) = world.field.distance_and_gradient(point);
    if distance >= wanted[0] {
        return Point::zeros();
    }
    let force = (STIFFNESS[0] * (wanted[0] - distance) + STIFFNESS[1] * (wanted[1] - distance).max(0.0)).min(most);
    // Only the part across the line counts, or the points would flee a narrow place and leave it unwatched.
    let across = left_of(along);
    across * (force * gradient.dot(&across) / across.norm_squared().max(1e-12))
}

/// Relaxes `line`, whose points are evenly spaced, for a robot that needs `passage` to either side of it. The first
/// point stays, and so does the last if `pinned`.
pub(crate) fn relax(line: &mut Polyline, world: &World, body: &Body, passage: f64, pinned: bool) {
    let (comfort, tight) = (COMFORT * body.precision, TIGHT * body.precision);
    let cost = |point: Point| world.soft.near(point, KEEP_OFF * body.size);
    let wanted = [passage + comfort, passage + tight];
    line.edit(|points| {
        let last = points.len().saturating_sub(1);
        let costs: Option<[f64; WATCHED]> =
            (!world.soft.is_empty()).then(|| std::array::from_fn(|i| points.get(i).map_or(0.0, |&point| cost(point))));
        for round in 0..2 * ROUNDS {
            // Odd and even points take turns, so that no look-up waits for the one before.
            for i in (1 + round % 2..last).step_by(2) {
                let (before, after) = (points[i - 1], points[i + 1]);
                let pulled = points[i].lerp(&((before + after) / 2.0), TENSION);
                let was = costs.as_ref().and_then(|costs| costs.get(i));
                let is_worse = was.is_some_and(|was| cost(pulled) > was + NO_WORSE);
                points[i] =
                    if is_worse { points[i] } else { pulled } + push(world, points[i], after - before, wanted, tight);
            }
            if !pinned && last > 0 && round % 2 == 1 {
                points[last] += push(world, points[last], points[last] - points[last - 1], wanted, tight);
            }
        }
    });
}
