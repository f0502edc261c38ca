//! Inputs in different frames.

use std::f64::consts::{FRAC_PI_2, PI};

use super::rig::*;
use crate::geometry::{Pose, Twist};
use crate::io::inputs::freshness::Arrival;
use crate::io::inputs::msg::{ObstacleArray, Odometry, Path, TfMessage, planar};
use crate::io::inputs::tf::{MOST_FRAMES, TfBuffer};
use crate::io::inputs::{Message, Time, Topic};
use crate::params::Params;
use crate::world::Obstacle;

/// `odom` in `map`.
const HALF_TURN: Pose = Pose::new(4.0, 2.0, PI);

#[test]
fn the_pose_comes_from_tf_and_from_odometry_where_there_is_none() {
    let mut rig = Rig::ready();
    rig.take(Message::Odometry(odometry(rig.now, Pose::new(1.0, 0.0, 0.5))));
    assert_near(rig.scene().input.pose, Pose::new(1.0, 0.0, 0.5));
    rig.tf("odom", "base_link", Pose::new(2.0, 0.0, -0.5));
    assert_near(rig.scene().input.pose, Pose::new(2.0, 0.0, -0.5));
}

#[test]
fn a_plan_in_the_map_follows_localisation() {
    let mut rig = Rig::ready();
    rig.take(Message::Plan(straight_path("/map")));
    rig.tf("map", "odom", HALF_TURN);
    assert_near(rig.scene().input.plan_origin, Pose::new(4.0, 2.0, PI));
    rig.tf("map", "odom", Pose::new(1.0, 0.0, 0.0));
    assert_near(rig.scene().input.plan_origin, Pose::new(-1.0, 0.0, 0.0));
}

#[test]
fn a_costmap_in_the_map_puts_the_robot_there_with_the_age_of_its_own_link() {
    let mut rig = Rig::ready();
    rig.tf("map", "odom", HALF_TURN);
    rig.tf("base_footprint", "base_link", ORIGIN);
    rig.pass(0.25);
    rig.tf("odom", "base_footprint", Pose::new(1.0, 0.0, 0.0));
    rig.take(Message::Costmap(free_grid(rig.now, "map")));
    let snapshot = rig.inputs.snapshot(rig.now.after(0.125));
    let input = snapshot.scene.unwrap().input;
    assert_near(input.pose, Pose::new(3.0, 2.0, PI));
    assert_eq!((&*snapshot.frame, input.age), ("map", 0.125));
}

#[test]
fn empty_frames_are_the_usual_ones() {
    let mut rig = Rig::new(&Params::default());
    rig.take(Message::Odometry(Odometry::new(rig.now, "", "", Pose::new(1.0, 0.0, 0.0), Twist::ZERO)));
    rig.take(Message::Costmap(free_grid(rig.now, "")));
    rig.take(Message::Plan(straight_path("")));
    assert_near(rig.scene().input.pose, Pose::new(1.0, 0.0, 0.0));
}

#[test]
fn the_paths_frame_counts_and_else_its_poses() {
    let mut path = straight_path("map");
    path.poses[0].header.frame_id = "".into();
    path.poses[1].header.frame_id = "odom".into();
    assert_eq!(path.frame(), "map");
    path.header.frame_id.clear();
    assert_eq!(path.frame(), "odom");
}

#[test]
fn an_unknown_frame_is_named() {
    let mut rig = Rig::ready();
    rig.take(Message::Plan(straight_path("mpa")));
    assert_eq!(rig.waits("the frame 'mpa' is unknown").topic, Topic::Tf);
    rig.static_tf("mpa", "elsewhere", ORIGIN);
    rig.waits("not connected");
}

#[test]
fn the_odometrys_child_is_the_robot_unless_another_frame_was_asked_for() {
    let footprint = |now| Message::Odometry(Odometry::new(now, "odom", "r1/footprint", ORIGIN, Twist::ZERO));
    let mut rig = Rig::ready();
    rig.take(footprint(rig.now));
    rig.scene();
    rig.inputs.set_params(&params(|params| params.costmap.robot_base_frame = "chassis".into()));
    rig.waits("the frame 'chassis' is unknown");
}

#[test]
fn odometry_of_a_sensor_is_carried_over_to_the_base() {
    let mut rig = Rig::ready();
    rig.static_tf("base_link", "camera", Pose::new(0.5, 0.0, FRAC_PI_2));
    // The base drives at 1 m/s and 2 rad/s, so the camera moves 1 m/s along the base's x and y.
    let camera = Odometry::new(rig.now, "odom", "camera", Pose::new(0.5, 0.0, FRAC_PI_2), Twist::new(1.0, -1.0, 2.0));
    rig.take(Message::Odometry(camera));
    let input = rig.scene().input;
    assert_near(input.pose, ORIGIN);
    assert_near(Pose::new(input.velocity.vx, input.velocity.vy, input.velocity.wz), Pose::new(1.0, 0.0, 2.0));
}

#[test]
fn obstacles_come_into_the_costmaps_frame_and_via_points_into_the_plans() {
    let mut rig = Rig::ready();
    rig.tf("map", "odom", HALF_TURN);
    let walker = Obstacle::new(&[[3.0, 2.0]], 0.3, [1.0, 0.0], rig.now.seconds()).unwrap();
    rig.take(Message::Obstacles(ObstacleArray::new(rig.now, "map", &[walker])));
    rig.take(Message::ViaPoints(Path::new(rig.now, "odom", &[Pose::new(1.0, 0.0, 0.0)])));
    assert_eq!(*rig.scene().via_points, [[1.0, 0.0]]);
    rig.take(Message::Plan(straight_path("map")));
    let scene = rig.scene();
    let (walker, [x, y]) = (&scene.obstacles[0], scene.via_points[0]);
    assert_near(Pose::at(walker.shape.centre(), 0.0), Pose::new(1.0, 0.0, 0.0));
    assert_near(Pose::at(walker.velocity, 0.0), Pose::new(-1.0, 0.0, 0.0));
    assert_near(Pose::new(x, y, 0.0), Pose::new(3.0, 2.0, 0.0));
}

#[test]
fn a_loop_is_refused_and_the_rest_of_its_message_is_taken() {
    let mut rig = Rig::ready();
    rig.tf("map", "odom", ORIGIN);
    rig.tf("odom", "base_link", ORIGIN);
    for child in ["map", "odom", "base_link"] {
        let mut message = TfMessage::new(rig.now, "base_link", child, ORIGIN);
        message.transforms.extend(TfMessage::new(rig.now, "odom", "base_link", Pose::new(1.0, 0.0, 0.0)).transforms);
        rig.refuses(Message::Tf(message), "loop");
        assert_near(rig.scene().input.pose, Pose::new(1.0, 0.0, 0.0));
    }
}

#[test]
fn an_abandoned_link_gives_way_to_its_reverse() {
    let mut rig = Rig::ready();
    rig.tf("base_link", "odom", ORIGIN);
    rig.pass(3.0);
    rig.refresh();
    rig.tf("odom", "base_link", Pose::new(1.0, 0.0, 0.0));
    assert_near(rig.scene().input.pose, Pose::new(1.0, 0.0, 0.0));
}

#[test]
fn frames_are_limited_and_abandoned_ones_make_room() {
    let mut rig = Rig::ready();
    (0..MOST_FRAMES).for_each(|tag| rig.tf("camera", &format!("tag_{tag}"), ORIGIN));
    rig.refuses(Message::Tf(TfMessage::new(rig.now, "camera", "one_more", ORIGIN)), "limit");
    rig.pass(3.0);
    rig.tf("camera", "one_more", ORIGIN);
}

#[test]
fn a_link_at_a_kilohertz_is_interpolated_a_second_back() {
    let (mut tf, start) = (TfBuffer::default(), Time::ZERO.after(10.0));
    let pose = |seconds: f64| Pose::new(seconds, 0.0, crate::geometry::wrap(seconds));
    for step in 0..=4000 {
        let now = start.cycle(step, 1000.0);
        let message = TfMessage::new(now, "odom", "base", pose(now.since(start)));
        tf.insert(Arrival { now, is_simulated: false }, &message.transforms[0], false).unwrap();
    }
    let at = |seconds| planar(&tf.chain("odom", "base").unwrap().at(start.after(seconds)));
    for seconds in [2.9993, 3.1417, 4.0] {
        assert_near(at(seconds), pose(seconds));
    }
    assert_near(at(9.0), pose(4.0));
}
