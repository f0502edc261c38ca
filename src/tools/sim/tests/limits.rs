//! Whether commands keep to the robot's limits.

use crate::geometry::Twist;
use crate::params::Params;
use crate::tools::sim::base::ramp;

const ROUNDING: f64 = 1e-6;

/// The limit that `command` breaks, if any, when it follows `before` by one period.
pub(super) fn broken_limit(params: &Params, before: Twist, command: Twist) -> Option<&'static str> {
    let robot = &params.robot;
    let over = |value: f64, limit: f64| value > limit + ROUNDING;
    // Crossing a dead band takes a jump; the base still ramps.
    let jumps = [robot.deadband_xy, robot.deadband_xy, robot.deadband_theta];
    let too_sudden = |axis: usize| {
        let (from, to) = (before.axes()[axis], command.axes()[axis]);
        let period = robot.controller_frequency.recip();
        over((ramp(from, to, robot.acceleration()[axis], robot.deceleration()[axis], period) - to).abs(), jumps[axis])
    };
    let limits = [
        (!command.is_finite(), "being finite"),
        (over(command.vx, robot.max_vel_x), "max_vel_x"),
        (over(-command.vx, robot.max_vel_x_backwards), "max_vel_x_backwards"),
        (over(command.vy.abs(), robot.max_vel_y), "max_vel_y"),
        (over(command.wz.abs(), robot.max_vel_theta), "max_vel_theta"),
        (robot.max_vel_trans > 0.0 && over(command.speed(), robot.max_vel_trans), "max_vel_trans"),
        (over(command.wz.abs() * robot.min_turning_radius, command.vx.abs()), "min_turning_radius"),
        (too_sudden(0), "acc_lim_x"),
        (too_sudden(1), "acc_lim_y"),
        (too_sudden(2), "acc_lim_theta"),
    ];
    limits.into_iter().find(|(is_broken, _)| *is_broken).map(|(_, name)| name)
}

#[test]
fn commands_beyond_a_limit_are_found_out() {
    let broken = |before, command| broken_limit(&Params::default(), before, command);
    assert_eq!(broken(Twist::ZERO, Twist::new(0.02, 0.0, 0.05)), None);
    assert_eq!(broken(Twist::ZERO, Twist::new(0.1, 0.0, 0.0)), Some("acc_lim_x"));
    assert_eq!(broken(Twist::new(0.5, 0.0, 0.0), Twist::new(0.51, 0.0, 0.0)), Some("max_vel_x"));
    assert_eq!(broken(Twist::ZERO, Twist::new(f64::NAN, 0.0, 0.0)), Some("being finite"));
}
