//! Driving where no beam has been.

use std::f64::consts::PI;

use super::rig::ORIGIN;
use super::street::*;
use crate::geometry::Pose;
use crate::params::table::robot::PlannerKind;

/// The top speeds backwards and forwards on the way to `goal`, and whether the robot said why it was slow.
fn drive(planner: PlannerKind, max_vel_unseen: f64, can_turn: bool, goal: Pose) -> (Trip, [f64; 2], bool) {
    let mut params = robot(planner);
    (params.inputs.max_vel_unseen, params.following.allow_init_with_backwards_motion) = (max_vel_unseen, true);
    params.robot.max_vel_theta = if can_turn { 2.0 } else { 0.05 };
    let (mut top, mut said) = ([0.0_f64; 2], false);
    let trip = Street::new(&params, ORIGIN, Vec::new()).drive(goal, |_, _, decision| {
        top = [top[0].max(-decision.command.vx), top[1].max(decision.command.vx)];
        said |= decision.reason.to_string().contains("max_vel_unseen");
    });
    (trip, top, said)
}

#[test]
fn the_robot_backs_into_its_blind_sector_only_at_a_creep_and_only_if_it_cannot_turn() {
    let behind = Pose::new(-1.4, 0.0, 0.0);
    for planner in [PlannerKind::Teb, PlannerKind::Dwa] {
        let (trip, [backwards, _], said) = drive(planner, 0.15, false, behind);
        assert!(trip.arrived && backwards > 0.1 && backwards <= 0.15 && said, "{planner:?}: {trip:?} at {backwards}");
        let (trip, [_, forwards], _) = drive(planner, 0.1, true, Pose { yaw: PI, ..behind });
        assert!(trip.arrived && forwards > 0.5, "{planner:?}: {trip:?} at {forwards}");
        let (_, [backwards, _], _) = drive(planner, 9.0, false, behind);
        assert!(backwards > 0.4, "{planner:?} at {backwards}");
    }
}

#[test]
fn what_the_laser_sees_is_driven_at_full_speed_even_if_unseen_space_is_forbidden() {
    let (trip, [_, forwards], said) = drive(PlannerKind::Teb, 0.0, true, Pose::new(5.0, 0.0, 0.0));
    assert!(trip.arrived && forwards > 0.99 && !said, "{trip:?} at {forwards}");
}
