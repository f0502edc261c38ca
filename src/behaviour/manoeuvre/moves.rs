//! The moves that a manoeuvre is made of.

use crate::geometry::{Pose, Twist, wrap};
use crate::robot::Limits;

/// The search tells this many headings apart.
pub(super) const HEADINGS: f64 = 64.0;
const TURN: f64 = 1.02 * std::f64::consts::TAU / HEADINGS;

/// One step of the search: `twist` for one second.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Primitive {
    pub twist: Twist,
    pub cost: f64,
}

/// The steps that the base can take, each about `length` long.
pub(super) fn primitives(limits: &Limits, length: f64, reverse: bool) -> Vec<Primitive> {
    // A car's arcs keep a little steering in hand, and are long enough to change its heading noticeably.
    let radius = if limits.is_car() { 1.03 * limits.turning_radius } else { 0.5 };
    let length = length.max(radius * TURN);
    let bend = length / radius;
    let mut twists = Vec::new();
    for vx in [length, -length] {
        twists.extend([0.0, bend, -bend].map(|wz| Twist::new(vx, 0.0, wz)));
    }
    if !limits.is_car() {
        twists.extend([TURN, -TURN].map(|wz| Twist::new(0.0, 0.0, wz)));
    }
    twists.extend([length, -length].map(|vy| Twist::new(0.0, vy, 0.0)));
    let cost =
        |twist: Twist| twist.speed() * if (twist.vx < 0.0) != reverse { 1.5 } else { 1.0 } + 0.2 * twist.wz.abs();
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
    pub fn velocity(&self, limits: &Limits, pose: &Pose) -> Option<Twist> {
        let length = self.twist.speed();
        let turn = wrap(self.end.yaw - pose.yaw);
        if length == 0.0 {
            return (turn * self.twist.wz.signum() > 0.005)
                .then(|| Twist::new(0.0, 0.0, limits.closing(2, turn).clamp(-0.7, 0.7)));
        }
        let direction = self.end.frame().rotate([self.twist.vx / length, self.twist.vy / length].into());
        let left = (self.end.position() - pose.position()).dot(&direction);
        // On an arc, the turn rate must be able to stop too.
        let by_turn = limits.closing(2, left * self.twist.wz.abs() / length) * length / self.twist.wz.abs();
        let speed = limits.closing(usize::from(self.twist.vx == 0.0), left).min(by_turn).min(0.35);
        (left > 0.003).then(|| limits.fit(self.twist.scaled(speed / length)))
    }
}
