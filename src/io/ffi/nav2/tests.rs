//! The plugin in a stand-in for Nav2's server, which calls it as the C++ does.

use std::f64::consts::TAU;
use std::ffi::{c_char, c_void};

use super::file::File;
use super::functions::*;
use super::plugin::TautlineNav2;
use super::types::TautlineNav2Failure as Failure;
use super::types::*;
use crate::geometry::{Pose, Twist};
use crate::io::ffi::functions::tautline_set_costmap;
use crate::io::ffi::tests::words;
use crate::io::ffi::types::*;
use crate::io::inputs::Time;
use crate::io::inputs::msg::{self, Cdr};
use crate::params::Value;
use crate::world::Obstacle;

const PERIOD: f64 = 0.05;
/// The map's origin in `odom`. The transform is fixed, so it does not go stale with the scans.
const MAP: Pose = Pose::new(0.0, 10.0, 0.0);
/// What matters here of Nav2's stock file.
const STOCK: &str = "controller_frequency=20.0; failure_tolerance=0.3; min_y_velocity_threshold=0.5; \
    controller_plugins=[Other, FollowPath]; Other.max_vel_x=fast; FollowPath.max_vel_x=0.5; \
    local_costmap.global_frame=odom; local_costmap.publish_frequency=2.0; local_costmap.robot_radius=0.22; \
    local_costmap.plugins=[voxels]; local_costmap.voxels.observation_sources=scan; local_costmap.voxels.scan.topic=/scan";

fn stamped(pose: Pose, stamp: f64) -> TautlineStampedPose {
    let msg::Pose { position, orientation } = pose.into();
    TautlineStampedPose { stamp, position, orientation }
}

unsafe extern "C" fn lookup(
    _: *mut c_void,
    target: *const c_char,
    source: *const c_char,
    _: f64,
    transform: *mut TautlineStampedPose,
) -> bool {
    // SAFETY: the plugin gives a place for the transform.
    unsafe { transform.write(stamped(MAP, 0.0)) };
    (words(target), words(source)) == ("odom".into(), "map".into())
}

fn bytes(cdr: &[u8]) -> TautlineBytes {
    TautlineBytes { data: cdr.as_ptr(), length: cdr.len() }
}

/// A round base that obeys at once, in a corridor along x.
struct Server {
    plugin: TautlineNav2,
    time: f64,
    pose: Pose,
    /// When the pose was last measured, if TF has stopped.
    pose_stamp: Option<f64>,
    velocity: TautlineTwist,
    /// Where a wall crosses the corridor.
    wall: f64,
    /// The topics that have fallen silent.
    silent: &'static [&'static str],
    /// The laser's beams, which are 0.1 rad apart about the heading.
    beams: u16,
    /// What the sensor sends in place of scans.
    cloud: Option<msg::PointCloud2>,
    reason: String,
}

impl Server {
    fn new(more: &str) -> Self {
        let lines = STOCK.split(';').chain(more.split(';')).filter_map(|line| line.trim().split_once('='));
        let file = File(lines.map(|(name, value)| (name.into(), Value::parse(value))).collect());
        let plugin = TautlineNav2::new("FollowPath", &file).unwrap();
        let (pose, velocity, cloud, reason) = Default::default();
        let mut server = Self {
            plugin,
            time: 100.0,
            pose,
            pose_stamp: None,
            velocity,
            wall: 99.0,
            silent: &[],
            beams: 63,
            cloud,
            reason,
        };
        server.follow("map", &[(0.0, 0.0), (40.0, 0.0)]);
        server
    }

    /// Follows straight lines through corners in `odom`, facing along x.
    fn follow(&mut self, frame: &str, corners: &[(f64, f64)]) {
        let line = |pair: &[(f64, f64)]| {
            let ((x, y), (dx, dy)) = (pair[0], (pair[1].0 - pair[0].0, pair[1].1 - pair[0].1));
            (1..=20).map(f64::from).map(move |at| Pose::new(x + dx * at / 20.0, y + dy * at / 20.0 - MAP.y, 0.0))
        };
        let cdr = msg::Path::new(Time::ZERO, frame, &corners.windows(2).flat_map(line).collect::<Vec<_>>()).encode();
        // SAFETY: the bytes outlive the call.
        assert!(unsafe { tautline_nav2_set_plan(Some(&mut self.plugin), bytes(&cdr)) });
    }

    fn publish(&mut self, topic: &str, cdr: &[u8]) -> bool {
        let mut topics = (0..).map_while(|index| self.plugin.topic(index));
        let index = topics.position(|listed| words(listed.topic.name) == topic).expect(topic);
        // SAFETY: the bytes outlive the call.
        self.silent.contains(&topic)
            || unsafe { tautline_nav2_take_message(Some(&mut self.plugin), index, bytes(cdr), self.time) }
    }

    fn cycle(&mut self) -> Failure {
        self.time += PERIOD;
        let TautlineTwist { vx, vy, wz } = self.velocity;
        let (now, twist) = (Time::ZERO.after(self.time), Twist::new(vx, vy, wz));
        self.pose = self.pose.advanced(twist, PERIOD);
        assert!(self.publish("odom", &msg::Odometry::new(now, "odom", "base_link", self.pose, twist).encode()));
        let (header, ranges) = (msg::Header::new(now, "base_link"), vec![f32::INFINITY; self.beams.into()]);
        let angle_min = -0.05 * f32::from(self.beams - 1);
        let scan =
            msg::LaserScan { header, angle_min, angle_increment: 0.1, range_max: 5.0, ranges, ..Default::default() };
        let cloud = self
            .cloud
            .clone()
            .map(|cloud| msg::PointCloud2 { header: msg::Header::new(now, cloud.header.frame()), ..cloud }.encode());
        assert!(self.publish("/scan", &cloud.unwrap_or_else(|| scan.encode())) || self.cloud.is_some());

        let origin = TautlinePose { x: self.pose.x.round() - 3.0, y: -3.0, yaw: 0.0 };
        let is_wall = |cell: u32| (origin.x + 0.1 * f64::from(cell % 60) - self.wall).abs() < 0.1;
        let costs: Vec<u8> = (0..60 * 60).map(|cell| if is_wall(cell) { 254 } else { 0 }).collect();
        let costmap = TautlineCostmap { origin, resolution: 0.1, width: 60, height: 60, costs: costs.as_ptr() };
        let [bare, padded] = [0.22, 0.23].map(|radius| {
            let angles = (0..16).map(|corner| TAU * f64::from(corner) / 16.0);
            angles.map(|angle| TautlinePoint { x: radius * angle.cos(), y: radius * angle.sin() }).collect::<Vec<_>>()
        });
        let input = TautlineNav2Input {
            time: self.time,
            pose: stamped(self.pose, self.pose_stamp.unwrap_or(self.time)),
            velocity: self.velocity,
            tolerance: stamped(Pose::new(0.25, 0.25, 0.3), 0.0),
            footprint: bare.as_ptr(),
            footprint_count: bare.len(),
            padded_footprint: padded.as_ptr(),
            padded_footprint_count: padded.len(),
            lookup: Some(lookup),
            context: std::ptr::null_mut(),
        };
        // SAFETY: each pointer is valid for its count.
        let answer = unsafe {
            assert!(tautline_set_costmap(tautline_nav2_controller(Some(&mut self.plugin)), Some(&costmap)));
            tautline_nav2_cycle(Some(&mut self.plugin), Some(&input))
        };
        (self.velocity, self.reason) = (answer.command, words(answer.reason));
        answer.failure
    }

    /// The first failure within `seconds`, and after how long it came.
    fn run(&mut self, seconds: f64) -> Option<(Failure, f64)> {
        let began = self.time;
        let failure = (0..(seconds / PERIOD).round() as usize).map(|_| self.cycle()).find(|&it| it != Failure::None);
        failure.map(|failure| (failure, self.time - began))
    }

    fn cruise(&mut self) {
        assert_eq!(self.run(3.0), None, "{}", self.reason);
        assert!(self.velocity.vx > 0.45, "{}", self.reason);
    }

    fn assert_stands(&self, cause: &str) {
        assert!(self.velocity == TautlineTwist::default() && self.reason.contains(cause), "{}", self.reason);
    }

    fn assert_fails(&mut self, expected: Failure, within: std::ops::Range<f64>) {
        let (failure, after) = self.run(within.end).unwrap_or_else(|| panic!("no failure: {}", self.reason));
        assert!(failure == expected && within.contains(&after), "{failure:?} after {after} s: {}", self.reason);
    }
}

#[test]
fn when_the_scans_stop_it_brakes_and_waits_and_in_the_end_asks_for_no_blind_recovery() {
    for more in ["", "FollowPath.track_obstacles=false"] {
        let mut server = Server::new(more);
        server.cruise();
        server.silent = &["/scan"];
        assert_eq!(server.run(2.5), None);
        server.assert_stands("voxels.scan is stale");
        server.silent = &[];
        server.cruise();
        server.silent = &["/scan"];
        assert_eq!(server.run(9.0), None);
        // Nav2's progress checker ends the goal, and the tree tries once more.
        assert!(tautline_nav2_reset(Some(&mut server.plugin)));
        server.assert_fails(Failure::TimedOut, 1.0..3.5);
    }
}

#[test]
fn it_only_creeps_where_no_beam_has_been_though_the_costmap_calls_that_free() {
    for (beams, more, speeds) in
        [(15, "", 0.09..0.101), (63, "", 0.25..0.5), (15, "FollowPath.max_vel_unseen=1.0", 0.25..0.5)]
    {
        let mut server = Server { beams, ..Server::new(&format!("FollowPath.max_vel_x_backwards=0.3; {more}")) };
        server.follow("map", &[(0.0, 0.0), (-5.0, 0.0)]);
        assert_eq!(server.run(3.0), None);
        assert!(speeds.contains(&-server.velocity.vx), "{beams} beams: {:?}, {}", server.velocity, server.reason);
    }
}

#[test]
fn the_last_turn_is_finished_before_a_jump_of_the_localiser_is_made_up_for() {
    let mut server = Server { pose: Pose::new(1.0, 0.0, 2.5), ..Server::new("") };
    server.follow("map", &[(0.95, 0.0), (1.0, 0.0)]);
    assert_eq!(server.run(0.5), None);
    server.pose.y = 0.28;
    while server.pose.yaw > 0.3 {
        assert_eq!(server.cycle(), Failure::None);
        assert!(server.reason.contains("goal") && server.velocity.vx == 0.0, "{}", server.reason);
    }
    assert_eq!(server.run(8.0), None);
    assert!(server.pose.distance(&Pose::new(1.0, 0.0, 0.0)) < 0.25 && server.pose.yaw.abs() < 0.3, "{:?}", server.pose);
}

#[test]
fn a_costmap_that_has_only_a_cloud_stops_the_robot_when_that_turns_bad() {
    let mut server = Server::new("local_costmap.voxels.scan.data_type=PointCloud2");
    server.cloud = Some(msg::PointCloud2::new(msg::Header::default(), &[[4.0, 2.0, 0.5]]));
    server.cruise();
    server.cloud.as_mut().unwrap().point_step = 5;
    assert_eq!(server.run(2.5), None);
    server.assert_stands("refused: on /scan");
}

#[test]
fn a_cloud_in_a_frame_that_tf_does_not_know_stops_the_robot_until_it_does() {
    let mut server = Server::new("local_costmap.voxels.scan.data_type=PointCloud2");
    let mount = |child| msg::TfMessage::new(Time::ZERO, "base_link", child, Pose::default()).encode();
    assert!(server.publish("/tf_static", &mount("imu")));
    server.cloud = Some(msg::PointCloud2::new(msg::Header::new(Time::ZERO, "lidar"), &[[4.0, 2.0, 0.5]]));
    assert_eq!(server.run(2.5), None);
    server.assert_stands("on /scan, TF does not know its frame 'lidar'");
    assert!(server.publish("/tf_static", &mount("lidar")));
    server.cruise();
}

#[test]
fn when_odometry_and_the_pose_pause_it_brakes_waits_and_goes_on_and_in_the_end_asks_for_a_recovery() {
    let mut server = Server::new("");
    for pause in [1.0, 4.0] {
        server.cruise();
        (server.silent, server.pose_stamp) = (&["odom"], Some(server.time));
        assert_eq!(server.run(pause), None);
        assert!(server.velocity.vx < 0.4 && server.reason.contains("stale"), "{}", server.reason);
        (server.silent, server.pose_stamp) = (&[], None);
    }
    server.cruise();
    server.silent = &["odom"];
    server.assert_fails(Failure::NoValidControl, 10.0..12.5);
    server.assert_stands("odom_timeout");
}

#[test]
fn a_blocked_robot_outwaits_the_planner_whatever_failure_tolerance_is() {
    let mut server = Server::new("");
    server.wall = 0.45;
    server.assert_fails(Failure::NoValidControl, 2.5..8.0);
    assert!(tautline_nav2_reset(Some(&mut server.plugin)));
    assert_eq!(server.run(2.4), None);
    server.wall = 99.0;
    assert_eq!(server.run(3.0), None);
    server.cruise();
}

#[test]
fn a_frame_that_tf_does_not_know_and_a_bad_plan_fail_with_their_own_codes() {
    let mut server = Server::new("");
    server.follow("moon", &[(0.0, 0.0), (1.0, 0.0)]);
    server.assert_fails(Failure::TfError, 1.9..2.2);
    server.assert_stands("'moon'");
    // SAFETY: the bytes outlive the call.
    assert!(!unsafe { tautline_nav2_set_plan(Some(&mut server.plugin), bytes(&[0, 1, 0, 0, 7])) });
    server.assert_fails(Failure::InvalidPath, 0.0..0.1);
}

#[test]
fn the_outline_and_the_tolerances_are_nav2s_and_only_its_own_parameters_count() {
    let mut server = Server::new("FollowPath.robot_radius=0.1");
    server.cycle();
    let (params, warnings) = (server.plugin.core.controller.params(), &server.plugin.core.warnings);
    assert!(params.robot.footprint.is_empty() && (params.robot.shape().radius() - 0.23).abs() < 1e-9);
    assert!(params.goal.xy_goal_tolerance == 0.25 && (params.goal.yaw_goal_tolerance - 0.3).abs() < 1e-9);
    let warns = |of| warnings.iter().any(|warning| warning.to_string_lossy().contains(of));
    assert!(warns("FollowPath.robot_radius has no effect") && !warns("Other") && !warns("publish_f"), "{warnings:?}");
}

#[test]
fn the_collision_monitors_fields_count() {
    let server = Server::new(
        "collision_monitor.polygons=[Stop]; collision_monitor.Stop.type=circle; collision_monitor.Stop.radius=0.4; \
         collision_monitor.Stop.action_type=stop; collision_monitor.use_sim_time=false",
    );
    let params = server.plugin.core.controller.params();
    assert_eq!(params.fields.selected(Twist::ZERO, &params.robot.shape()).count(), 1);
}

#[test]
fn an_adaptive_goal_checker_gets_its_fine_tolerance() {
    let mut server = Server::new(
        "goal_checker_plugins=[exact]; exact.plugin=nav2_controller::AdaptiveToleranceGoalChecker; \
         exact.fine_xy_goal_tolerance=0.04",
    );
    server.follow("map", &[(0.0, 0.0), (1.5, 0.0)]);
    assert_eq!(server.run(8.0), None);
    assert!(server.pose.distance(&Pose::new(1.5, 0.0, 0.0)) <= 0.04, "{:?}", server.pose);
}

#[test]
fn it_passes_within_the_path_handlers_tolerance_of_a_cusp() {
    let mut server = Server::new("PathHandler.enforce_path_inversion=true; PathHandler.inversion_xy_tolerance=0.02");
    server.follow("map", &[(0.0, 0.0), (1.0, 0.0), (0.3, 0.0)]);
    let nearest = (0..300).map(|_| {
        assert_eq!(server.cycle(), Failure::None, "{}", server.reason);
        server.pose.distance(&Pose::new(1.0, 0.0, 0.0))
    });
    assert!(nearest.fold(f64::INFINITY, f64::min) <= 0.02);
    assert!(server.pose.distance(&Pose::new(0.3, 0.0, 0.0)) <= 0.25, "{:?}: {}", server.pose, server.reason);
}

#[test]
fn obstacles_are_placed_by_nav2s_tf_and_a_bad_list_is_refused() {
    let mut server = Server::new("obstacles_topic=people");
    let person = Obstacle::new(&[[2.0, -9.0]], 0.3, [0.0, 0.0], 0.0).unwrap();
    let mut array = msg::ObstacleArray::new(Time::ZERO, "/map", &[person]);
    assert!(server.publish("people", &array.encode()));
    array.obstacles[0].radius = f64::NAN;
    assert!(!server.publish("people", &array.encode()));
    server.cycle();
    let known = server.plugin.core.controller.obstacles();
    assert!(matches!(known, [one] if (one.shape.vertices()[0].y - 1.0).abs() < 1e-6), "{known:?}");
    assert_eq!(server.run(2.5), None);
    server.assert_stands("obstacles_timeout");
}
