//! The simulated base: delay, dead band, acceleration limits and exact arcs.

use std::collections::VecDeque;

use crate::geometry::{Pose, Twist};
use crate::params::Params;

/// The length of a physics step, s.
pub(crate) const STEP: f64 = 0.01;

/// Times that differ by less than this are the same moment, s.
pub(super) const INSTANT: f64 = 1e-9;

/// How a base falls short of its commands.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Flaws {
    /// From issuing a command until it takes effect, s.
    pub delay: f64,
    /// A lower speed (m/s) and a lower turn rate (rad/s) are taken for zero.
    pub dead_band: [f64; 2],
}

impl Default for Flaws {
    fn default() -> Self {
        Self { delay: 0.05, dead_band: [0.0; 2] }
    }
}

/// A kinematic base: differential, omnidirectional or car-like, as the parameters say.
#[derive(Clone, Debug)]
pub(crate) struct Base {
    pub pose: Pose,
    /// The velocity that held during the last step.
    pub velocity: Twist,
    flaws: Flaws,
    acceleration: [f64; 3],
    deceleration: [f64; 3],
    omnidirectional: bool,
    turning_radius: f64,
    /// The wheelbase, if commands hold a steering angle.
    steered: Option<f64>,
    /// Target velocities on their way, each with the time at which it takes effect.
    pending: VecDeque<(f64, Twist)>,
    target: Twist,
    steps: u64,
}

impl Base {
    /// A base at rest at `pose`, at time zero.
    pub fn new(params: &Params, flaws: &Flaws, pose: Pose) -> Self {
        let robot = &params.robot;
        Self {
            pose,
            velocity: Twist::ZERO,
            flaws: *flaws,
            acceleration: robot.acceleration(),
            deceleration: robot.deceleration(),
            omnidirectional: robot.max_vel_y > 0.0,
            turning_radius: robot.min_turning_radius,
            steered: robot.cmd_angle_instead_rotvel.then_some(robot.wheelbase),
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
        self.pending.push_back((time + self.flaws.delay, self.target_of(command)));
    }

    /// Moves on by [`STEP`].
    pub fn step(&mut self) {
        let (start, mut done) = (self.time(), 0.0);
        while let Some(&(due, target)) = self.pending.front().filter(|(due, _)| due - start < STEP - INSTANT) {
            if due - start > done + INSTANT {
                self.approach_target(due - start - done);
                done = due - start;
            }
            self.target = target;
            self.pending.pop_front();
        }
        self.approach_target(STEP - done);
        self.pose = self.pose.advanced(self.velocity, STEP);
        self.steps += 1;
    }

    /// Whether it stands still and no command on its way will move it.
    pub fn is_at_rest(&self) -> bool {
        let targets = self.pending.iter().map(|(_, target)| target);
        targets.chain([&self.target, &self.velocity]).all(|twist| *twist == Twist::ZERO)
    }

    fn target_of(&self, command: Twist) -> Twist {
        let wz = self.steered.map_or(command.wz, |wheelbase| command.vx * command.wz.tan() / wheelbase);
        let wanted = [command.vx, if self.omnidirectional { command.vy } else { 0.0 }, wz];
        let [linear, angular] = self.flaws.dead_band;
        let is_obeyed = |axis: usize| wanted[axis].is_finite() && wanted[axis].abs() >= [linear, linear, angular][axis];
        self.steerable(Twist::from_axes(|axis| if is_obeyed(axis) { wanted[axis] } else { 0.0 }))
    }

    fn approach_target(&mut self, duration: f64) {
        let (from, to) = (self.velocity.axes(), self.target.axes());
        let ramped = Twist::from_axes(|i| ramp(from[i], to[i], self.acceleration[i], self.deceleration[i], duration));
        self.velocity = self.steerable(ramped);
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
        let mut base = Base::new(params, &flaws, Pose::default());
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
