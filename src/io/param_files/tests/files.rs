//! The shapes that files have, and overrides on top of them.

use super::support::*;
use crate::io::param_files::{Sources, Topic};

const SLOW: &str = "FollowPath: {max_vel_x: 0.3}";

#[test]
fn every_spelling_of_the_nodes_name_is_found() {
    for node in ["controller_server", "/controller_server", "/**", "/**/controller_server", "/*/controller_server"] {
        assert_values(&load(&section(node, SLOW)), "max_vel_x=0.3");
    }
    for namespace in ["/**", "robot1", "/fleet/robot1", "$(var ns)", "<robot_namespace>"] {
        let text = format!("{namespace}:\n  {}  {}", server(SLOW), costmap("robot_radius: 0.4"));
        assert_values(&load(&text), "max_vel_x=0.3 robot_radius=0.4");
    }
    assert_values(&load("controller_server: {ros_parameters: {FollowPath.max_vel_x: 0.3}}"), "max_vel_x=0.3");
    assert_values(&load("controller_server: {FollowPath: {max_vel_x: 0.3}}"), "max_vel_x=0.3");
    assert_values(&load("max_vel_x: 0.3"), "max_vel_x=0.3");
}

#[test]
fn a_renamed_section_is_read_and_reported() {
    let setup = load(&section("controler_server", SLOW));
    assert_values(&setup, "max_vel_x=0.3");
    assert_note(&setup, Topic::Assumed, "controler_server", "section of controller_server");
}

#[test]
fn other_nodes_parameters_stay_theirs() {
    let others = section("docking_server", "controller_frequency: 50.0, max_vel_x: 9.0")
        + &section("global_costmap/global_costmap", "robot_radius: 0.9, resolution: 0.2")
        + &section("local_costmap/local_costmap_client", "width: 1");
    let setup = load(&(server("controller_frequency: 10") + &costmap("robot_radius: 0.3") + &others));
    assert_values(&setup, "controller_frequency=10.0 max_vel_x=0.5 robot_radius=0.3 resolution=0.05 width=6.0");
}

#[test]
fn the_later_of_a_wildcard_and_the_nodes_own_section_wins_as_in_rclcpp() {
    let (own, all) = (server(SLOW), section("/**", "FollowPath: {max_vel_x: 0.9, acc_lim_x: 2.0}, wheel_count: 4"));
    for (text, speed) in [(format!("{own}{all}"), 0.9), (format!("{all}{own}"), 0.3)] {
        assert_values(&load(&text), &format!("max_vel_x={speed} acc_lim_x=2.0"));
        assert_note(&load(&text), Topic::NoEffect, "wheel_count", "another node");
    }
}

#[test]
fn each_robot_of_a_fleet_reads_its_own_namespace() {
    let text = section("/a/controller_server", SLOW) + &section("/b/controller_server", "max_vel_x: 0.7");
    let as_node = |name| try_load(Sources::for_node(name), &[&text], &[]);
    assert_values(&as_node("/b/controller_server").unwrap(), "max_vel_x=0.7");
    assert!(as_node("/c/controller_server").unwrap_err().contains("none for /c/controller_server"));
    assert_values(&load(&text), "max_vel_x=0.3");
    assert_note(&load(&text), Topic::Assumed, "/b/controller_server", "passed over");
}

#[test]
fn a_section_without_a_namespace_serves_a_node_in_one() {
    let setup = try_load(Sources::for_node("/a/drive"), &[&server(SLOW)], &[]).unwrap();
    assert_values(&setup, "max_vel_x=0.3");
}

#[test]
fn of_duplicate_keys_the_last_counts_and_sections_join() {
    let setup = load(&(server("FollowPath: {max_vel_x: 0.9, acc_lim_x: 2}") + &server("FollowPath.max_vel_x: 0.3")));
    assert_values(&setup, "max_vel_x=0.3 acc_lim_x=2.0");
    assert_note(&setup, Topic::Slip, "FollowPath.max_vel_x", "duplicate key: 0.9, then 0.3");
}

#[test]
fn anchors_and_merge_keys_are_followed() {
    let text =
        "base: &base {max_vel_x: 0.9, acc_lim_x: 2}\n".to_string() + &controller(OWN, "<<: *base, max_vel_x: 0.3");
    let setup = load(&text);
    assert_values(&setup, "max_vel_x=0.3 acc_lim_x=2.0");
    assert_eq!(setup.ids(crate::params::Home::Controller), ["FollowPath"]);
}

#[test]
fn a_launch_substitution_is_passed_over_in_a_name_but_never_in_a_limit() {
    let setup = load(&(server("use_sim_time: $(var sim)") + &costmap("global_frame: $(var prefix)/odom_1")));
    assert_values(&setup, "use_sim_time=false global_frame=odom_1");
    assert_note(&setup, Topic::Assumed, "global_frame", "launch file");
    assert_note(&load(&server("odom_topic: ''")), Topic::Assumed, "odom_topic", "has no value; \"odom\" stands in");
    let text = controller(DWB, "max_vel_x: $(var speed)");
    assert!(
        refusal(&text, &[])
            .starts_with("robot.yaml: FollowPath.max_vel_x: must be a number, not \"$(var speed)\"; only a launch")
    );
    assert_values(&load_with(&text, &["max_vel_x:=0.2"]), "max_vel_x=0.2");
}

#[test]
fn a_limit_that_cannot_be_read_is_an_error() {
    for value in ["fast", "", "[1]", "-0.5", ".nan", "{{ speed }}", "!degrees 3", "0.5 m/s"] {
        for plugin in [OWN, DWB, TEB] {
            let error = refusal(&controller(plugin, &format!("max_vel_x: {value}")), &[]);
            assert!(error.starts_with("robot.yaml: FollowPath.max_vel_x"), "{error}");
        }
    }
    assert!(
        refusal(&costmap("footprint: '[[1, 1], [1, -1], [0]]'"), &[]).contains("local_costmap.footprint: each corner")
    );
}

#[test]
fn a_file_with_nothing_for_a_controller_is_an_error() {
    assert_eq!(refusal("# empty", &[]), "robot.yaml: is empty");
    assert!(refusal("[1, 2]", &[]).contains("not a parameter file"));
    for text in [&section("amcl", "max_particles: 9"), "image: map.pgm\nresolution: 0.05"] {
        assert!(refusal(text, &["planner:=dwa"]).contains("holds no parameters"));
    }
}

#[test]
fn later_files_win_and_overrides_win_over_all() {
    let (first, second) = (controller(MPPI, "vx_max: 0.8, wz_max: 1.5, ax_max: 2"), server(SLOW));
    let setup = try_load(Sources::default(), &[&first, &second], &["FollowPath.max_vel_theta:=1"]).unwrap();
    assert_values(&setup, "max_vel_x=0.3 max_vel_theta=1.0 acc_lim_x=2.0");
    assert_values(&load_with(&first, &["max_vel_x:=0.2", "vx_max:=0.1"]), "max_vel_x=0.1");
}

#[test]
fn a_misspelt_override_is_an_error_with_the_likely_name() {
    let text = server(SLOW);
    assert_eq!(
        refusal(&text, &["max_vel_thetha:=1"]),
        "max_vel_thetha: no such parameter; did you mean max_vel_theta?"
    );
    assert!(refusal(&text, &["Folow.max_vel_x:=1"]).contains("no such parameter"));
    assert!(refusal(&text, &["max_vel_x=1"]).contains("NAME:=VALUE"));
    assert_note(&load_with(&text, &["sim_time:=2"]), Topic::Slip, "sim_time", "has no effect: it tunes DWA");
}

#[test]
fn a_file_with_too_many_parameters_or_too_long_a_name_is_refused() {
    let many: String = (0..20_001).map(|n| format!("p{n}: 1\n")).collect();
    assert!(refusal(&many, &[]).contains("limit of 20000 parameters"));
    assert!(refusal(&many[..many.find("p5001").unwrap()], &[]).contains("limit of 5000 parameters"));
    assert!(refusal(&format!("{}: 1", "p".repeat(600)), &[]).contains("limit of 512 bytes"));
}
