//! Messages that make no sense.

use std::f64::consts::FRAC_PI_2;

use super::rig::*;

use crate::geometry::Pose;
use crate::io::inputs::msg::{self, Header, OccupancyGrid, OccupancyGridUpdate, Path, TfMessage};
use crate::io::inputs::{Message, Time};
use crate::params::Params;
use crate::robot::SpeedLimit;

const NOT_NUMBERS: [f64; 4] = [f64::NAN, f64::INFINITY, f64::NEG_INFINITY, 1e300];

#[test]
fn what_is_not_a_number_is_refused_in_every_input() {
    for bad in NOT_NUMBERS {
        let mut rig = Rig::ready();
        let (now, pose) = (rig.now, Pose::new(bad, 0.0, 0.0));
        let mut moving = odometry(now, ORIGIN);
        moving.twist.angular[2] = bad;
        let obstacle = msg::Obstacle { polygon: vec![[0.0; 3]], radius: 0.1, velocity: [bad, 0.0, 0.0] };
        for message in [
            Message::Odometry(odometry(now, pose)),
            Message::Odometry(moving),
            Message::Costmap(OccupancyGrid { origin: pose.into(), ..free_grid(now, "odom") }),
            Message::Costmap(OccupancyGrid { resolution: bad as f32, ..free_grid(now, "odom") }),
            Message::Tf(TfMessage::new(now, "odom", "base_link", pose)),
            Message::TfStatic(TfMessage::new(now, "odom", "base_link", pose)),
            Message::ViaPoints(Path::new(now, "odom", &[pose])),
            Message::Obstacles(msg::ObstacleArray { obstacles: vec![obstacle], ..Default::default() }),
            Message::Plan(Path::new(now, "odom", &[ORIGIN, pose])),
        ] {
            rig.refuses(message, "refused");
            let input = rig.scene().input;
            assert!(input.pose == ORIGIN && input.velocity == crate::geometry::Twist::ZERO);
        }
    }
}

#[test]
fn refusals_are_throttled_for_each_topic() {
    let mut rig = Rig::ready();
    let throttled = |rig: &mut Rig, message| rig.inputs.take(rig.now, message).unwrap_err().throttled;
    assert!(!throttled(&mut rig, Message::CostmapUpdate(update(-1))));
    assert!(throttled(&mut rig, Message::CostmapUpdate(update(-2))));
    assert!(!throttled(&mut rig, Message::Plan(Path::default())));
    rig.pass(5.0);
    assert!(!throttled(&mut rig, Message::CostmapUpdate(update(-1))));
}

#[test]
fn a_stream_of_bad_messages_goes_stale_and_the_reason_says_why() {
    let mut rig = Rig::ready();
    rig.pass(0.9);
    rig.odometry();
    rig.refuses(Message::Costmap(OccupancyGrid { resolution: 0.0, ..free_grid(rig.now, "odom") }), "resolution is 0");
    rig.waits("costmap_timeout is 0.8 s (the last message was refused: the grid's resolution is 0 m");
}

#[test]
fn a_grid_whose_data_does_not_fit_is_refused_and_so_are_its_updates() {
    let mut rig = Rig::ready();
    rig.refuses(Message::Costmap(OccupancyGrid { width: 121, ..free_grid(rig.now, "odom") }), "cells of data");
    let huge = OccupancyGrid { width: u32::MAX, height: u32::MAX, ..free_grid(rig.now, "odom") };
    rig.refuses(Message::Costmap(huge), "over the limit");
    rig.refuses(Message::CostmapUpdate(update(0)), "was refused");
    rig.costmap();
    rig.take(Message::CostmapUpdate(update(0)));
}

#[test]
fn a_grid_may_be_turned_or_have_no_orientation_but_not_be_tilted() {
    let mut rig = Rig::ready();
    let mut grid = free_grid(rig.now, "odom");
    grid.origin = Pose::new(3.0, -3.0, FRAC_PI_2).into();
    rig.take(Message::Costmap(grid.clone()));
    assert_near(rig.scene().costmap.origin, Pose::new(3.0, -3.0, FRAC_PI_2));
    grid.origin.orientation = [0.0; 4];
    rig.take(Message::Costmap(grid.clone()));
    assert_near(rig.scene().costmap.origin, Pose::new(3.0, -3.0, 0.0));
    grid.origin.orientation = [1.0, 0.0, 0.0, 0.0];
    rig.refuses(Message::Costmap(grid), "tilted");
}

#[test]
fn a_cell_above_100_is_an_obstacle() {
    let mut rig = Rig::ready();
    rig.take(Message::CostmapUpdate(OccupancyGridUpdate { data: vec![127], ..update(0) }));
    assert_eq!(rig.scene().costmap.cells[0], 100);
}

#[test]
fn a_bad_update_changes_nothing() {
    let mut rig = Rig::ready();
    for (update, cause) in [
        (update(120), "outside"),
        (update(-1), "outside"),
        (OccupancyGridUpdate { width: u32::MAX, height: u32::MAX, ..update(i32::MAX) }, "outside"),
        (OccupancyGridUpdate { width: 2, ..update(0) }, "cells of data"),
        (OccupancyGridUpdate { header: Header::new(Time::ZERO, "map"), ..update(0) }, "frame 'map'"),
    ] {
        rig.refuses(Message::CostmapUpdate(update), cause);
    }
    assert!(rig.scene().costmap.cells.iter().all(|&cell| cell == 0));
    Rig::new(&Params::default()).refuses(Message::CostmapUpdate(update(0)), "no costmap");
}

#[test]
fn an_update_does_not_reach_into_an_earlier_snapshot() {
    let mut rig = Rig::ready();
    let before = rig.scene();
    assert!(std::sync::Arc::ptr_eq(&before.costmap, &rig.scene().costmap));
    rig.take(Message::CostmapUpdate(update(0)));
    assert_eq!([before.costmap.cells[0], rig.scene().costmap.cells[0]], [0, 100]);
}

#[test]
fn an_empty_plan_ends_the_old_one() {
    let mut rig = Rig::ready();
    rig.refuses(Message::Plan(Path::default()), "the plan is empty");
    assert!(rig.inputs.snapshot(rig.now).plan.is_none());
}

#[test]
fn a_zero_quaternion_in_a_plan_faces_along_it() {
    let mut path = Path::new(Time::ZERO, "odom", &[ORIGIN, Pose::new(0.0, 1.0, 0.0), Pose::new(0.0, 1.0, 0.0)]);
    path.poses.iter_mut().for_each(|pose| pose.pose.orientation = [0.0; 4]);
    assert_near(path.plan().unwrap().poses()[2], Pose::new(0.0, 1.0, FRAC_PI_2));
}

#[test]
fn a_zero_quaternion_is_never_taken_for_the_robots_heading() {
    let mut rig = Rig::ready();
    let mut tf = TfMessage::new(rig.now, "odom", "base_link", ORIGIN);
    tf.transforms[0].transform.orientation = [0.0; 4];
    rig.refuses(Message::Tf(tf), "quaternion is zero");
    let mut twist_only = odometry(rig.now, ORIGIN);
    twist_only.pose.orientation = [0.0; 4];
    rig.take(Message::Odometry(twist_only));
    rig.waits("the odometry's quaternion is zero");
    rig.tf("odom", "base_link", Pose::new(0.0, 0.0, 1.0));
    assert_near(rig.scene().input.pose, Pose::new(0.0, 0.0, 1.0));
}

#[test]
fn a_quaternion_of_any_length_counts_as_its_direction() {
    let mut rig = Rig::ready();
    let mut long = odometry(rig.now, ORIGIN);
    long.pose.orientation = [0.0, 0.0, 3.0, 3.0];
    rig.take(Message::Odometry(long));
    assert_near(rig.scene().input.pose, Pose::new(0.0, 0.0, FRAC_PI_2));
}

#[test]
fn a_bad_speed_limit_leaves_the_old_one_and_zero_lifts_it() {
    let mut rig = Rig::ready();
    let limit =
        |speed_limit| Message::SpeedLimit(msg::SpeedLimit { speed_limit, percentage: true, ..Default::default() });
    rig.take(limit(40.0));
    rig.refuses(limit(f64::NAN), "NaN");
    rig.refuses(limit(-1.0), "-1");
    assert_eq!(rig.inputs.snapshot(rig.now).speed_limit, SpeedLimit::Percent(40.0));
    rig.take(limit(0.0));
    assert_eq!(rig.inputs.snapshot(rig.now).speed_limit, SpeedLimit::None);
}

#[test]
fn too_many_via_points_or_obstacles_are_refused() {
    let mut rig = Rig::ready();
    rig.refuses(
        Message::ViaPoints(Path::new(rig.now, "", &[ORIGIN; crate::controller::Controller::MOST_VIA_POINTS + 1])),
        "over the limit",
    );
    let obstacles = vec![msg::Obstacle::default(); crate::world::Obstacle::MOST + 1];
    rig.refuses(Message::Obstacles(msg::ObstacleArray { obstacles, ..Default::default() }), "over the limit");
}
