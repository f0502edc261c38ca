//! How badly a way of driving crowds the moving obstacles.
//!
//! The robot likes to leave each of them some room, and more the further ahead the meeting is, since a prediction
//! grows. The risk is a sum over the obstacles of the worst moment with each. It is zero while the room is kept and
//! goes on rising through contact, so that of two bad ways the less bad one is found.

use super::Context;
use super::sides::Sides;
use crate::geometry::{Frame, Point, segment_fraction};
use crate::world::Obstacle;

/// The room that the robot likes to leave a moving obstacle, m, and how many times the growth of its prediction more.
const ROOM: f64 = 0.3;
const ROOM_PER_GROWTH: f64 = 1.5;
/// In front of it the room is longer by what it covers in this time, s, up to this much, m. So the robot would rather
/// pass behind.
const HEADWAY: f64 = 0.15;
const MOST_HEADWAY: f64 = 0.4;
/// A meeting this many seconds ahead counts half, since there is time to think again.
const HALVING: f64 = 2.0;
/// The robot looks this far ahead and twice its braking time, up to the longest, s.
const HORIZON: f64 = 3.5;
const LONGEST_HORIZON: f64 = 12.0;
/// Only so many obstacles are weighed: those that can come nearest. The guard minds them all.
const MOST_WEIGHED: usize = 12;

#[derive(Clone, Copy)]
struct Near<'a> {
    obstacle: &'a Obstacle,
    /// How near to the robot's place it comes.
    distance: f64,
    /// The direction to it at the start.
    bearing: Point,
}

/// The moving obstacles that the robot could meet.
pub(crate) struct Crowd<'a> {
    context: &'a Context<'a>,
    pub horizon: f64,
    /// The nearest first.
    near: [Option<Near<'a>>; MOST_WEIGHED],
}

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

/// The risk of one way, as far as it has been driven.
#[derive(Clone, Copy, Default)]
pub(crate) struct Risk {
    worst: [f64; MOST_WEIGHED],
    pub total: f64,
    pub sides: Sides,
    /// A bit for each obstacle that lies behind, so that its side is settled.
    passed: u16,
}

impl<'a> Crowd<'a> {
    /// Those that are worth weighing, if there are any. They are the same all through a cycle.
    pub fn new(context: &'a Context<'a>) -> Option<Self> {
        let Context { params, world, body, limits, pose, velocity, .. } = *context;
        let top = params.robot.max_vel_x.max(params.robot.max_vel_x_backwards).max(params.robot.max_vel_y);
        let horizon = (HORIZON + 2.0 * limits.braking_time(velocity)).min(LONGEST_HORIZON);
        let mut near = [None; MOST_WEIGHED];
        for obstacle in world.moving() {
            let [(first, _), (last, radius)] =
                [0.0, horizon].map(|elapsed| obstacle.predicted_circle(context.obstacle_time(elapsed)));
            let passing = first.lerp(&last, segment_fraction(first, last, pose.position()));
            let distance = (passing - pose.position()).norm() - radius - body.shape.outer_radius();
            let is_nearer = |other: &Option<Near>| other.is_none_or(|other| distance < other.distance);
            if let Some(place) = near.iter().position(is_nearer).filter(|_| distance < top * horizon + ROOM) {
                near[place..].rotate_right(1);
                near[place] = Some(Near {
                    obstacle,
                    distance,
                    bearing: (first - pose.position()).try_normalize(1e-9).unwrap_or_default(),
                });
            }
        }
        near[0].is_some().then_some(Self { context, horizon, near })
    }

    /// Adds to `risk` that the robot is at `frame` after `elapsed`.
    #[inline]
    pub fn meet(&self, risk: &mut Risk, frame: &Frame, elapsed: f64) {
        let (shape, time) = (&self.context.body.shape, self.context.obstacle_time(elapsed));
        for (index, Near { obstacle, bearing, .. }) in self.near.iter().map_while(|near| *near).enumerate() {
            let ((centre, radius), room) = (obstacle.bounding_circle(), room_for(obstacle, time));
            let (offset, bit) = (centre + obstacle.shift(time) - frame.origin, 1 << index);
            if risk.passed & bit == 0 {
                let aside = bearing.perp(&offset);
                for (side, holds) in risk.sides.0.iter_mut().zip([aside > radius, aside < -radius]) {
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
                let (here, worst) = ((1.0 - gap / room).max(0.0).powi(2) * urgency(elapsed), &mut risk.worst[index]);
                risk.total += (here - *worst).max(0.0);
                *worst = worst.max(here);
            }
        }
    }
}
