//! The simulated base. A command passes a dead band, a gain and a delay; the wheels close on it with a lag and within
//! their limits; and the body follows the wheels as far as the tyres grip.

use std::collections::VecDeque;

use super::noise::{Noise, Stream};
use crate::geometry::{Point, Pose, Twist};
use crate::params::Params;

/// The length of a physics step, s.
pub(crate) const STEP: f64 = 0.01;

/// Times that differ by less than this are the same moment, s.
pub(super) const INSTANT: f64 = 1e-9;

/// A lagging axis that is this near to its target is there, m/s or rad/s. Without friction it would never come to rest.
const SETTLED: f64 = 1e-3;

/// How a base falls short of its commands. A pair holds the linear value and then the angular one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Flaws {
    /// From issuing a command until it takes effect, s.
    pub delay: f64,
    /// Each command takes up to this much longer, s. None overtakes another.
    pub delay_jitter: f64,
    /// The time constants with which the wheels close on a command, s.
    pub lag: [f64; 2],
    /// The true limits, where they are not those of the parameters.
    pub acceleration: Option<[f64; 2]>,
    pub braking: Option<[f64; 2]>,
    /// The most acceleration that the tyres pass on to the body, along and across together, m/s².
    pub grip: Option<f64>,
    /// The velocity that the base settles at, as a multiple of the command.
    pub gain: [f64; 2],
    /// A lower speed (m/s) and a lower turn rate (rad/s) are taken for zero.
    pub dead_band: [f64; 2],
}

impl Default for Flaws {
    fn default() -> Self {
        Self {
            delay: 0.05,
            delay_jitter: 0.0,
            lag: [0.0; 2],
            acceleration: None,
            braking: None,
            grip: None,
            gain: [1.0; 2],
            dead_band: [0.0; 2],
        }
    }
}

/// A linear and an angular value, for each of the three axes.
fn by_axis([linear, angular]: [f64; 2]) -> [f64; 3] {
    [linear, linear, angular]
}

/// A base: differential, omnidirectional or car-like, as the parameters say.
#[derive(Clone, Debug)]
pub(crate) struct Base {
    pub pose: Pose,
    /// The body's true velocity during the last step.
    pub velocity: Twist,
    /// By how much the body outran the wheels, in the robot's frame.
    slip: Point,
    jitter: Noise,
    flaws: Flaws,
    acceleration: [f64; 3],
    deceleration: [f64; 3],
    omnidirectional: bool,
    turning_radius: f64,
    /// The wheelbase, if commands hold a steering angle.
    steered: Option<f64>,
    /// The wheelbase and the steering rate, if steering takes time, and then the angle of the steered wheel.
    slow_steering: Option<(f64, f64)>,
    angle: f64,
    /// Target velocities on their way, each with the time at which it takes effect.
    pending: VecDeque<(f64, Twist)>,
    target: Twist,
    steps: u64,
}

impl Base {
    /// A base at rest at `pose`, at time zero.
    pub fn new(params: &Params, flaws: &Flaws, pose: Pose, seed: u64) -> Self {
        let robot = &params.robot;
        Self {
            pose,
            velocity: Twist::ZERO,
            slip: Point::zeros(),
            jitter: Noise::new(seed, Stream::Delay),
            flaws: *flaws,
            acceleration: flaws.acceleration.map_or(robot.acceleration(), by_axis),
            deceleration: flaws.braking.map_or(robot.deceleration(), by_axis),
            omnidirectional: robot.max_vel_y > 0.0,
            turning_radius: robot.min_turning_radius,
            steered: robot.cmd_angle_instead_rotvel.then_some(robot.wheelbase),
            slow_steering: (robot.min_turning_radius > 0.0 && robot.max_steering_rate > 0.0)
                .then_some((robot.wheelbase.abs().max(1e-3), robot.max_steering_rate)),
            angle: 0.0,
            pending: VecDeque::new(),
            target: Twist::ZERO,
            steps: 0,
        }
    }

    /// The simulated time, s.
    pub fn time(&self) -> f64 {
        self.steps as f64 / STEP.recip()
    }

    /// Takes in `command`, as `cmd_vel` carries it, issued at `time`. It holds until the next one.
    pub fn command(&mut self, time: f64, command: Twist) {
        let due = time + self.flaws.delay + self.flaws.delay_jitter * self.jitter.uniform();
        self.pending.push_back((due, self.target_of(command)));
    }

    /// Moves on by [`STEP`].
    pub fn step(&mut self) {
        let (start, mut done, mut wheels) = (self.time(), 0.0, self.wheels());
        while let Some(&(due, target)) = self.pending.front().filter(|(due, _)| due - start < STEP - INSTANT) {
            if due - start > done + INSTANT {
                wheels = self.approach_target(wheels, due - start - done);
                done = due - start;
            }
            self.target = target;
            self.pending.pop_front();
        }
        wheels = self.approach_target(wheels, STEP - done);
        self.slip = self.slip_on(wheels);
        self.velocity = Twist::new(wheels.vx + self.slip.x, wheels.vy + self.slip.y, wheels.wz);
        self.pose = self.pose.advanced(self.velocity, STEP);
        self.steps += 1;
    }

    /// The velocity by the wheels, which is what their encoders count.
    pub fn wheels(&self) -> Twist {
        Twist::new(self.velocity.vx - self.slip.x, self.velocity.vy - self.slip.y, self.velocity.wz)
    }

    pub fn can_slide(&self) -> bool {
        self.flaws.grip.is_some()
    }

    pub fn is_omnidirectional(&self) -> bool {
        self.omnidirectional
    }

    /// Whether it stands still and no command on its way will move it.
    pub fn is_at_rest(&self) -> bool {
        let targets = self.pending.iter().map(|(_, target)| target);
        targets.chain([&self.target, &self.velocity]).all(|twist| *twist == Twist::ZERO)
    }

    fn target_of(&self, command: Twist) -> Twist {
        let wz = self.steered.map_or(command.wz, |wheelbase| command.vx * command.wz.tan() / wheelbase);
        let wanted = [command.vx, if self.omnidirectional { command.vy } else { 0.0 }, wz];
        let (dead_band, gain) = (by_axis(self.flaws.dead_band), by_axis(self.flaws.gain));
        let is_obeyed = |axis: usize| wanted[axis].is_finite() && wanted[axis].abs() >= dead_band[axis];
        let target = Twist::from_axes(|axis| if is_obeyed(axis) { wanted[axis] * gain[axis] } else { 0.0 });
        if self.slow_steering.is_some() && target.vx != 0.0 { target } else { self.steerable(target) }
    }

    /// The wheels' velocity `duration` after it was `wheels`.
    fn approach_target(&mut self, wheels: Twist, duration: f64) -> Twist {
        let (from, to, lag) = (wheels.axes(), self.target.axes(), by_axis(self.flaws.lag));
        let lagged = |axis: usize, from: f64, to: f64| {
            let lags = lag[axis] > 0.0 && (from - to).abs() > SETTLED;
            if lags { to + (from - to) * (-duration / lag[axis]).exp() } else { to }
        };
        let wheels = Twist::from_axes(|i| {
            ramp(from[i], lagged(i, from[i], to[i]), self.acceleration[i], self.deceleration[i], duration)
        });
        let Some((wheelbase, rate)) = self.slow_steering else { return self.steerable(wheels) };
        // The steered wheel stays where it is while the car is told to stand. The linear gain does not turn it.
        if to[0] != 0.0 {
            let lock = (wheelbase / self.turning_radius).atan();
            let wanted = (wheelbase * to[2] * self.flaws.gain[0] / to[0]).atan().clamp(-lock, lock);
            self.angle = ramp(self.angle, lagged(2, self.angle, wanted), rate, rate, duration);
        }
        Twist { wz: wheels.vx * self.angle.tan() / wheelbase, ..wheels }
    }

    /// The part of the body's momentum that the tyres cannot bend to `wheels` within a step.
    fn slip_on(&self, wheels: Twist) -> Point {
        let Some(grip) = self.flaws.grip else { return Point::zeros() };
        let turned = Pose::new(0.0, 0.0, (self.velocity.wz + wheels.wz) / 2.0 * STEP).frame();
        let excess = turned.to_local(Point::new(self.velocity.vx, self.velocity.vy)) - Point::new(wheels.vx, wheels.vy);
        if excess.norm() > grip * STEP { excess * (1.0 - grip * STEP / excess.norm()) } else { Point::zeros() }
    }

    /// `twist`, turning no tighter than a car can.
    fn steerable(&self, twist: Twist) -> Twist {
        let most = if self.turning_radius > 0.0 { twist.vx.abs() / self.turning_radius } else { f64::INFINITY };
        Twist { wz: twist.wz.min(most).max(-most), ..twist }
    }
}

/// Where one axis is after `duration` on its way to `to`: it slows by `deceleration` and speeds up by `acceleration`.
pub(super) fn ramp(from: f64, to: f64, acceleration: f64, deceleration: f64, duration: f64) -> f64 {
    let towards = |from: f64, to: f64, reach: f64| to.min(from + reach).max(from - reach);
    if from * to >= 0.0 {
        return towards(from, to, duration * if to.abs() > from.abs() { acceleration } else { deceleration });
    }
    let after_rest = duration - from.abs() / deceleration;
    if after_rest > 0.0 {
        towards(0.0, to, after_rest * acceleration)
    } else {
        towards(from, 0.0, duration * deceleration)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn velocity_after(steps: usize, params: &Params, flaws: Flaws, command: Twist) -> Twist {
        let mut base = Base::new(params, &flaws, Pose::default(), 0);
        base.command(0.0, command);
        (0..steps).for_each(|_| base.step());
        base.velocity
    }

    #[test]
    fn a_command_takes_effect_after_50_ms_within_the_acceleration_limits() {
        let after = |steps| velocity_after(steps, &Params::default(), Flaws::default(), Twist::new(0.5, 0.5, -1.0));
        let [linear, _, angular] = Params::default().robot.acceleration();
        assert_eq!(after(5), Twist::ZERO);
        assert_eq!(after(6), Twist::new(linear * STEP, 0.0, -angular * STEP));
        assert_eq!(after(500), Twist::new(0.5, 0.0, -1.0));
    }

    #[test]
    fn a_command_due_within_a_step_acts_for_the_rest_of_it() {
        let (params, flaws) = (Params::default(), Flaws { delay: 0.004, ..Flaws::default() });
        let velocity = velocity_after(1, &params, flaws, Twist::new(1.0, 0.0, 0.0));
        assert!((velocity.vx - params.robot.acc_lim_x * 0.006).abs() < 1e-12);
    }

    #[test]
    fn reversing_brakes_to_rest_and_then_speeds_up() {
        assert_eq!(ramp(1.0, -1.0, 1.0, 4.0, 0.125), 0.5);
        assert_eq!(ramp(1.0, -1.0, 1.0, 4.0, 0.5), -0.25);
    }

    #[test]
    fn each_axis_has_its_own_dead_band() {
        let flaws = Flaws { dead_band: [0.05, 0.2], ..Flaws::default() };
        let after = |command| velocity_after(200, &Params::default(), flaws, command);
        assert_eq!(after(Twist::new(0.04, 0.0, 0.2)), Twist::new(0.0, 0.0, 0.2));
        assert_eq!(after(Twist::new(0.3, 0.0, -0.19)), Twist::new(0.3, 0.0, 0.0));
    }

    #[test]
    fn only_an_omnidirectional_base_moves_sideways() {
        let mut params = Params::default();
        params.robot.max_vel_y = 0.3;
        assert_eq!(velocity_after(200, &params, Flaws::default(), Twist::new(0.0, 0.2, 0.0)).vy, 0.2);
    }

    #[test]
    fn the_steered_wheel_turns_at_its_rate() {
        let mut params = Params::default();
        (params.robot.min_turning_radius, params.robot.wheelbase, params.robot.max_steering_rate) = (1.0, 0.5, 0.2);
        let angle = |steps| {
            let velocity = velocity_after(steps, &params, Flaws::default(), Twist::new(0.5, 0.0, 1.0));
            (0.5 * velocity.wz / velocity.vx).atan()
        };
        assert!((angle(105) - 0.2).abs() < 1e-9 && (angle(400) - 0.5f64.atan()).abs() < 1e-9);
    }

    #[test]
    fn a_car_keeps_its_turning_radius_and_reads_steering_angles() {
        let mut params = Params::default();
        params.robot.min_turning_radius = 2.0;
        assert_eq!(velocity_after(200, &params, Flaws::default(), Twist::new(0.0, 0.0, 1.0)), Twist::ZERO);
        assert_eq!(velocity_after(200, &params, Flaws::default(), Twist::new(0.5, 0.0, 1.0)).wz, 0.25);
        (params.robot.cmd_angle_instead_rotvel, params.robot.wheelbase) = (true, 0.5);
        let velocity = velocity_after(200, &params, Flaws::default(), Twist::new(0.5, 0.0, 0.1f64.atan()));
        assert!((velocity.wz - 0.1).abs() < 1e-12);
    }
}
