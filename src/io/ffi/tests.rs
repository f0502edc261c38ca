//! What the C program cannot bring about or look into.

use std::ffi::{CStr, c_char};

use super::functions::*;
use super::instance::Tautline;
use super::settings::Settings;
use super::types::*;
use crate::geometry::{Pose, Twist};
use crate::io::inputs::Time;
use crate::io::inputs::msg::{Cdr, Header, LaserScan, MarkerArray, ObstacleArray, Odometry, Path, Status};
use crate::params::Value;
use crate::world::{Costmap, Obstacle};

pub(super) fn words(text: *const c_char) -> String {
    // SAFETY: it is called straight after the interface has given out the string.
    unsafe { CStr::from_ptr(text) }.to_string_lossy().into()
}

/// Shows it an empty costmap of 6 m round the origin.
fn look(tautline: &mut Tautline) {
    let (origin, costs) = (TautlinePose { x: -3.0, y: -3.0, yaw: 0.0 }, [0; 60 * 60]);
    let costmap = TautlineCostmap { origin, resolution: 0.1, width: 60, height: 60, costs: costs.as_ptr() };
    // SAFETY: there are as many costs as cells.
    assert!(unsafe { tautline_set_costmap(Some(tautline), Some(&costmap)) });
}

/// A controller with a free way to a goal 2 m ahead.
fn ready() -> Tautline {
    let mut tautline = Tautline::new(Settings::new(Vec::new()).unwrap()).unwrap();
    let plan = [0.0, 2.0].map(|x| TautlinePose { x, y: 0.0, yaw: f64::NAN });
    tautline.set_plan(Ok(&plan)).unwrap();
    look(&mut tautline);
    tautline
}

fn step(tautline: &mut Tautline, time: f64) -> TautlineDecision {
    tautline_step(Some(tautline), Some(&TautlineInput { time, ..TautlineInput::default() }))
}

#[test]
fn a_panic_becomes_an_error_and_the_controller_drives_again() {
    let mut tautline = ready();
    assert_eq!(with::<_, ()>(Some(&mut tautline), |_| panic!("on purpose, {}", 1)), None);
    assert!(words(tautline_error()).ends_with("on purpose, 1"));
    assert_eq!(step(&mut tautline, 0.0).outcome, TautlineOutcome::Blocked);
    look(&mut tautline);
    assert!(step(&mut tautline, 0.05).command.vx > 0.0);
}

#[test]
fn the_callers_footprint_and_tolerances_outlast_a_change_of_parameters() {
    let mut tautline = ready();
    // SAFETY: there are no corners to read.
    assert!(unsafe { tautline_set_footprint(Some(&mut tautline), std::ptr::null(), 0, 0.4) });
    assert!(tautline_set_goal_tolerance(Some(&mut tautline), 0.05, 0.1));
    assert!(!tautline_set_goal_tolerance(Some(&mut tautline), f64::NAN, 0.1));
    set(&mut tautline, "FollowPath.max_vel_x", "0.3");
    let params = tautline.controller.params();
    assert_eq!(
        (params.robot.shape().radius(), params.goal.xy_goal_tolerance, params.robot.max_vel_x),
        (0.4, 0.05, 0.3)
    );
}

#[test]
fn a_stale_pose_or_plan_transform_stops_the_robot() {
    for (pose_age, plan_origin_age) in [(0.9, 0.0), (0.0, 0.9), (f64::NAN, 0.0)] {
        let decision = ready().step(&TautlineInput { pose_age, plan_origin_age, ..TautlineInput::default() });
        assert_eq!((decision.outcome, decision.command), (TautlineOutcome::Lost, TautlineTwist::default()));
    }
}

#[test]
fn stale_obstacles_stop_the_robot_unless_there_were_none() {
    let mut tautline = ready();
    let far_off = Obstacle::new(&[[0.0, 20.0]], 0.3, [0.0, 0.0], 0.0).unwrap();
    tautline.set_obstacles(&[far_off], 0.0).unwrap();
    let decision = step(&mut tautline, 1.5);
    assert_eq!(decision.outcome, TautlineOutcome::Blocked);
    assert!(words(decision.reason).contains("obstacles_timeout"));
    tautline.set_obstacles(&[], 0.0).unwrap();
    assert!(step(&mut tautline, 1.55).command.vx > 0.0);
}

#[test]
fn the_messages_tell_of_the_last_cycle() {
    let mut tautline = ready();
    assert!(tautline.message(TAUTLINE_MESSAGE_STATUS, "odom").is_err());
    let command = step(&mut tautline, 7.0).command;
    let status = Status::decode(tautline.message(TAUTLINE_MESSAGE_STATUS, "odom").unwrap()).unwrap();
    assert_eq!((status.state.as_str(), status.command.linear[0]), ("driving", command.vx));
    assert_eq!((status.header.stamp.seconds(), status.header.frame()), (7.0, "odom"));
    assert!(Path::decode(tautline.message(TAUTLINE_MESSAGE_LOCAL_PLAN, "odom").unwrap()).unwrap().poses.len() > 1);
    let markers = MarkerArray::decode(tautline.message(TAUTLINE_MESSAGE_CANDIDATES, "odom").unwrap()).unwrap();
    assert!(markers.markers.iter().any(|marker| marker.ns == "chosen"));
}

fn set(tautline: &mut Tautline, name: &str, value: &str) {
    tautline.set_parameters(vec![(name.into(), Value::parse(value))]).unwrap();
}

/// Drives along an endless free way for two seconds, on a base that obeys at once. Gives the last input.
fn cruise(tautline: &mut Tautline) -> TautlineInput {
    let mut input = TautlineInput { time: 100.0, ..TautlineInput::default() };
    for _ in 0..40 {
        input.time += 0.05;
        input.pose.x += input.velocity.vx * 0.05;
        input.velocity = tautline.step(&input).command;
    }
    assert!(input.velocity.vx > 0.3, "{input:?}");
    input
}

#[test]
fn the_last_command_is_not_trusted_after_someone_else_has_driven() {
    let resumed = |gap: f64, is_stopped: bool| {
        let mut tautline = ready();
        let last = cruise(&mut tautline);
        let velocity = if is_stopped { TautlineTwist::default() } else { last.velocity };
        tautline.step(&TautlineInput { time: last.time + gap, velocity, ..last }).command.vx
    };
    assert!([0.1, 0.3, 0.9].iter().all(|&gap| resumed(gap, true) < 0.1));
    assert!(resumed(0.1, false) > 0.25);
}

#[test]
fn a_smoothers_limits_can_come_while_it_runs() {
    let mut tautline = ready();
    set(&mut tautline, "velocity_smoother.max_decel", "[-0.2, 0.0, -1.0]");
    set(&mut tautline, "velocity_smoother.min_velocity", "[0.0, 0.0, -1.0]");
    let robot = &tautline.controller.params().robot;
    assert_eq!((robot.deceleration()[0], robot.max_vel_x_backwards), (0.2, 0.0));
}

#[test]
fn odometry_shows_the_speed_that_the_server_hides_and_stops_the_robot_when_it_is_stale() {
    let mut tautline = ready();
    assert_eq!(words(tautline.sensing.topic(0).unwrap().name), "odom");
    let sideways = Twist::new(0.0, 0.3, 0.0);
    let odometry = Odometry::new(Time::ZERO.after(5.0), "odom", "base_link", Pose::default(), sideways);
    tautline.sensing.take_message(0, &odometry.encode(), 5.0).unwrap();
    assert!(tautline.sensing.take_message(0, &[0, 1, 0], 5.0).is_err());
    let hidden = TautlineInput { time: 5.0, ..TautlineInput::default() };
    assert_eq!(tautline.sensing.show(&mut tautline.controller, &hidden), Ok(sideways));
    let decision = step(&mut tautline, 5.6);
    assert!(decision.outcome == TautlineOutcome::Lost && words(decision.reason).contains("odom_timeout"));
}

#[test]
fn a_laser_that_has_been_heard_stops_the_robot_when_it_falls_silent_or_sends_only_rubbish() {
    for sends_rubbish in [false, true] {
        let mut tautline = ready();
        let mut input = cruise(&mut tautline);
        let index = (0..).position(|index| words(tautline.sensing.topic(index).unwrap().name) == "scan").unwrap();
        let scan = |time| {
            let (header, ranges) = (Header::new(Time::ZERO.after(time), "base_link"), vec![f32::INFINITY; 60]);
            LaserScan { header, angle_increment: 0.1, range_max: 5.0, ranges, ..Default::default() }.encode()
        };
        tautline.sensing.take_message(index, &scan(input.time), input.time).unwrap();
        for cycle in 1..=40 {
            input.time += 0.05;
            assert!(!sends_rubbish || tautline.sensing.take_message(index, &[0, 1, 0, 0], input.time).is_err());
            input.velocity = tautline.step(&input).command;
            assert!(cycle > 15 || input.velocity.vx > 0.3);
        }
        let decision = tautline.step(&input);
        assert!(decision.outcome == TautlineOutcome::Blocked && words(decision.reason).contains("scan_timeout"));
        tautline.sensing.take_message(index, &scan(input.time), input.time).unwrap();
        assert!(step(&mut tautline, input.time + 0.05).command.vx > 0.0);
    }
}

#[test]
fn a_walker_in_the_costmaps_is_tracked_beside_the_callers_obstacles_until_they_stop_changing() {
    let mut tautline = ready();
    set(&mut tautline, "obstacles_timeout", "0");
    tautline.set_obstacles(&[Obstacle::new(&[[0.0, -20.0]], 0.3, [0.0, 0.0], 9.0).unwrap()], 9.0).unwrap();
    for cycle in 0..80 {
        let time = f64::from(cycle) * 0.05;
        if cycle % 4 == 0 && cycle <= 20 {
            tautline.grid.fresh = Some(Costmap::drawn(|x, y| (x - 1.0).hypot(y - time) < 0.2));
        }
        step(&mut tautline, 10.0 + time);
        if cycle == 20 {
            let tracks = ObstacleArray::decode(tautline.message(TAUTLINE_MESSAGE_TRACKS, "odom").unwrap()).unwrap();
            assert!(matches!(&tracks.obstacles[..], [walker] if (walker.velocity[1] - 1.0).abs() < 0.1), "{tracks:?}");
            assert_eq!(tautline.controller.obstacles().len(), 2);
        }
    }
    assert_eq!(tautline.controller.obstacles().len(), 1);
}
