//! The estimator on bases that are worked out here, in small steps, with no use of the model.

use super::Estimator;
use crate::geometry::{Pose, Twist};
use crate::params::Robot;
use crate::robot::{BaseModel, Estimate, Input};

struct Rig {
    robot: Robot,
    base: BaseModel,
    estimator: Estimator,
    sent: Vec<Twist>,
    pose: Pose,
    velocity: Twist,
    random: fastrand::Rng,
    // The truth.
    delay: f64,
    lag: f64,
    braking: f64,
    dead_band: f64,
    twist_scale: f64,
    turn_gain: f64,
    sideslip: f64,
    /// Where it really is, which odometry misses by the sideslip.
    place: Pose,
}

impl Rig {
    fn new(delay: f64, lag: f64) -> Self {
        let robot =
            Robot { max_vel_x: 1.5, max_vel_theta: 1.5, acc_lim_x: 2.0, acc_lim_theta: 2.0, ..Robot::default() };
        let (base, estimator, random) = (BaseModel::new(&robot), Estimator::new(&robot), fastrand::Rng::with_seed(1));
        let (sent, pose, velocity) = (Vec::new(), Pose::default(), Twist::ZERO);
        Self {
            robot,
            base,
            estimator,
            sent,
            pose,
            velocity,
            random,
            delay,
            lag,
            braking: 2.0,
            dead_band: 0.0,
            twist_scale: 1.0,
            turn_gain: 1.0,
            sideslip: 0.0,
            place: pose,
        }
    }

    fn drive(&mut self, seconds: f64, target: impl Fn(f64) -> Twist) -> Estimate {
        for _ in 0..(seconds / 0.05).round() as usize {
            let time = self.sent.len() as f64 * 0.05;
            let mut noisy = |value: f64| value * self.twist_scale + 0.02 * (self.random.f64() - 0.5);
            let twist = Twist::new(noisy(self.velocity.vx), 0.0, noisy(self.velocity.wz));
            let input =
                Input { plan_origin: self.pose.compose(&self.place.inverse()), ..Input::new(time, self.pose, twist) };
            self.estimator.observe(&input, &self.robot, &mut self.base);
            self.sent.push(self.base.shaper().next(target(time)));
            self.base.record(time, self.sent[self.sent.len() - 1]);
            for step in 0..50 {
                let due = time + f64::from(step) * 1e-3 - self.delay + 1e-9;
                let command = if due < 0.0 { Twist::ZERO } else { self.sent[(due / 0.05) as usize] };
                let command = Twist { wz: command.wz * self.turn_gain, ..command };
                self.velocity = Twist::from_axes(|i| {
                    let (now, wanted) = (self.velocity.axes()[i], command.axes()[i]);
                    let rate = (if wanted.abs() < self.dead_band { 0.0 } else { wanted } - now) / self.lag.max(1e-3);
                    let most = if rate * now < 0.0 { self.braking } else { 2.0 };
                    now + rate.clamp(-most, most) * 1e-3
                });
                self.pose = self.pose.advanced(self.velocity, 1e-3);
                let vy = -self.sideslip * self.velocity.vx * self.velocity.wz;
                self.place = self.place.advanced(Twist { vy, ..self.velocity }, 1e-3);
            }
        }
        self.base.estimate
    }

    fn sway(&mut self, seconds: f64) -> Estimate {
        self.drive(seconds, |time| {
            Twist::new(0.8 + 0.7 * (1.5 * time).sin().signum(), 0.0, (2.0 * time).sin().signum())
        })
    }
}

/// The times that the quickest, the likeliest and the slowest base take to follow.
fn times(estimate: Estimate) -> [f64; 3] {
    [estimate.quick, estimate.likely, estimate.slow].map(|base| base.delay + base.lag[0])
}

fn assert_found(estimate: Estimate, truth: f64) {
    let [quick, likely, slow] = times(estimate);
    let holds = quick <= truth + 0.015 && truth - 0.015 <= slow;
    assert!(
        holds && (likely - truth).abs() < 0.04 && slow - quick < 0.06 + 0.4 * truth,
        "{truth}: {:#?}",
        estimate.rows()
    );
}

#[test]
fn the_interval_starts_wide_and_narrows_round_the_truth() {
    for (delay, lag) in [(0.0, 0.0), (0.05, 0.0), (0.31, 0.0), (0.06, 0.14), (0.2, 0.42), (0.7, 0.1)] {
        let mut rig = Rig::new(delay, lag);
        let [quick, _, slow] = times(rig.drive(1.0, |_| Twist::ZERO));
        assert!(quick == 0.0 && slow > 1.0, "{quick} to {slow}");
        assert_found(rig.sway(10.0), delay + lag);
    }
}

#[test]
fn a_lag_is_found_while_the_gain_is_still_in_doubt() {
    for turn_gain in [0.91, 1.0, 1.09] {
        let mut rig = Rig { turn_gain, ..Rig::new(0.15, 0.35) };
        let Estimate { quick, slow, .. } = rig.drive(6.0, |time| Twist::new(0.8, 0.0, 0.8 * (2.0 * time).sin()));
        let [least, most] = [quick, slow].map(|base| base.delay + base.lag[2]);
        assert!(slow.gain[2] - quick.gain[2] > 0.19, "{quick:?}");
        assert!((0.33..0.5).contains(&least) && (0.5..0.7).contains(&most), "{turn_gain}: {least} to {most}");
    }
}

#[test]
fn a_surprise_widens_it_at_once_and_it_moves_both_ways() {
    let mut rig = Rig::new(0.05, 0.0);
    assert_eq!(rig.sway(8.0).surprises, 0);
    rig.lag = 0.4;
    let surprised = rig.sway(0.8);
    assert!(surprised.surprises > 0 && times(surprised)[2] > 0.45, "{:#?}", surprised.rows());
    assert_found(rig.sway(8.0), 0.45);
    rig.lag = 0.0;
    assert_found(rig.sway(10.0), 0.05);
}

#[test]
fn being_stopped_dead_unlearns_nothing_and_hides_no_change_of_the_base() {
    for lag_afterwards in [0.1, 0.4] {
        let mut rig = Rig::new(0.1, 0.1);
        rig.sway(10.0);
        rig.drive(0.8, |_| Twist::new(1.5, 0.0, 0.0));
        rig.velocity = Twist::ZERO;
        assert_found(rig.drive(2.0, |_| Twist::ZERO), 0.2);
        rig.lag = lag_afterwards;
        let [_, _, slow] = times(rig.sway(1.5));
        assert!(slow >= 0.085 + lag_afterwards, "{slow}");
        assert_eq!(rig.base.estimate.surprises > 0, lag_afterwards != 0.1);
    }
}

#[test]
fn weak_brakes_are_presumed_until_they_are_tried_and_then_known() {
    for braking in [0.9, 2.0] {
        let mut rig = Rig { braking, ..Rig::new(0.05, 0.0) };
        assert!(rig.drive(2.0, |_| Twist::new(1.5, 0.0, 0.0)).slow.deceleration[0] <= 0.91);
        let Estimate { slow, likely, .. } = rig.sway(10.0);
        assert!((0.7 * braking..=braking).contains(&slow.deceleration[0]), "{slow:?}");
        assert!((likely.deceleration[0] - braking).abs() < 0.1 && likely.acceleration[0] == 2.0, "{likely:?}");
        assert_eq!(rig.base.planning_limits.deceleration[0], likely.deceleration[0]);
    }
}

#[test]
fn the_true_braking_lies_in_the_interval_wherever_it_falls_on_the_grid() {
    for braking in [1.1, 1.15, 1.45, 1.5, 1.75, 1.85, 1.92] {
        let slow = Rig { braking, ..Rig::new(0.05, 0.0) }.sway(10.0).slow;
        assert!((0.7 * braking..=braking).contains(&slow.deceleration[0]), "{braking}: {slow:?}");
    }
}

#[test]
fn a_late_base_that_still_speeds_up_shows_nothing_of_its_brakes() {
    let mut rig = Rig { braking: 1.0, ..Rig::new(0.35, 0.0) };
    rig.drive(0.7, |_| Twist::new(1.5, 0.0, 0.0));
    let slow = rig.drive(0.35, |_| Twist::ZERO).slow;
    assert!(rig.velocity.vx > 1.3 && slow.deceleration[0] <= 1.0, "{slow:?}");
}

#[test]
fn tyres_are_relied_on_only_for_what_they_have_given() {
    let mut rig = Rig::new(0.05, 0.0);
    rig.drive(2.0, |_| Twist::new(1.5, 0.0, 0.0));
    assert!(rig.base.estimate.slow.traction < 2.05, "{:?}", rig.base.estimate.slow);
    let Estimate { slow, likely, .. } = rig.drive(3.0, |_| Twist::new(1.5, 0.0, 1.5));
    assert!((2.2..2.3).contains(&slow.traction) && likely.traction.is_infinite(), "{slow:?}");
}

#[test]
fn what_is_learnt_outlasts_a_change_of_parameters() {
    let mut rig = Rig { braking: 0.9, ..Rig::new(0.15, 0.2) };
    rig.sway(10.0);
    (rig.robot.command_delay, rig.robot.decel_lim_x) = (0.0, 3.0);
    rig.base.set_params(&rig.robot);
    let estimate = rig.sway(0.05);
    assert_found(estimate, 0.35);
    assert!(estimate.likely.deceleration[0] < 1.1, "{estimate:?}");
}

#[test]
fn a_twist_that_is_too_low_gives_way_to_the_change_of_pose() {
    for (twist_scale, doubted) in [(0.0, true), (0.5, true), (1.0, false)] {
        let mut rig = Rig { twist_scale, ..Rig::new(0.05, 0.1) };
        assert_eq!(rig.drive(2.0, |_| Twist::new(1.2, 0.0, 0.0)).doubts_twist, doubted);
        assert!((rig.base.measured().vx - 1.2).abs() < 0.03, "{twist_scale}: {:?}", rig.base.measured());
    }
}

#[test]
fn a_jump_of_the_pose_is_no_fault_of_the_twist() {
    let mut rig = Rig::new(0.05, 0.0);
    rig.drive(2.0, |_| Twist::new(1.0, 0.0, 0.0));
    rig.pose.x += 1.0;
    assert!((0..10).all(|_| !rig.drive(0.05, |_| Twist::new(1.0, 0.0, 0.0)).doubts_twist));
}

#[test]
fn a_dead_band_is_found_and_commands_are_raised_past_it() {
    let mut rig = Rig { dead_band: 0.08, ..Rig::new(0.05, 0.0) };
    rig.sway(4.0);
    rig.drive(2.0, |_| Twist::ZERO);
    for _ in 0..120 {
        let raised = rig.base.planning_limits.past_deadband(Twist::new(0.03, 0.0, 0.0));
        rig.drive(0.05, |_| raised);
    }
    assert!((0.08..0.13).contains(&rig.velocity.vx), "{:?}", rig.velocity);
}

#[test]
fn a_dead_band_is_found_from_commands_that_the_guard_keeps_cutting_off() {
    let mut rig = Rig { dead_band: 0.08, ..Rig::new(0.05, 0.0) };
    let estimate = rig.drive(3.0, |time| Twist::new(0.06 * ((time / 0.05).round() % 2.0), 0.0, 0.0));
    assert!((0.08..0.1).contains(&estimate.least_command[0]), "{:?}", estimate.least_command);
}

#[test]
fn odometry_that_only_echoes_the_command_never_lowers_the_stated_delay_but_true_odometry_does() {
    let mut rig = Rig::new(0.0, 0.0);
    rig.robot.command_delay = 0.3;
    for _ in 0..200 {
        let [_, likely, slow] = times(rig.sway(0.05));
        assert!(likely >= 0.3 && slow >= 0.3, "{likely} and {slow}");
    }
    let mut rig = Rig::new(0.06, 0.14);
    rig.robot.command_delay = 0.4;
    assert_found(rig.sway(10.0), 0.2);
}

#[test]
fn with_learning_off_the_parameters_are_believed() {
    let mut rig = Rig::new(0.3, 0.3);
    rig.robot.estimate_command_delay = false;
    assert_eq!(times(rig.sway(4.0)), [0.05; 3]);
}

#[test]
fn a_base_that_turns_less_than_it_is_told_is_told_from_one_that_lags() {
    for (gain, lag) in [(0.75, 0.0), (1.0, 0.3)] {
        let mut rig = Rig { turn_gain: gain, sideslip: 0.05, ..Rig::new(0.05, lag) };
        rig.drive(20.0, |time| Twist::new(1.0, 0.0, time.sin()));
        assert!((rig.base.turn_gain() - gain).abs() < 0.05, "{} for {gain}", rig.base.turn_gain());
    }
}
