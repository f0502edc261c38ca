//! What the base can do.

use crate::geometry::Twist;
use crate::params::Robot;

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
    /// Zero for a base that turns on the spot.
    pub turning_radius: f64,
    pub deadband: [f64; 3],
    /// The least speed and turn rate, of which one is to be met.
    least: [f64; 2],
    pub period: f64,
    pub delay: f64,
}

impl Limits {
    pub fn new(robot: &Robot) -> Self {
        let speed = if robot.max_vel_trans > 0.0 { robot.max_vel_trans } else { f64::INFINITY };
        let sideways = if robot.min_turning_radius > 0.0 { 0.0 } else { robot.max_vel_y.min(speed) };
        Self {
            low: [-robot.max_vel_x_backwards.min(speed), -sideways, -robot.max_vel_theta],
            high: [robot.max_vel_x.min(speed), sideways, robot.max_vel_theta],
            speed,
            acceleration: robot.acceleration(),
            deceleration: robot.deceleration(),
            turning_radius: robot.min_turning_radius,
            deadband: [robot.deadband_xy, robot.deadband_xy, robot.deadband_theta],
            least: [robot.min_speed_xy, robot.min_speed_theta],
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

    /// These limits with the linear speeds scaled by `share`.
    pub fn slowed(&self, share: f64) -> Self {
        let scale = |v: [f64; 3]| [v[0] * share, v[1] * share, v[2]];
        Self { low: scale(self.low), high: scale(self.high), ..*self }
    }

    pub fn is_car(&self) -> bool {
        self.turning_radius > 0.0
    }

    pub fn is_omni(&self) -> bool {
        self.high[1] > 0.0
    }

    pub fn can_reverse(&self) -> bool {
        self.low[0] < 0.0
    }

    /// The top speed in one gear, never quite zero so that it can divide.
    pub fn top_speed(&self, reverse: bool) -> f64 {
        (if reverse { -self.low[0] } else { self.high[0] }).max(1e-3)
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
    /// gentle enough for a base that lags more than `command_delay` says.
    pub fn closing(&self, axis: usize, error: f64) -> f64 {
        stopping_speed(error.abs(), 0.85 * self.deceleration[axis], self.period.max(0.1) + 0.1).copysign(error)
    }

    /// The velocity within the speed limits that is like `twist`. What is not a number becomes zero.
    pub fn clamp(&self, twist: Twist) -> Twist {
        let twist = if twist.is_finite() { twist } else { Twist::ZERO };
        let mut twist = Twist::from_axes(|i| twist.axes()[i].clamp(self.low[i], self.high[i]));
        if twist.speed() > self.speed {
            twist = Twist { wz: twist.wz, ..twist.scaled(self.speed / twist.speed()) };
        }
        if self.is_car() {
            let most = twist.vx.abs() / self.turning_radius;
            twist.wz = twist.wz.clamp(-most, most);
        }
        twist
    }

    /// `twist` slowed until it is within the speed limits, so that it drives the same arc.
    pub fn fit(&self, twist: Twist) -> Twist {
        let share = |i: usize| {
            let v = twist.axes()[i];
            if v == 0.0 { 1.0 } else { v.clamp(self.low[i], self.high[i]) / v }
        };
        self.clamp(twist.scaled((0..3).map(share).fold(1.0, f64::min)))
    }

    /// `target` raised to something that the base does not ignore.
    pub fn past_deadband(&self, target: Twist) -> Twist {
        let shares = [(target.speed(), self.least[0]), (target.wz.abs(), self.least[1])];
        let share =
            shares.iter().map(|&(v, least)| if least > 0.0 { v / least } else { f64::from(u8::from(v > 1e-9)) });
        let share = if self.least == [0.0; 2] { 1.0 } else { share.fold(0.0, f64::max) };
        let target = if share > 0.0 && share < 1.0 { target.scaled(1.001 / share) } else { target };

        // An axis that the base ignores is left as it is while another moves, and grows as its error does.
        let shares: [f64; 3] = std::array::from_fn(|i| target.axes()[i].abs() / self.deadband[i].max(1e-9));
        let strongest = shares.into_iter().fold(0.0, f64::max);
        let is_raised = |i: usize| shares[i] > 0.0 && shares[i] == strongest && strongest < 1.0;
        Twist::from_axes(|i| {
            if is_raised(i) { (1.001 * self.deadband[i]).copysign(target.axes()[i]) } else { target.axes()[i] }
        })
    }

    /// `target`, but no further ahead of the `measured` velocity than a base that obeys could lag. One that is held
    /// back then does not leap when it comes free.
    pub fn limit_lead(&self, target: Twist, measured: Twist) -> Twist {
        Twist::from_axes(|i| {
            let lead =
                self.acceleration[i] * (self.delay + self.period + 0.6) + self.deadband[i] + self.least[i / 2] + 0.05;
            let now = measured.axes()[i];
            target.axes()[i].clamp(now.min(0.0) - lead, now.max(0.0) + lead)
        })
    }

    /// The velocity along `axis` after going from `from` towards `to` for `duration`.
    #[inline]
    pub fn ramp(&self, axis: usize, from: f64, to: f64, duration: f64) -> f64 {
        let towards = |from: f64, to: f64, most: f64| {
            if (to - from).abs() <= most { to } else { from + most.copysign(to - from) }
        };
        let (up, down) = (self.acceleration[axis], self.deceleration[axis]);
        if from * (to - from) >= 0.0 {
            towards(from, to, up * duration)
        } else if from * to >= 0.0 || from.abs() >= down * duration {
            towards(from, to, down * duration)
        } else {
            towards(0.0, to, (up * (duration - from.abs() / down)).min(up.min(down) * duration - from.abs()).max(0.0))
        }
    }

    /// The command after `last` that comes nearest to `target` within all limits.
    pub fn approach(&self, last: Twist, target: Twist) -> Twist {
        let (from, to) = (last.axes(), self.clamp(target).axes());
        let mut next = Twist::from_axes(|i| self.ramp(i, from[i], to[i], self.period));
        if next.speed() > self.speed {
            // Both axes go the same share of the way, which stays inside the circle of allowed velocities.
            let share = |i: usize| if to[i] == from[i] { 1.0 } else { (next.axes()[i] - from[i]) / (to[i] - from[i]) };
            next = Twist { wz: next.wz, ..last.lerp(Twist::new(to[0], to[1], 0.0), share(0).min(share(1))) };
        }
        if self.is_car() {
            // A car can slow down only as fast as its turn rate can follow.
            let slowest = self.ramp(2, last.wz, 0.0, self.period).abs() * self.turning_radius;
            if next.vx.abs() < slowest {
                next.vx = slowest.min(last.vx.abs()).copysign(last.vx);
            }
        }
        self.clamp(next)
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

    /// The command after `last` that brakes as hard as it can without leaving its arc.
    pub fn brake_on_arc(&self, last: Twist) -> Twist {
        let time = self.braking_time(last);
        if time <= self.period { Twist::ZERO } else { last.scaled(1.0 - self.period / time) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_sequence_of_targets_breaks_a_limit() {
        let mut random = fastrand::Rng::with_seed(1);
        let car = Robot { min_turning_radius: 0.4, acc_lim_theta: 0.3, acc_lim_x: 3.0, ..Robot::default() };
        let omni = Robot { max_vel_y: 0.5, max_vel_trans: 0.5, acc_lim_y: 4.0, decel_lim_x: -2.0, ..Robot::default() };
        for limits in [car, omni].iter().map(Limits::new) {
            let (mut last, mut target) = (Twist::ZERO, Twist::ZERO);
            for step in 0..20_000 {
                if step % 25 == 0 {
                    target = Twist::new(random.f64() * 4.0 - 2.0, random.f64() * 4.0 - 2.0, random.f64() * 4.0 - 2.0);
                }
                let next = limits.approach(last, target);
                for i in 0..3 {
                    let most = limits.acceleration[i].max(limits.deceleration[i]) * limits.period;
                    assert!((next.axes()[i] - last.axes()[i]).abs() <= most + 1e-9, "{last:?} to {next:?}");
                    assert!((limits.low[i]..=limits.high[i]).contains(&next.axes()[i]));
                }
                assert!(
                    next.speed() <= limits.speed + 1e-9
                        && next.wz.abs() * limits.turning_radius <= next.vx.abs() + 1e-9
                );
                last = next;
            }
        }
    }

    #[test]
    fn a_speed_limit_scales_the_turn_rate_and_zero_lifts_it() {
        let limits = Limits::new(&Robot::default());
        assert_eq!(limits.capped(SpeedLimit::Absolute(0.25)).high, [0.25, 0.0, 0.5]);
        assert_eq!(limits.capped(SpeedLimit::Percent(50.0)).high, [0.25, 0.0, 0.5]);
        for lifted in [SpeedLimit::Percent(0.0), SpeedLimit::Absolute(f64::NAN), SpeedLimit::Percent(300.0)] {
            assert_eq!(limits.capped(lifted), limits);
        }
    }

    #[test]
    fn a_slow_target_is_raised_past_the_least_speeds_and_the_dead_band() {
        let least = Limits::new(&Robot { min_speed_xy: 0.1, min_speed_theta: 0.4, ..Robot::default() });
        assert!((least.past_deadband(Twist::new(0.05, 0.0, 0.1)).vx - 0.1).abs() < 1e-3);
        assert_eq!(least.past_deadband(Twist::new(0.3, 0.0, 0.1)), Twist::new(0.3, 0.0, 0.1));
        let dead = Limits::new(&Robot { deadband_xy: 0.05, deadband_theta: 0.2, ..Robot::default() });
        assert!(dead.past_deadband(Twist::new(0.0, 0.0, -0.01)).wz <= -0.2);
        assert_eq!(dead.past_deadband(Twist::new(0.3, 0.0, 0.01)), Twist::new(0.3, 0.0, 0.01));
        assert_eq!(dead.past_deadband(Twist::ZERO), Twist::ZERO);
    }
}
