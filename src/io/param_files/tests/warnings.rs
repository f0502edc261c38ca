//! What a person is told.

use super::support::*;
use crate::io::param_files::{Sources, Topic};

const LIMITS: &str = "max_vel_x: 2, max_vel_x_backwards: 0.5, max_vel_theta: 2, acc_lim_x: 2.5, acc_lim_theta: 3";

fn robot(tuning: &str, map: &str) -> String {
    controller(OWN, &format!("{LIMITS}, {tuning}")) + &costmap(&format!("robot_radius: 0.22, {map}"))
}

#[test]
fn a_sound_file_has_no_warnings_and_nor_has_no_file() {
    assert_eq!(load(&robot("sim_time: 2", "publish_frequency: 20")).warnings().next(), None);
    assert_eq!(try_load(Sources::default(), &[], &["planner:=dwa"]).unwrap().warnings().next(), None);
}

#[test]
fn every_setting_is_accounted_for() {
    let names = ["max_vel_x", "min_vel_x", "min_vel_y", "critics", "dt_ref", "temperature", "nonsense", "acc_lim_y"];
    for plugin in [OWN, DWB, TEB, MPPI] {
        let setup = load(&controller(plugin, &names.map(|name| format!("{name}: 0.5")).join(", ")));
        for name in names {
            assert!(setup.notes().iter().any(|note| note.key == format!("FollowPath.{name}")), "{plugin}: {name}");
        }
    }
}

#[test]
fn a_slip_comes_with_the_likely_name_and_the_default_is_told() {
    let setup = load(&(server("ontroller_frequency: 5, FollowPath: {Max-Vel-X: 0.1}") + &costmap("robot_raduis: 1")));
    assert_note(&setup, Topic::Slip, "ontroller_frequency", "did you mean controller_frequency?");
    assert_note(&setup, Topic::Slip, "Max-Vel-X", "did you mean max_vel_x?");
    assert_note(&setup, Topic::Slip, "robot_raduis", "did you mean robot_radius?");
    assert_note(&setup, Topic::Assumed, "max_vel_x", "not given; takes 0.5");
    assert_note(&setup, Topic::Unsafe, "footprint", "a radius of 0.22 m");
    assert_note(&load(&controller(MPPI, "vx_mx: 1")), Topic::Slip, "vx_mx", "did you mean vx_max?");
    let indented = load(&controller(TEB, "footprint_model: {acc_lim_x: 1}"));
    assert_note(&indented, Topic::Slip, "footprint_model.acc_lim_x", "did you mean acc_lim_x?");
}

#[test]
fn what_does_nothing_is_reported_with_the_reason() {
    let setup = load(&robot("costmap_converter_plugin: x, vx_samples: 9, wheelbase: 0.4, acc_lim_y: 1", ""));
    assert_note(&setup, Topic::NoEffect, "costmap_converter_plugin", "distance field");
    assert_note(&setup, Topic::NoEffect, "vx_samples", "TEB drives");
    assert_note(&setup, Topic::NoEffect, "wheelbase", "cmd_angle_instead_rotvel is false");
    assert_note(&setup, Topic::NoEffect, "acc_lim_y", "sideways");
    assert_note(&load(&robot("planner: dwa, dt_ref: 0.2", "")), Topic::NoEffect, "dt_ref", "DWA drives");
    assert_note(
        &load(&controller(DWB, "critics: [Mine], Mine.gain: 2")),
        Topic::NoEffect,
        "Mine.gain",
        "terms of its own",
    );
}

#[test]
fn a_costmap_too_small_to_stop_in_is_unsafe() {
    // From 2 m/s: 0.8 m of braking, 0.4 m in 0.2 s of delays, and the body's 0.22 m.
    assert_note(&load(&robot("", "width: 6, height: 2.8")), Topic::Unsafe, "max_vel_x", "takes 1.42 m each way");
    assert!(!has_note(&load(&robot("", "width: 3, height: 3")), Topic::Unsafe, "", ""));
}

#[test]
fn a_costmap_too_slow_to_drive_by_is_unsafe() {
    let stock = load(&robot("", "update_frequency: 5, publish_frequency: 2"));
    assert_note(&stock, Topic::Unsafe, "publish_frequency", "every 0.60 s");
    assert_note(&load(&robot("", "update_frequency: 1")), Topic::Unsafe, "update_frequency", "costmap_timeout");
    assert_note(&load(&robot("", "publish_frequency: 0")), Topic::Unsafe, "publish_frequency", "never published");
}

#[test]
fn a_teb_model_smaller_than_the_outline_is_unsafe() {
    let is_flagged = |tuning| has_note(&load(&robot(tuning, "")), Topic::Unsafe, "footprint_model", "smaller");
    assert!(is_flagged("footprint_model: {type: circular, radius: 0.17}"));
    assert!(is_flagged("footprint_model: {type: point}, min_obstacle_dist: 0.1"));
    assert!(is_flagged("footprint_model: {type: polygon, vertices: [[1, 0.1], [1, -0.1], [-1, -0.1], [-1, 0.1]]}"));
    assert!(!is_flagged("footprint_model: {type: circular, radius: 0.22}"));
    assert!(!is_flagged("footprint_model: {type: point}, min_obstacle_dist: 0.3"));
}

#[test]
fn the_guard_counts_on_no_more_braking_than_the_smoother_passes() {
    let text = robot("", "") + &section("velocity_smoother", "max_decel: [-1, 0, -9], max_velocity: [0.5, 0, 9]");
    let setup = load(&text);
    assert_eq!(setup.params().robot.deceleration(), [1.0, 2.5, 3.0]);
    assert_values(&setup, "max_vel_x=2.0 acc_lim_x=2.5");
    assert_note(&setup, Topic::Unsafe, "max_vel_x", "max_velocity allows 0.5");
    assert_note(&load_with(&text, &["decel_lim_x:=2"]), Topic::Unsafe, "decel_lim_x", "max_decel allows 1");
}

#[test]
fn the_global_costmaps_outline_stands_in_for_a_missing_one() {
    let setup = load(&(controller(DWB, "") + &section("global_costmap/global_costmap", "robot_radius: 0.6")));
    assert_values(&setup, "robot_radius=0.6");
    assert_note(&setup, Topic::Assumed, "global_costmap.robot_radius", "taken");
}

#[test]
fn limits_that_contradict_each_other_are_unsafe() {
    assert_note(&load(&robot("min_turning_radius: 1, max_vel_y: 1", "")), Topic::Unsafe, "max_vel_y", "no car");
    assert_note(&load(&robot("deadband_xy: 3", "")), Topic::Unsafe, "deadband_xy", "will not drive");
}

#[test]
fn a_sites_rules_that_contradict_each_other_are_warned_of() {
    let cases = [
        ("min_clearance: 0.01", Topic::Advice, "min_clearance", "guard_margin"),
        ("min_clearance: 1.5", Topic::Unsafe, "min_clearance", "only 1.28 m"),
        ("max_lateral_acc: 3, max_traction: 2", Topic::Advice, "max_lateral_acc", "max_traction"),
        ("max_lateral_acc: 0.2, min_speed_xy: 0.5, min_turning_radius: 1", Topic::Unsafe, "max_lateral_acc", "0.5 m/s"),
        ("min_clearance: 0.3, near_obstacles_distance: 0.2", Topic::Advice, "near_obstacles_distance", "never"),
        ("near_people_speed: 0.1, deadband_xy: 0.2", Topic::Unsafe, "near_people_speed", "deadband_xy"),
    ];
    for (rules, topic, key, words) in cases {
        assert_note(&load(&robot(rules, "width: 3, height: 3")), topic, key, words);
    }
    assert_eq!(
        load(&robot("min_clearance: 0.1, max_lateral_acc: 0.4", "publish_frequency: 20")).warnings().next(),
        None
    );
}
