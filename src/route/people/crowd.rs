//! How badly a way of driving crowds the moving obstacles, each of which is predicted to keep its velocity.
//!
//! The robot likes to leave each of them some room, and more the further ahead the meeting is, since a prediction
//! grows. The risk is Σ max over time of urgency · (1 − gap / room)², a term for each obstacle. It is zero while the
//! room is kept and goes on rising through contact, so that of two bad ways the less bad one is found.

use crate::geometry::{Frame, Point, Shape, segment_fraction};
use crate::route::Request;
use crate::world::{Obstacle, World};

/// The room that a person likes, m, and how many times the growth of the prediction more.
const ROOM: f64 = 0.3;
const ROOM_PER_GROWTH: f64 = 1.5;
/// In front of them the room is longer by what they cover in this time, s, up to this much, m. So the robot would
/// rather pass behind.
const HEADWAY: f64 = 0.15;
const MOST_HEADWAY: f64 = 0.4;
/// A meeting this many seconds ahead counts half, since there is time to think again.
const HALVING: f64 = 2.0;
/// The robot looks this far ahead and twice its braking time, up to the longest, s.
const HORIZON: f64 = 3.5;
const LONGEST_HORIZON: f64 = 12.0;
/// Only so many obstacles are weighed: those that can come nearest. The guard minds them all.
const MOST_WEIGHED: usize = 12;

/// The room that the robot likes to leave round the place where `obstacle` is expected at `time`.
#[inline]
pub(crate) fn room_for(obstacle: &Obstacle, time: f64) -> f64 {
    ROOM + ROOM_PER_GROWTH * obstacle.growth(time)
}

/// The share that a meeting after `elapsed` counts for.
#[inline]
pub(crate) fn urgency(elapsed: f64) -> f64 {
    1.0 / (1.0 + elapsed / HALVING)
}

/// The moving obstacles that the robot could meet.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Crowd {
    pub horizon: f64,
    time: f64,
    foresight: f64,
    /// How near to the robot's place each comes, its index in the world, and the direction to it. The nearest first.
    near: [Option<(f64, usize, Point)>; MOST_WEIGHED],
}

/// The risk of one way, as far as it has been driven.
#[derive(Clone, Copy, Default)]
pub(crate) struct Risk {
    worst: [f64; MOST_WEIGHED],
    pub total: f64,
    /// A bit for each obstacle that is passed on the one side and on the other, and for each that lies behind. For
    /// somebody who crosses, the sides are before them and behind them.
    sides: [u16; 2],
    passed: u16,
}

impl Risk {
    /// Whether the two ways pass somebody on opposite sides.
    pub fn changes_sides(&self, other: &Self) -> bool {
        self.sides[0] & other.sides[1] != 0 || self.sides[1] & other.sides[0] != 0
    }
}

impl Crowd {
    pub fn new(&Request { world, body, limits, pose, velocity, time, foresight, .. }: &Request) -> Self {
        let (top, position) = (limits.high[0].max(limits.high[1]).max(-limits.low[0]), pose.position());
        let horizon = (HORIZON + 2.0 * limits.braking_time(velocity)).min(LONGEST_HORIZON);
        let mut near = [None; MOST_WEIGHED];
        for (index, obstacle) in world.moving().iter().enumerate() {
            let [(first, _), (last, radius)] =
                [0.0, horizon].map(|by| obstacle.predicted_circle(time + foresight * by));
            let passing = first.lerp(&last, segment_fraction(first, last, position));
            let distance = (passing - position).norm() - radius - body.shape.outer_radius();
            let place = near.iter().position(|other| other.is_none_or(|(other, _, _)| distance < other));
            if let Some(place) = place.filter(|_| distance < top * horizon + ROOM) {
                near[place..].rotate_right(1);
                near[place] = Some((distance, index, (first - position).try_normalize(1e-9).unwrap_or_default()));
            }
        }
        Self { horizon, time, foresight, near }
    }

    pub fn is_empty(&self) -> bool {
        self.near[0].is_none()
    }

    /// Where the obstacle now is that adds most to `risk`.
    pub fn culprit(&self, world: &World, risk: &Risk) -> Option<Point> {
        let (near, _) = self.near.iter().flatten().zip(risk.worst).max_by(|a, b| a.1.total_cmp(&b.1))?;
        Some(world.moving().get(near.1)?.predicted_circle(self.time).0)
    }

    /// Adds to `risk` that `shape` is at `frame` after `elapsed`.
    #[inline]
    pub fn meet(&self, world: &World, shape: &Shape, risk: &mut Risk, frame: &Frame, elapsed: f64) {
        let time = self.time + self.foresight * elapsed;
        for (rank, (_, index, bearing)) in self.near.iter().map_while(|near| *near).enumerate() {
            let Some(obstacle) = world.obstacles().get(index) else { continue };
            let ((centre, radius), room) = (obstacle.bounding_circle(), room_for(obstacle, time));
            let (offset, bit) = (centre + obstacle.shift(time) - frame.origin, 1 << rank);
            if risk.passed & bit == 0 {
                let aside = bearing.perp(&offset);
                for (side, holds) in risk.sides.iter_mut().zip([aside > radius, aside < -radius]) {
                    *side = if holds { *side | bit } else { *side & !bit };
                }
                risk.passed |= if bearing.dot(&offset) < 0.0 { bit } else { 0 };
            }
            if offset.norm_squared() < (radius + room + MOST_HEADWAY + shape.outer_radius()).powi(2) {
                let gap = match obstacle.shape.vertices() {
                    [_] => shape.distance(frame.to_local(frame.origin + offset)) - radius,
                    _ => obstacle.clearance(shape, frame, time),
                };
                let in_front = -offset.dot(&obstacle.velocity) / offset.norm().max(radius);
                let gap = gap - (HEADWAY * in_front).clamp(0.0, MOST_HEADWAY);
                let (here, worst) = ((1.0 - gap / room).max(0.0).powi(2) * urgency(elapsed), &mut risk.worst[rank]);
                risk.total += (here - *worst).max(0.0);
                *worst = worst.max(here);
            }
        }
    }
}
