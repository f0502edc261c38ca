//! From the velocity that is wanted to a command that the base can follow.

use super::Limits;
use crate::geometry::{Interval, Twist};

/// A command may be ahead of the measured velocity by what this much more time of acceleration gives, in seconds, and
/// by this much more for noise. It covers the lag of a loaded cart.
const LEAD_TIME: f64 = 0.6;
const LEAD_SPEED: f64 = 0.05;
/// A robot that is too fast for its bend may corner this many times harder than it should while it slows.
const CORNERING_SLACK: f64 = 1.2;
/// An axis with no dead band counts as moving from this share of its top speed.
const MOVING: f64 = 0.1;
/// A car slows so that its heading strays by no more than this while its steering catches up, in radians.
const STEERING_ERROR: f64 = 0.04;

/// Makes one command after another, within every limit.
#[derive(Clone, Copy)]
pub(crate) struct Shaper<'a> {
    pub(super) limits: &'a Limits,
    pub(super) before: Twist,
    pub last: Twist,
    /// That of the last command that drove, which is where the steering stands.
    pub(super) curvature: f64,
}

impl Shaper<'_> {
    /// The velocity that the commands reach if their acceleration is eased off now. With no jerk limit it is the last.
    #[inline]
    pub fn aim(&self) -> Twist {
        Twist::from_axes(|axis| {
            let (last, change, most) = self.change(axis);
            if change.abs() <= most {
                return last;
            }
            let steps = (change.abs() / most).floor();
            let aim = last + (steps * (change.abs() - most * (steps + 1.0) / 2.0)).copysign(change);
            if aim.abs() < 1e-9 { 0.0 } else { aim }
        })
    }

    /// The last command along `axis`, its change from the one before, and by how much the next change may differ.
    #[inline]
    fn change(&self, axis: usize) -> (f64, f64, f64) {
        let last = self.last.axes()[axis];
        (last, last - self.before.axes()[axis], self.limits.jerk[axis] * self.limits.period.powi(2))
    }

    /// The next command, on the way to `target`.
    #[inline]
    pub fn next(&mut self, mut target: Twist) -> Twist {
        if self.limits.jerk.iter().any(|jerk| jerk.is_finite()) {
            let within = self.limits.clamp(target).axes();
            target = Twist::from_axes(|axis| self.eased(axis, within[axis]));
        }
        let next = self.steerable(self.limits.approach(self.last, target));
        (self.before, self.last, self.curvature) = (self.last, next, next.curvature().unwrap_or(self.curvature));
        next
    }

    /// The next velocity within the jerk limit, easing off in time to land on `target`.
    fn eased(&self, axis: usize, target: f64) -> f64 {
        let (last, before, most) = self.change(axis);
        if most.is_infinite() {
            return target;
        }
        // The largest change after which steps that shrink by `most` each period go no further than the target.
        let room = (target - last).abs();
        let steps = ((2.0 * room / most + 0.25).sqrt() - 0.5).floor();
        let landing = (room + most * steps * (steps + 1.0) / 2.0) / (steps + 1.0);
        let next = last + landing.copysign(target - last).clamp(before - most, before + most);
        if next.abs() < 1e-9 { 0.0 } else { next }
    }

    /// `next` with a steering angle that the wheel can reach in one period.
    fn steerable(&self, next: Twist) -> Twist {
        let Some(((wheelbase, rate), wanted)) = self.limits.kinematics.slow_steering().zip(next.curvature()) else {
            return next;
        };
        let (angle, most) = ((wheelbase * self.curvature).atan(), rate * self.limits.period);
        let curvature = (wheelbase * wanted).atan().clamp(angle - most, angle + most).tan() / wheelbase;
        let wz = self.limits.ramp(2, self.last.wz, next.vx * curvature, self.limits.period);
        // Where the turn rate cannot keep up with the speed, the speed waits for it.
        let speeds = Interval::between(self.last.vx, next.vx);
        let vx = if wz == next.vx * curvature { next.vx } else { speeds.nearest(wz / curvature) };
        self.limits.approach(self.last, Twist::new(vx, 0.0, wz))
    }

    /// `target`, slowed on its arc while the steering is far from that arc.
    pub(super) fn wait_for_steering(&self, target: Twist) -> Twist {
        let off = target.curvature().map_or(0.0, |wanted| wanted - self.curvature);
        let straying = target.vx.abs() * off * off / self.limits.kinematics.curvature_rate() / 2.0;
        target.scaled((STEERING_ERROR / straying).min(1.0))
    }
}

impl Limits {
    /// `target`, slow enough for its bend, and turning no harder than the speed of `last` allows.
    pub fn limit_cornering(&self, last: Twist, target: Twist) -> Twist {
        let share = (self.lateral / (target.speed() * target.wz.abs())).min(1.0);
        let most = CORNERING_SLACK * self.lateral / last.speed();
        Twist { wz: target.wz.clamp(-most, most), ..target.scaled(share) }
    }

    /// `target` raised to something that the base does not ignore.
    pub fn past_deadband(&self, target: Twist) -> Twist {
        let shares = [(target.speed(), self.least[0]), (target.wz.abs(), self.least[1])];
        let share =
            shares.iter().map(|&(v, least)| if least > 0.0 { v / least } else { f64::from(u8::from(v > 1e-9)) });
        let share = if self.least == [0.0; 2] { 1.0 } else { share.fold(0.0, f64::max) };
        self.obeyed(if share > 0.0 && share < 1.0 { target.scaled(1.001 / share) } else { target })
    }

    /// The same for the dead band alone, whatever the least speeds.
    pub fn obeyed(&self, target: Twist) -> Twist {
        if self.kinematics.is_steered() && target.vx != 0.0 {
            // A car cannot turn without driving, so it speeds up along its arc.
            return target.scaled((1.001 * self.deadband[0] / target.vx.abs()).max(1.0));
        }
        // An axis that the base ignores is left as it is while another moves, and grows as its error does.
        let moving = |i: usize| if self.deadband[i] > 0.0 { self.deadband[i] } else { MOVING * self.high[i] };
        let shares: [f64; 3] = std::array::from_fn(|i| target.axes()[i].abs() / moving(i).max(1e-9));
        let strongest = shares.into_iter().fold(0.0, f64::max);
        let weak = (0..3).filter(|&i| self.deadband[i] > 0.0).map(|i| shares[i]).fold(0.0, f64::max);
        let is_raised = |i: usize| self.deadband[i] > 0.0 && shares[i] > 0.0 && shares[i] == weak && strongest < 1.0;
        Twist::from_axes(|i| {
            if is_raised(i) { (1.001 * self.deadband[i]).copysign(target.axes()[i]) } else { target.axes()[i] }
        })
    }

    /// `target`, but no further ahead of the `measured` velocity than a base that obeys could lag. One that is held
    /// back then does not leap when it comes free.
    pub fn limit_lead(&self, target: Twist, measured: Twist) -> Twist {
        Twist::from_axes(|i| {
            let lead = self.acceleration[i] * (self.delay + self.period + LEAD_TIME)
                + self.deadband[i]
                + self.least[i / 2]
                + LEAD_SPEED;
            let now = measured.axes()[i];
            target.axes()[i].clamp(now.min(0.0) - lead, now.max(0.0) + lead)
        })
    }

    /// The command after `last` that comes nearest to `target` within all limits.
    pub fn approach(&self, last: Twist, target: Twist) -> Twist {
        let (from, to) = (last.axes(), self.clamp(target).axes());
        let mut next = Twist::from_axes(|i| self.ramp(i, from[i], to[i], self.period));
        if next.speed() > self.speed && last.speed() <= self.speed + 1e-9 {
            // Both axes go the same share of the way, which stays inside the circle of allowed velocities.
            let share = |i: usize| if to[i] == from[i] { 1.0 } else { (next.axes()[i] - from[i]) / (to[i] - from[i]) };
            next = Twist { wz: next.wz, ..last.lerp(Twist::new(to[0], to[1], 0.0), share(0).min(share(1))) };
        }
        if self.kinematics.is_steered() {
            // A car can slow down only as fast as its turn rate can follow.
            let slowest = self.ramp(2, last.wz, 0.0, self.period).abs() * self.kinematics.turning_radius();
            if next.vx.abs() < slowest {
                next.vx = slowest.min(last.vx.abs()).copysign(last.vx);
            }
        }
        if next.speed() * next.wz.abs() > self.hard_lateral {
            // Neither the speed nor the turn rate rises past the limit, and neither is kept from falling.
            let share = (self.hard_lateral / (next.speed() * next.wz.abs())).max(last.speed() / next.speed());
            let gained = ((share * next.speed() - last.speed()) / (next.speed() - last.speed())).max(0.0);
            next = Twist { wz: next.wz, ..if share < 1.0 { last.lerp(next, gained) } else { next } };
            next.wz = next.wz.abs().min(self.hard_lateral / next.speed()).copysign(next.wz);
        }
        // Under a limit that has only just been lowered, the robot gets there as fast as it may brake.
        let within = self.clamp(next);
        Twist::from_axes(|i| {
            let reached = self.ramp(i, from[i], within.axes()[i], self.period);
            if (reached - within.axes()[i]).abs() < 1e-9 { within.axes()[i] } else { reached }
        })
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
    use crate::params::Robot;
    use crate::robot::SpeedLimit;

    #[test]
    fn no_sequence_of_targets_breaks_a_limit() {
        let mut random = fastrand::Rng::with_seed(1);
        let car = Robot { min_turning_radius: 0.4, acc_lim_theta: 0.3, acc_lim_x: 3.0, ..Robot::default() };
        let omni = Robot { max_vel_y: 0.5, max_vel_trans: 0.5, acc_lim_y: 4.0, decel_lim_x: -2.0, ..Robot::default() };
        let gentle = [&car, &omni, &Robot::default()].map(|robot| Robot { max_lateral_acc: 0.15, ..robot.clone() });
        for limits in [car, omni].iter().chain(&gentle).map(Limits::new) {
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
                        && next.wz.abs() * limits.kinematics.turning_radius() <= next.vx.abs() + 1e-9
                );
                assert!(next.speed() * next.wz.abs() <= limits.lateral + 1e-9, "{last:?} to {next:?}");
                last = next;
            }
        }
    }

    #[test]
    fn the_limit_on_sideways_acceleration_leaves_braking_alone() {
        let (free, bend) = (Robot::default(), Twist::new(0.5, 0.0, 0.3));
        let [free, gentle] = [0.0, 0.15].map(|max_lateral_acc| Limits::new(&Robot { max_lateral_acc, ..free.clone() }));
        assert_eq!(gentle.approach(bend, Twist::ZERO), free.approach(bend, Twist::ZERO));
        assert_eq!(gentle.approach(bend, Twist::new(0.0, 0.0, 1.0)).vx, free.approach(bend, Twist::ZERO).vx);
    }

    #[test]
    fn the_steering_angle_changes_no_faster_than_its_rate() {
        let car = Robot { min_turning_radius: 0.6, wheelbase: 0.5, max_steering_rate: 0.7, ..Robot::default() };
        let (limits, mut random, mut target) = (Limits::new(&car), fastrand::Rng::with_seed(3), Twist::ZERO);
        let (mut shaper, mut widest) = (Shaper { limits: &limits, before: target, last: target, curvature: 0.0 }, 0.0);
        for step in 0..10_000 {
            if step % 30 == 0 {
                target = Twist::new(random.f64() - 0.3, 0.0, random.f64() * 2.0 - 1.0);
            }
            let (before, next) = ((0.5 * shaper.curvature).atan(), shaper.next(target));
            let angle = (0.5 * shaper.curvature).atan();
            assert!((angle - before).abs() <= 0.7 * limits.period + 1e-9, "{step}: {before} to {angle} at {next:?}");
            widest = angle.max(widest);
        }
        assert!(widest > 0.69, "{widest}");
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
        let in_speed = Robot { deadband_xy: 0.2, ..Robot::default() };
        assert!(Limits::new(&in_speed).past_deadband(Twist::new(0.1, 0.0, 0.01)).vx >= 0.2);
        let car = Limits::new(&Robot { min_turning_radius: 0.2, ..in_speed }).past_deadband(Twist::new(0.1, 0.0, 0.4));
        assert!(car.vx >= 0.2 && (car.wz / car.vx - 4.0).abs() < 1e-9);
    }

    #[test]
    fn a_jerk_limit_holds_and_braking_still_ends_at_rest() {
        let limits = Limits::new(&Robot { jerk_lim_x: 0.8, jerk_lim_theta: 3.0, ..Robot::default() });
        let (mut random, mut target) = (fastrand::Rng::with_seed(2), Twist::ZERO);
        let (mut shaper, mut fastest) =
            (Shaper { limits: &limits, before: target, last: target, curvature: 0.0 }, 0.0_f64);
        for step in 0..5200 {
            if step % 37 == 0 {
                target = Twist::new(random.f64() * 2.0 - 0.7, 0.0, random.f64() * 4.0 - 2.0);
            }
            let Shaper { before, last, .. } = shaper;
            let next = shaper.next(if step < 5000 { target } else { limits.brake_on_arc(shaper.aim()) });
            for i in [0, 2] {
                let jerk = (next.axes()[i] - 2.0 * last.axes()[i] + before.axes()[i]) / limits.period.powi(2);
                assert!(jerk.abs() <= limits.jerk[i] + 1e-6, "{step}: {before:?}, {last:?}, {next:?}");
            }
            fastest = fastest.max(next.vx);
        }
        assert!(fastest > 0.49 && shaper.last == Twist::ZERO, "{fastest}, {:?}", shaper.last);
    }
}
