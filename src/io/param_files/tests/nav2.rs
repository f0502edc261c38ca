//! Whole Nav2 files, whose other sections bear on the controller.

use super::support::*;
use crate::io::param_files::{Sources, Topic};

const RPP: &str = "plugin: nav2_regulated_pure_pursuit_controller::RegulatedPurePursuitController";
const OMNI: &str = "max_vel_x: 0.5, max_vel_x_backwards: 0.3, max_vel_y: 0.4, max_vel_theta: 1";

fn smoothed(smoother: &str) -> String {
    controller(OWN, OMNI) + &section("velocity_smoother", smoother)
}

#[test]
fn what_the_smoother_forbids_is_never_asked_for() {
    let cases = [
        ("min_velocity: [0, -1, -1]", "max_vel_x_backwards=0.0 max_vel_y=0.4"),
        ("min_velocity: [-0.1, -0.2, -1]", "max_vel_x_backwards=0.1 max_vel_y=0.2"),
        ("min_velocity: [-1, 0, 0, 0, 0, -1]", "max_vel_x_backwards=0.3 max_vel_y=0.0 max_vel_theta=1.0"),
        ("max_velocity: [1, 0, 1]", "max_vel_x=0.5 max_vel_y=0.0"),
        ("max_velocity: [0, 1, 0]", "max_vel_x=0.0 max_vel_theta=0.0"),
        ("max_accel: [1, 0, 2]", "max_vel_y=0.0"),
        ("deadband_velocity: [0.05, 0.1, 0.25]", "deadband_xy=0.1 deadband_theta=0.25"),
        ("deadband_velocity: [0.05, 0.1, 0], max_velocity: [1, 0, 1]", "deadband_xy=0.05"),
    ];
    for (smoother, expected) in cases {
        assert_values(&load(&smoothed(smoother)), expected);
    }
    let critic = "VelocityDeadbandCritic: {deadband_velocities: [0.08, 0.2, 0.3]}";
    assert_values(&load(&controller(MPPI, critic)), "deadband_xy=0.08 deadband_theta=0.3");
    let typed = load_with(&smoothed("min_velocity: [0, -1, -1]"), &["max_vel_x_backwards:=0.2"]);
    assert_note(&typed, Topic::Unsafe, "max_vel_x_backwards", "min_velocity allows 0");
}

#[test]
fn a_smoother_that_cannot_stop_the_base_is_unsafe() {
    assert_note(&load(&smoothed("max_decel: [-1, 0, -9]")), Topic::Unsafe, "max_decel", "is 0 for y");
    assert_note(&load(&smoothed("min_velocity: [0.1, -1, -1]")), Topic::Unsafe, "min_velocity", "cannot stop");
    let differential = load(&smoothed("max_decel: [-1, 0, -9], max_velocity: [1, 0, 1]"));
    assert!(!has_note(&differential, Topic::Unsafe, "max_decel", ""));
}

#[test]
fn lasers_and_sensors_with_a_time_of_their_own_are_watched() {
    let layers = "plugins: [a, b, sonar], a: {observation_sources: 'front  bumper camera spare', front: {topic: /front}, \
        bumper: {data_type: PointCloud2}, camera: {data_type: PointCloud2, expected_update_rate: 0.5}, \
        spare: {topic: '<ns>/spare'}}, b: {enabled: false, observation_sources: off}, \
        unlisted: {observation_sources: scan}, sonar: {topics: [/left, /right], no_readings_timeout: 2}";
    let text = controller(DWB, "") + &costmap(layers);
    let setup = load(&text);
    let watched = setup.sensors().into_iter().map(|it| (it.topics.join(" "), it.timeout.map(|(_, seconds)| seconds)));
    let expected = [("/front", None), ("camera", Some(0.5)), ("/left /right", Some(2.0))];
    assert_eq!(watched.collect::<Vec<_>>(), expected.map(|(topics, timeout)| (topics.to_string(), timeout)));
    assert_note(&setup, Topic::Translated, "camera.expected_update_rate", "falls silent");
    assert_eq!(setup.tracker_topics(), ["/front"]);
    assert_eq!(load_with(&text, &["scan_topics:=[a, b]"]).tracker_topics(), ["a", "b"]);
    assert_eq!(load_with(&text, &["obstacle_source:=scan"]).sensors(), []);
}

#[test]
fn the_costmaps_sources_give_the_topics_and_each_its_heights_and_ranges() {
    let layers = "plugins: [a], a: {observation_sources: 'scan depth floor', max_obstacle_height: 1.5, \
        scan: {topic: /scan, obstacle_max_range: 2.5, inf_is_valid: true, clearing: false}, \
        floor: {topic: /depth, data_type: PointCloud2, marking: false, min_obstacle_height: -1, raytrace_range: 4}, \
        depth: {topic: /depth, data_type: PointCloud2, clearing: false, min_obstacle_height: 0.1, max_obstacle_height: 2}}";
    let text = controller(DWB, "") + &costmap(layers);
    let inputs =
        |typed: &[&str]| load_with(&text, &[&["obstacle_source:=scan"], typed].concat()).params().inputs.clone();
    let usual = inputs(&[]);
    assert!(usual.scan_topics == ["scan"] && usual.cloud_topics == ["/depth"]);
    let (laser, camera) = (usual.of_sensor("scan", false), usual.of_sensor("/robot/depth", true));
    assert_eq!((laser.obstacle_max_range, laser.raytrace_max_range, laser.inf_is_valid), (2.5, 0.0, Some(true)));
    assert_eq!((camera.min_obstacle_height, camera.max_obstacle_height, camera.raytrace_max_range), (0.1, 1.5, 4.0));
    assert_eq!(inputs(&["obstacle_max_range:=7"]).of_sensor("scan", false).obstacle_max_range, 7.0);
    assert!(inputs(&["cloud_topics:=[points]"]).scan_topics.is_empty());
    assert_eq!(inputs(&["cloud_topics:=[points]", "scan_topics:=[scan]"]).scan_topics, ["scan"]);
    assert_note(&load_with(&text, &["obstacle_source:=scan"]), Topic::Translated, "scan.obstacle_max_range", "grid");
    assert!(load(&text).tracker_clouds().is_empty());
    assert_eq!(load(&text.replace("'scan depth", "'depth")).tracker_clouds(), ["/depth"]);
}

#[test]
fn a_planner_that_drove_through_unknown_cells_is_not_followed_in_silence() {
    let is_told = |plugin, body, tracks: bool| {
        let text = controller(plugin, body) + &costmap(&format!("track_unknown_space: {tracks}"));
        has_note(&load(&text), Topic::Assumed, "unknown_is_obstacle", "drives through")
    };
    assert!(is_told(MPPI, "", true) && is_told(RPP, "", true));
    assert!(!is_told(MPPI, "", false) && !is_told(DWB, "", true) && !is_told(RPP, "unknown_is_obstacle: false", true));
}

#[test]
fn corners_that_are_listed_crosswise_are_refused_with_the_likely_order() {
    let file = |corners: &str| controller(OWN, "") + &costmap(&format!("footprint: '{corners}'"));
    let error = refusal(&file("[[0.5, 0.3], [0.5, -0.3], [-0.5, 0.3], [-0.5, -0.3]]"), &[]);
    assert!(error.ends_with("[[0.5, 0.3], [-0.5, 0.3], [-0.5, -0.3], [0.5, -0.3]]?"), "{error}");
    let fork = "[[1, 0.3], [1, 0.2], [0, 0.2], [0, -0.2], [1, -0.2], [1, -0.3], [-1, -0.3], [-1, 0.3]]";
    let closed = "[[1, 1], [1, 0], [1, -1], [-1, -1], [-1, 1], [1, 1]]";
    assert_eq!([fork, closed].map(|corners| load(&file(corners)).params().robot.footprint.len()), [8, 6]);
}

#[test]
fn what_is_guessed_of_an_unknown_plugin_is_named() {
    let body = "lookahead_dist: 1, lookahead_time: 1, use_interpolation: false, v_linear_max: 0.3, v_linear_min: -0.3";
    let omni = load(&controller("plugin: acme::OmniPidPursuitController", body));
    assert_note(&omni, Topic::Assumed, "plugin", "by lookahead_dist, lookahead_time, use_interpolation");
    assert_note(&omni, Topic::Assumed, "max_vel_y", "omnidirectional");
    assert_values(&omni, "max_vel_x=0.3");
    let fork = load(&controller("plugin: acme::FastMppi", "vx_max: 0.3"));
    assert_note(&fork, Topic::Assumed, "plugin", "derived from MPPI");
    assert!(!load(&controller(MPPI, "")).warnings().any(|note| note.key.ends_with("plugin")));
}

#[test]
fn ros_1s_names_in_a_nav2_file_leave_its_goal_checker_alone() {
    let limits = "max_trans_vel: 0.3, max_rot_vel: 0.8, min_rot_vel: 0.1";
    for plugin in ["plugin: acme::Controller", OWN, "planner: dwa"] {
        assert_values(&load(&controller(plugin, limits)), "max_vel_theta=0.8 require_stopped=false");
    }
    let files = [&format!("{{{limits}}}"), &server("FollowPath: {command_delay: 0.1}")].map(String::clone);
    assert_values(&try_load(Sources::default(), &[&files[0], &files[1]], &[]).unwrap(), "require_stopped=true");
}

#[test]
fn pure_pursuit_keeps_its_least_speed_and_reverses_as_its_release_did() {
    let both = "min_approach_linear_velocity: 0.15, regulated_linear_scaling_min_speed";
    assert_values(&load(&controller(RPP, &format!("{both}: 0.3"))), "min_speed_xy=0.15");
    assert_values(&load(&controller(RPP, &format!("{both}: 0.1"))), "min_speed_xy=0.1");

    let humble =
        |more: &str| load(&controller(RPP, &format!("use_interpolation: true, allow_reversing: true, {more}")));
    assert_values(&humble(""), "max_vel_x_backwards=0.0");
    assert_note(&humble(""), Topic::Slip, "allow_reversing", "Humble");
    assert_values(&humble("use_rotate_to_heading: false"), "max_vel_x_backwards=0.5");
    assert!(!has_note(&humble("use_rotate_to_heading: false"), Topic::Unsafe, "min_turning_radius", ""));
}

#[test]
fn ros_parameters_with_one_underscore_is_a_slip() {
    let setup = load("controller_server: {ros_parameters: {FollowPath.max_vel_x: 0.3}}");
    assert_note(&setup, Topic::Slip, "controller_server.ros_parameters", "ros__parameters");
}
