//! The room that the guard asks for in order to stop.

use crate::behaviour::{Hazard, Move, Proposal, ReasonKind, Ruling};
use crate::geometry::{Pose, Twist};
use crate::guard::Guard;
use crate::params::{Params, Robot};
use crate::robot::{BaseModel, Body, Estimator, Input, Response};
use crate::world::{Obstacle, World};

/// A robot of radius 0.22 m at 1 m/s, which needs about 0.6 m to stop after a late cycle.
fn check(world: &World, pose: Pose, trajectory: &[Pose]) -> Result<(), Hazard> {
    let robot = Robot {
        max_vel_x: 1.0,
        acc_lim_x: 1.0,
        acc_lim_theta: 50.0,
        max_vel_theta: 5.0,
        command_delay: 0.0,
        ..Robot::default()
    };
    let (velocity, mut base) = (Twist::new(1.0, 0.0, 0.0), BaseModel::new(&robot));
    base.record(-0.05, velocity);
    base.believe(&Input::new(0.0, pose, velocity), &robot);
    let proposal = Proposal::new(Move::Towards(velocity, trajectory), ReasonKind::Following);
    match Guard::new().check(&base, Some((world, &Body::new(&Params::default()))), &proposal).ruling() {
        Ruling::Slowed(hazard) | Ruling::Refused(hazard) => Err(hazard),
        Ruling::Passed => Ok(()),
    }
}

#[test]
fn a_command_passes_only_with_room_to_stop() {
    assert_eq!(check(&World::drawn(|x, _| x > 0.9), Pose::default(), &[]), Ok(()));
    assert_eq!(check(&World::drawn(|x, _| x > 0.8), Pose::default(), &[]), Err(Hazard::Obstacle));
}

#[test]
fn braking_may_follow_the_trajectory_round_a_corner() {
    let bend = [0.0, 0.3, 0.6].map(|time| Pose::default().advanced(Twist::new(1.0, 0.0, 3.0), time));
    assert_eq!(check(&World::drawn(|x, _| x > 0.8), Pose::default(), &bend), Ok(()));
}

#[test]
fn the_robot_must_stop_inside_the_costmap() {
    assert_eq!(check(&World::drawn(|_, _| false), Pose::new(3.4, 0.0, 0.0), &[]), Err(Hazard::Edge));
}

#[test]
fn a_moving_obstacle_counts_where_it_will_be() {
    let mut world = World::drawn(|_, _| false);
    for (speed, expected) in [(1.5, Err(Hazard::MovingObstacle)), (-1.5, Ok(()))] {
        world.set_obstacles(&[Obstacle::new(&[[0.5, -1.2]], 0.1, [0.0, speed], 0.0).unwrap()]);
        assert_eq!(check(&world, Pose::default(), &[]), expected);
    }
}

/// A robot of radius 0.22 m that has been told `velocity` for a second, and is at the origin with this `twist`.
pub(super) fn cruising(robot: &Robot, velocity: Twist, twist: Twist) -> BaseModel {
    let (mut base, mut estimator) = (BaseModel::new(robot), Estimator::new(robot));
    base.record(-1.0, velocity);
    estimator.observe(&Input::new(-0.05, Pose::default().advanced(velocity, -0.05), velocity), robot, &mut base);
    base.record(-0.05, velocity);
    estimator.observe(&Input::new(0.0, Pose::default(), twist), robot, &mut base);
    base
}

pub(super) fn believed() -> Robot {
    Robot { max_vel_x: 1.0, acc_lim_x: 1.0, command_delay: 0.0, estimate_command_delay: false, ..Robot::default() }
}

fn passes(base: &BaseModel, occupied: impl Fn(f64, f64) -> bool) -> bool {
    let (world, body) = (World::drawn(occupied), Body::new(&Params::default()));
    Guard::new().check(base, Some((&world, &body)), &Proposal::towards(base.last(), ReasonKind::Following)).ruling()
        == Ruling::Passed
}

/// The nearest wall ahead, in whole cells, before which the guard lets `base` go on.
fn nearest_wall(base: &BaseModel) -> f64 {
    (0..70).map(|cells| 0.05 * f64::from(cells)).skip(6).find(|&wall| passes(base, |x, _| x > wall)).unwrap()
}

type Fault = fn(&mut Response);

pub(super) const FORWARDS: Twist = Twist::new(1.0, 0.0, 0.0);

#[test]
fn it_holds_for_the_slowest_base_of_the_interval() {
    // 0.24 m of body and margin, 0.1 m in a late cycle, 0.5 m of braking, and then what each fault adds at 1 m/s.
    let faults: [(Fault, f64); 6] = [
        (|_| {}, 0.85),
        (|base| base.delay = 0.3, 1.15),
        (|base| base.lag = [0.4; 3], 1.25),
        (|base| base.deceleration[0] = 0.5, 1.35),
        (|base| base.traction = 0.5, 1.35),
        (|base| base.sideslip = 0.2, 1.05),
    ];
    for (fault, expected) in faults {
        let mut base = cruising(&believed(), FORWARDS, FORWARDS);
        fault(&mut base.estimate.slow);
        assert!(
            (nearest_wall(&base) - expected).abs() < 0.01,
            "{} m for {:?}",
            nearest_wall(&base),
            base.estimate.slow
        );
    }
}

#[test]
fn it_holds_for_a_base_that_ignores_a_small_turn() {
    // The post is missed only by a base that turns.
    let (bend, post) = (Twist::new(1.0, 0.0, 0.14), |x: f64, y: f64| x > 1.0 && y < -0.2);
    let mut base = cruising(&Robot { acc_lim_x: 0.4, ..believed() }, bend, bend);
    assert!(passes(&base, post));
    base.estimate.quick.deadband[2] = 0.15;
    assert!(!passes(&base, post));
}

#[test]
fn a_command_that_is_slowed_is_still_one_that_the_base_obeys() {
    let robot = Robot { max_vel_y: 1.0, acc_lim_x: 10.0, acc_lim_y: 10.0, deadband_xy: 0.08, ..believed() };
    let (mut base, body) = (cruising(&robot, Twist::ZERO, Twist::ZERO), Body::new(&Params::default()));
    base.estimate.slow.delay = 0.8;
    let proposal = Proposal::towards(Twist::new(0.5, 0.25, 0.0), ReasonKind::Following);
    let checked = Guard::new().check(&base, Some((&World::drawn(|x, _| x > 0.35), &body)), &proposal);
    assert_eq!(checked.ruling(), Ruling::Slowed(Hazard::Obstacle));
    assert!(checked.velocity().vx >= 0.08 && checked.velocity().vy == 0.0, "{:?}", checked.velocity());
}

#[test]
fn a_base_that_lags_and_drifts_out_of_bends_comes_to_rest() {
    let bend = Twist::new(0.5, 0.0, 0.3);
    let mut base = cruising(&believed(), bend, bend);
    (base.estimate.quick.lag, base.estimate.quick.sideslip) = ([0.6, 0.0, 0.6], 0.08);
    assert!(passes(&base, |_, _| false));
}

#[test]
fn it_holds_from_the_commanded_velocity_when_the_twist_drops_to_zero() {
    assert!(nearest_wall(&cruising(&believed(), FORWARDS, Twist::ZERO)) >= 0.8);
}

#[test]
fn it_reckons_with_a_jerk_limit() {
    let wall = |jerk_lim_x| nearest_wall(&cruising(&Robot { jerk_lim_x, ..believed() }, FORWARDS, FORWARDS));
    // With 2 m/s³ alone, a stop from 1 m/s takes 0.21 m more.
    assert!(wall(2.0) > wall(0.0) + 0.2, "{} m against {} m", wall(2.0), wall(0.0));
}

#[test]
fn the_corners_of_a_robot_that_turns_on_the_spot_are_swept() {
    let mut params = Params::default();
    params.set("footprint", "[[-0.1, -0.1], [-0.1, 0.1], [1.0, 0.1], [1.0, -0.1]]").unwrap();
    let (turning, body) = (Twist::new(0.0, 0.0, 1.0), Body::new(&params));
    let base = cruising(&believed(), turning, turning);
    for (side, is_clear) in [(1.0, false), (-1.0, true)] {
        let world = World::drawn(|_, y| side * y > 0.3);
        let checked =
            Guard::new().check(&base, Some((&world, &body)), &Proposal::towards(turning, ReasonKind::Following));
        assert_eq!(checked.ruling() == Ruling::Passed, is_clear);
    }
}

#[test]
fn it_holds_for_a_leader_who_stops_dead() {
    let mut world = World::drawn(|_, _| false);
    for (ahead, expected) in [(0.8, Err(Hazard::MovingObstacle)), (1.3, Ok(()))] {
        // They were last seen a second ago, and may have stood there since.
        world.set_obstacles(&[Obstacle::new(&[[ahead, 0.0]], 0.1, [1.5, 0.0], -1.0).unwrap()]);
        assert_eq!(check(&world, Pose::default(), &[]), expected);
    }
}

#[test]
fn the_kept_way_to_rest_is_left_when_an_obstacle_appears_on_it() {
    let robot = Robot { acc_lim_theta: 50.0, max_vel_theta: 5.0, ..believed() };
    let (base, body, mut guard) = (cruising(&robot, FORWARDS, FORWARDS), Body::new(&Params::default()), Guard::new());
    let bend = [0.0, 0.3, 0.6].map(|time| Pose::default().advanced(Twist::new(1.0, 0.0, 2.0), time));
    let proposal = Proposal::new(Move::Towards(FORWARDS, &bend), ReasonKind::Following);
    let checked = guard.check(&base, Some((&World::drawn(|_, _| false), &body)), &proposal);
    guard.release(checked);
    let turn = |world: World| {
        guard.clone().check(&base, Some((&world, &body)), &Proposal::brake(ReasonKind::NoTrajectory)).velocity().wz
    };
    assert!(turn(World::drawn(|_, _| false)) > 1.0);
    assert_eq!(turn(World::drawn(|_, y| y > 0.3)), 0.0);
}

#[test]
fn it_holds_for_a_base_that_is_faster_than_its_command_or_drifts_out_of_a_bend() {
    let mut base = cruising(&believed(), FORWARDS, FORWARDS);
    base.estimate.slow.gain[0] = 1.3;
    assert!(nearest_wall(&base) > 1.1, "{} m", nearest_wall(&base));

    let bend = Twist::new(1.0, 0.0, 0.5);
    let mut base = cruising(&believed(), bend, bend);
    assert!(passes(&base, |_, y| y < -0.3));
    base.estimate.slow.sideslip = 1.0;
    assert!(!passes(&base, |_, y| y < -0.3));
}

#[test]
fn prediction_allows_for_an_old_measurement_and_planning_for_the_lag() {
    let planned = |age: f64, response_time: f64| {
        let robot = Robot { response_time, ..believed() };
        let mut base = BaseModel::new(&robot);
        base.record(-1.0, FORWARDS);
        base.believe(&Input { age, ..Input::new(0.0, Pose::default(), FORWARDS) }, &robot);
        base.for_planning().pose.x
    };
    assert!((planned(0.2, 0.0) - 0.2).abs() < 1e-6 && (planned(0.0, 0.3) - 0.3).abs() < 1e-6);
}

#[test]
fn planning_starts_where_tyres_that_creep_will_have_carried_the_body() {
    let mut base = cruising(&believed(), FORWARDS, FORWARDS);
    base.estimate.likely.sideslip = 0.1;
    assert!((base.for_planning().pose.x - 0.1).abs() < 1e-6);
}

#[test]
fn a_fast_robot_keeps_further_from_a_post_than_a_slow_one() {
    // The post is 3 cm from the robot's side.
    let passes_at = |vx: f64| {
        let velocity = Twist::new(vx, 0.0, 0.0);
        passes(&cruising(&believed(), velocity, velocity), |x, y| (0.1..0.2).contains(&x) && y > 0.25)
    };
    assert_eq!([0.5, 1.0].map(passes_at), [true, false]);
}

#[test]
fn a_robot_that_cannot_stop_short_of_a_corner_steers_past_it_while_it_brakes() {
    let robot = Robot { acc_lim_theta: 10.0, max_vel_theta: 3.0, ..believed() };
    let (base, body) = (cruising(&robot, FORWARDS, FORWARDS), Body::new(&Params::default()));
    let world = World::drawn(|x, y| x > 0.5 && y > 0.15);
    let velocity =
        Guard::new().check(&base, Some((&world, &body)), &Proposal::brake(ReasonKind::NoTrajectory)).velocity();
    assert!(velocity.vx < 1.0 && velocity.wz < -0.2, "{velocity:?}");
}
