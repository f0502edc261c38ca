//! The moves that a manoeuvre is made of.

use crate::geometry::{Pose, Twist, wrap};
use crate::robot::Limits;
use crate::route::{Context, Scale};

/// The search tells this many headings apart.
pub(super) const HEADINGS: f64 = 64.0;
/// A step of a turn, a little over one heading so that it always leads to the next.
const TURN: f64 = 1.02 * std::f64::consts::TAU / HEADINGS;
/// A car's arcs are this many times its least radius, which keeps a little steering in hand.
const STEERING_IN_HAND: f64 = 1.03;
/// The radius of other bases' arcs, in metres. One that cannot reverse also has a wide one, on which its tail swings
/// out little, so that it can leave a wall that it is parked beside.
const RADIUS: f64 = 0.5;
const WIDE_RADIUS: f64 = 2.0;
/// A metre against the route's gear costs this many, and a radian this many metres.
const AGAINST_GEAR: f64 = 1.5;
pub(super) const TURN_COST: f64 = 0.2;
/// Moves are driven no faster than this, in m/s and rad/s, since they pass close to obstacles.
const TOP_SPEED: f64 = 0.35;
const TOP_TURN_RATE: f64 = 0.7;
/// A move is done with this much left, in metres and radians.
const DONE: [f64; 2] = [0.003, 0.005];

/// One step of the search: `twist` for one second.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Primitive {
    pub twist: Twist,
    pub cost: f64,
}

/// The steps that the base can take, each about `length` long.
pub(super) fn primitives(context: &Context, length: f64) -> Vec<Primitive> {
    let (limits, reverse, size) = (context.limits, context.route.reverse, context.route.scale.size);
    let radius =
        if limits.is_car() { STEERING_IN_HAND * limits.turning_radius } else { RADIUS * context.route.scale.grain };
    // An arc is long enough to change the heading noticeably.
    let length = length.max(radius * TURN);
    let bend = length / radius;
    let mut twists = Vec::new();
    for vx in [length, -length] {
        twists.extend([0.0, bend, -bend].map(|wz| Twist::new(vx, 0.0, wz)));
    }
    if !limits.is_car() {
        twists.extend([TURN, -TURN].map(|wz| Twist::new(0.0, 0.0, wz)));
    }
    if !limits.is_car() && !limits.can_reverse() {
        twists.extend([TURN, -TURN].map(|wz| Twist::new(WIDE_RADIUS * size * TURN, 0.0, wz)));
    }
    twists.extend([length, -length].map(|vy| Twist::new(0.0, vy, 0.0)));
    let cost = |twist: Twist| {
        twist.speed() * if (twist.vx < 0.0) != reverse { AGAINST_GEAR } else { 1.0 } + TURN_COST * size * twist.wz.abs()
    };
    twists
        .into_iter()
        .filter(|&twist| limits.fit(twist) != Twist::ZERO)
        .map(|twist| Primitive { twist, cost: cost(twist) })
        .collect()
}

/// Steps of one kind in a row.
#[derive(Clone, Copy, Debug)]
pub(super) struct Move {
    pub twist: Twist,
    pub steps: f64,
    pub end: Pose,
}

impl Move {
    /// The velocity that finishes the move from `pose`, or `None` once it is done.
    pub fn velocity(&self, limits: &Limits, scale: Scale, pose: &Pose) -> Option<Twist> {
        let length = self.twist.speed();
        let turn = wrap(self.end.yaw - pose.yaw);
        if length == 0.0 {
            return (turn * self.twist.wz.signum() > DONE[1])
                .then(|| Twist::new(0.0, 0.0, limits.closing(2, turn).clamp(-TOP_TURN_RATE, TOP_TURN_RATE)));
        }
        let direction = self.end.frame().rotate([self.twist.vx / length, self.twist.vy / length].into());
        let left = (self.end.position() - pose.position()).dot(&direction);
        // On an arc, the turn rate must be able to stop too.
        let by_turn = limits.closing(2, left * self.twist.wz.abs() / length) * length / self.twist.wz.abs();
        let speed = limits.closing(usize::from(self.twist.vx == 0.0), left).min(by_turn).min(TOP_SPEED * scale.grain);
        (left > DONE[0] * scale.grain).then(|| limits.fit(self.twist.scaled(speed / length)))
    }
}
