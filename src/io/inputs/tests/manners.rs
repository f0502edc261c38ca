//! Driving among people whom only the laser tells of.

use super::rig::ORIGIN;
use super::street::*;
use crate::geometry::{Point, Pose};
use crate::params::table::robot::PlannerKind;

const PLANNERS: [PlannerKind; 2] = [PlannerKind::Teb, PlannerKind::Dwa];

/// Walls of posts along the x axis, too near to it for the robot to pass anybody.
fn corridor(length: i32) -> Vec<(Point, f64)> {
    (-5..length * 8).flat_map(|i| [-0.65, 0.65].map(|y| (Point::new(f64::from(i) / 8.0, y), 0.07))).collect()
}

#[test]
fn a_leader_who_stops_dead_is_not_touched() {
    for (planner, stop) in PLANNERS.into_iter().flat_map(|planner| [(planner, 4.0), (planner, 5.3)]) {
        let mut params = robot(planner);
        params.robot.max_vel_x = 2.0;
        let end = 1.0 + 1.8 * (stop - 1.0);
        let leader = Person::through(&[[0.0, 1.0, 0.0], [1.0, 1.0, 0.0], [stop, end, 0.0], [stop + 3.0, end, 0.0]]);
        let mut street = Street::new(&params, ORIGIN, vec![leader]);
        street.posts = corridor(12);
        let mut speed = 0.0;
        let trip = street.drive(Pose::new(11.0, 0.0, 0.0), |street, _, _| {
            speed = if street.time < stop { street.velocity.vx } else { speed };
        });
        assert!(trip.arrived && !trip.touched && speed > 1.0, "{planner:?}: {trip:?} from {speed} m/s");
    }
}

#[test]
fn a_slower_walker_is_followed_at_a_steady_speed() {
    for (planner, pace) in PLANNERS.into_iter().flat_map(|planner| [(planner, 0.35), (planner, 0.65)]) {
        let walker = Person::through(&[[0.0, 1.2, 0.0], [30.0, 1.2 + 30.0 * pace, 0.0]]);
        let mut street = Street::new(&robot(planner), ORIGIN, vec![walker]);
        street.posts = corridor(9);
        let (mut slowest, mut fastest) = (f64::MAX, 0.0_f64);
        let trip = street.drive(Pose::new(7.0, 0.0, 0.0), |street, _, _| {
            if (2.5..5.5).contains(&street.pose.x) {
                (slowest, fastest) = (slowest.min(street.velocity.vx), fastest.max(street.velocity.vx));
            }
        });
        assert!(trip.arrived && !trip.touched, "{planner:?}: {trip:?}");
        assert!(slowest > 0.6 * pace && fastest < 1.4 * pace, "{planner:?}: {slowest} to {fastest} behind {pace}");
    }
}

#[test]
fn somebody_who_crosses_or_comes_head_on_is_left_room() {
    let ways = [[[0.0, 3.0, -5.0], [9.0, 3.0, 5.0]], [[0.0, 9.0, 0.05], [9.0, -2.0, 0.05]]];
    for (planner, way) in PLANNERS.into_iter().flat_map(|planner| ways.map(|way| (planner, way))) {
        let (mut street, mut least) = (Street::new(&robot(planner), ORIGIN, vec![Person::through(&way)]), f64::MAX);
        let trip = street.drive(Pose::new(7.0, 0.0, 0.0), |street, _, _| {
            least = least.min((street.people[0].position(street.time) - street.pose.position()).norm());
        });
        assert!(trip.arrived && trip.seconds < 10.0 && least > 0.65, "{planner:?} on {way:?}: {trip:?}, {least} m");
    }
}
