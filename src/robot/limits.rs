//! What the base can do.

use super::Kinematics;
use crate::geometry::{Point, Twist};
use crate::params::Robot;

/// Closing on a place uses this share of the braking, and allows for up to twice this much unknown lag, in seconds.
const CLOSING_SHARE: f64 = 0.85;
const CLOSING_LAG: f64 = 0.1;

/// The velocity after going from `from` towards `to` for `duration`, speeding up by `up` and slowing by `down`.
#[inline]
pub(super) fn ramp(from: f64, to: f64, up: f64, down: f64, duration: f64) -> f64 {
    let towards =
        |from: f64, to: f64, most: f64| if (to - from).abs() <= most { to } else { from + most.copysign(to - from) };
    if from * (to - from) >= 0.0 {
        towards(from, to, up * duration)
    } else if from * to >= 0.0 || from.abs() >= down * duration {
        towards(from, to, down * duration)
    } else {
        towards(0.0, to, (up * (duration - from.abs() / down)).min(up.min(down) * duration - from.abs()).max(0.0))
    }
}

/// The highest speed from which something that goes on for `lag` and then brakes stops within `distance`.
#[inline]
pub(crate) fn stopping_speed(distance: f64, deceleration: f64, lag: f64) -> f64 {
    let lost = deceleration * lag;
    (lost * lost + 2.0 * deceleration * distance.max(0.0)).sqrt() - lost
}

/// A cap on the speed from outside, as `nav2_msgs/SpeedLimit` gives it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum SpeedLimit {
    /// The robot's own limits hold.
    #[default]
    None,
    /// At most this many m/s. The turn rate is scaled with it.
    Absolute(f64),
    /// At most this many per cent of the robot's own limits.
    Percent(f64),
}

/// Speed and acceleration limits. Arrays are indexed by axis: x, y, turn.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Limits {
    /// The lowest velocities, none of them above zero.
    pub low: [f64; 3],
    pub high: [f64; 3],
    /// The top speed in any direction.
    pub speed: f64,
    pub acceleration: [f64; 3],
    pub deceleration: [f64; 3],
    pub kinematics: Kinematics,
    pub deadband: [f64; 3],
    /// The least speed and turn rate, of which one is to be met.
    pub(super) least: [f64; 2],
    /// The most acceleration across the way, |v · ω|: that to plan with, and that which no command exceeds.
    pub lateral: f64,
    pub(super) hard_lateral: f64,
    pub jerk: [f64; 3],
    pub period: f64,
    /// How long the base takes to follow a command.
    pub delay: f64,
}

impl Limits {
    pub fn new(robot: &Robot) -> Self {
        let speed = if robot.max_vel_trans > 0.0 { robot.max_vel_trans } else { f64::INFINITY };
        let kinematics = Kinematics::new(robot);
        let sideways = if kinematics.is_holonomic() { robot.max_vel_y.min(speed) } else { 0.0 };
        let lateral = if robot.max_lateral_acc > 0.0 { robot.max_lateral_acc } else { f64::INFINITY };
        Self {
            low: [-robot.max_vel_x_backwards.min(speed), -sideways, -robot.max_vel_theta],
            high: [robot.max_vel_x.min(speed), sideways, robot.max_vel_theta],
            speed,
            acceleration: robot.acceleration(),
            deceleration: robot.deceleration(),
            kinematics,
            deadband: [robot.deadband_xy, robot.deadband_xy, robot.deadband_theta],
            least: [robot.min_speed_xy, robot.min_speed_theta],
            lateral,
            hard_lateral: lateral,
            jerk: [robot.jerk_lim_x, robot.jerk_lim_x, robot.jerk_lim_theta]
                .map(|jerk| if jerk > 0.0 { jerk } else { f64::INFINITY }),
            period: 1.0 / robot.controller_frequency,
            delay: robot.command_delay,
        }
    }

    /// These limits under a cap from outside.
    pub fn capped(&self, limit: SpeedLimit) -> Self {
        let share = match limit {
            SpeedLimit::Absolute(speed) => speed / self.high[0].max(self.high[1]).max(-self.low[0]),
            SpeedLimit::Percent(percent) => percent / 100.0,
            SpeedLimit::None => 1.0,
        };
        let share = if share > 0.0 { share.min(1.0) } else { 1.0 };
        let speed = match limit {
            SpeedLimit::Absolute(speed) if speed > 0.0 => self.speed.min(speed),
            _ => self.speed * share,
        };
        Self { low: self.low.map(|v| v * share), high: self.high.map(|v| v * share), speed, ..*self }
    }

    pub fn can_reverse(&self) -> bool {
        self.low[0] < 0.0
    }

    /// The top speed in one gear, never quite zero so that it can divide.
    pub fn top_speed(&self, reverse: bool) -> f64 {
        (if reverse { -self.low[0] } else { self.high[0] }).max(1e-3)
    }

    /// The top speed along the unit vector `direction`.
    pub fn top_speed_along(&self, direction: Point) -> f64 {
        self.fit(Twist::new(direction.x, direction.y, 0.0).scaled(u16::MAX.into())).speed()
    }

    /// The top turn rate, never quite zero so that it can divide.
    pub fn top_turn_rate(&self) -> f64 {
        self.high[2].max(1e-3)
    }

    /// About how long a turn on the spot takes, from rest to rest.
    pub fn turn_time(&self, angle: f64) -> f64 {
        let peak = (angle.abs() * self.acceleration[2]).sqrt().clamp(1e-9, self.top_turn_rate());
        angle.abs() / peak + peak / self.acceleration[2]
    }

    /// The velocity along `axis` with which to close `error` and stop there. Near the end it is proportional, and
    /// gentle enough for a base that lags more than it is thought to.
    pub fn closing(&self, axis: usize, error: f64) -> f64 {
        let lag = self.period.max(CLOSING_LAG) + CLOSING_LAG + self.easing(axis);
        stopping_speed(error.abs(), CLOSING_SHARE * self.deceleration[axis], lag).copysign(error)
    }

    /// How much later braking along `axis` acts, in seconds, because the jerk limit makes it build up.
    #[inline]
    pub fn easing(&self, axis: usize) -> f64 {
        self.deceleration[axis] / self.jerk[axis] / 2.0
    }

    /// How far a robot at `speed` goes before braking that is commanded now has built up.
    #[inline]
    pub fn reaction_distance(&self, speed: f64) -> f64 {
        speed * (self.period + self.easing(0))
    }

    /// The velocity within the speed limits that is like `twist`. What is not a number becomes zero.
    pub fn clamp(&self, twist: Twist) -> Twist {
        let twist = if twist.is_finite() { twist } else { Twist::ZERO };
        let mut twist = Twist::from_axes(|i| twist.axes()[i].clamp(self.low[i], self.high[i]));
        if twist.speed() > self.speed {
            twist = Twist { wz: twist.wz, ..twist.scaled(self.speed / twist.speed()) };
        }
        self.kinematics.constrain(twist)
    }

    /// `twist` slowed until it is within the speed limits, so that it drives the same arc.
    pub fn fit(&self, twist: Twist) -> Twist {
        let share = |i: usize| {
            let v = twist.axes()[i];
            if v == 0.0 { 1.0 } else { v.clamp(self.low[i], self.high[i]) / v }
        };
        self.clamp(twist.scaled((0..3).map(share).fold(1.0, f64::min)))
    }

    /// The velocity along `axis` after going from `from` towards `to` for `duration`.
    #[inline]
    pub fn ramp(&self, axis: usize, from: f64, to: f64, duration: f64) -> f64 {
        ramp(from, to, self.acceleration[axis], self.deceleration[axis], duration)
    }

    /// How long braking from `twist` takes, on its slowest axis.
    #[inline]
    pub fn braking_time(&self, twist: Twist) -> f64 {
        (0..3).map(|i| twist.axes()[i].abs() / self.deceleration[i]).fold(0.0, f64::max)
    }

    /// The time on the arc of `twist` that leads to where the robot rests, if it brakes one period from now.
    #[inline]
    pub fn stopping_time(&self, twist: Twist) -> f64 {
        self.period + self.braking_time(twist) / 2.0
    }
}
