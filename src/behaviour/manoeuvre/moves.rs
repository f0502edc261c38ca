//! The moves that a manoeuvre is made of.

use crate::geometry::{Pose, Twist, wrap};
use crate::robot::{Limits, stopping_speed};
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
/// Moves are driven no faster than this, in m/s and rad/s, since they pass close to obstacles. An arc is slower than a
/// straight move, because a base that lags strays from it.
const TOP_SPEED: f64 = 0.6;
const TOP_SPEED_ON_ARC: f64 = 0.35;
const TOP_TURN_RATE: f64 = 1.2;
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
    let radius = if limits.kinematics.is_steered() {
        STEERING_IN_HAND * limits.kinematics.turning_radius()
    } else {
        RADIUS * context.route.scale.grain
    };
    // An arc is long enough to change the heading noticeably.
    let length = length.max(radius * TURN);
    let bend = length / radius;
    let mut twists = Vec::new();
    for vx in [length, -length] {
        twists.extend([0.0, bend, -bend].map(|wz| Twist::new(vx, 0.0, wz)));
    }
    if !limits.kinematics.is_steered() {
        twists.extend([TURN, -TURN].map(|wz| Twist::new(0.0, 0.0, wz)));
    }
    if !limits.kinematics.is_steered() && !limits.can_reverse() {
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
            let (sign, left) = (self.twist.wz.signum(), turn * self.twist.wz.signum());
            let rate = finishing(limits, 2, left, DONE[1]).min(TOP_TURN_RATE);
            return (left > DONE[1]).then(|| Twist::new(0.0, 0.0, sign * rate));
        }
        let direction = self.end.frame().rotate([self.twist.vx / length, self.twist.vy / length].into());
        let left = (self.end.position() - pose.position()).dot(&direction);
        // On an arc, the turn rate must be able to stop too.
        let by_turn = limits.closing(2, left * self.twist.wz.abs() / length) * length / self.twist.wz.abs();
        let (done, top) = (DONE[0] * scale.grain, if self.twist.wz == 0.0 { TOP_SPEED } else { TOP_SPEED_ON_ARC });
        let speed =
            finishing(limits, usize::from(self.twist.vx == 0.0), left, done).min(by_turn).min(top * scale.grain);
        (left > done).then(|| limits.fit(self.twist.scaled(speed / length)))
    }
}

/// The speed along `axis` for the distance `left`. It does not dwindle below one that stops within `done` past the end,
/// since wheels that must scrub hardly obey less.
fn finishing(limits: &Limits, axis: usize, left: f64, done: f64) -> f64 {
    limits.closing(axis, left).max(stopping_speed(2.0 * done, limits.deceleration[axis], limits.period))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::params::Params;

    #[test]
    fn a_turn_is_finished_by_a_base_that_sticks_at_low_rates() {
        let mut limits = Limits::new(&Params::default().robot);
        limits.deceleration = [2.5, 2.5, 3.2];
        for angle in [1.0, -1.0] {
            let turn = Move { twist: Twist::new(0.0, 0.0, angle), steps: 1.0, end: Pose::new(0.0, 0.0, angle) };
            let mut pose = Pose::default();
            while let Some(velocity) = turn.velocity(&limits, Scale { size: 1.0, grain: 1.0 }, &pose) {
                assert!(velocity.wz.abs() > 0.1, "it sticks at {pose:?}");
                pose = pose.advanced(velocity, limits.period);
            }
            assert!((pose.yaw - angle).abs() <= DONE[1], "{pose:?}");
        }
    }
}
