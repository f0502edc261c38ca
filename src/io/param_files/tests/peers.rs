//! Files that were written for other planners.

use super::support::*;
use crate::geometry::Point;
use crate::io::param_files::{Sources, Topic};
use crate::params::Params;

#[track_caller]
fn assert_comes_to(plugin: &str, body: &str, expected: &str) {
    assert_values(&load(&controller(plugin, body)), expected);
}

#[test]
fn the_plugin_picks_the_planner_unless_planner_is_set() {
    assert_comes_to(DWB, "", "planner=dwa");
    assert_comes_to(TEB, "", "planner=teb");
    assert_comes_to(MPPI, "", "planner=teb");
    assert_comes_to(DWB, "planner: teb", "planner=teb");
}

#[test]
fn only_a_very_small_robot_on_a_fine_grid_keeps_less_distance_unasked() {
    for (plugin, body, radius, cell, kept) in [
        (OWN, "", 0.06, 0.01, 0.04),
        (OWN, "", 0.06, 0.05, 0.1),
        (OWN, "", 0.15, 0.01, 0.1),
        (OWN, "min_obstacle_dist: 0.1", 0.06, 0.01, 0.1),
        (TEB, "", 0.06, 0.01, 0.5),
    ] {
        let file = controller(plugin, body) + &costmap(&format!("robot_radius: {radius}, resolution: {cell}"));
        let setup = load_with(&file, &["footprint_padding:=0"]);
        assert_values(&setup, &format!("min_obstacle_dist={kept}"));
        assert_eq!(has_note(&setup, Topic::Translated, "min_obstacle_dist", "a third of"), kept < 0.1);
    }
}

#[test]
fn dwb_reverses_only_with_a_negative_min_vel_x() {
    assert_comes_to(DWB, "", "max_vel_x_backwards=0.0");
    assert_comes_to(DWB, "min_vel_x: 0.1", "max_vel_x_backwards=0.0");
    assert_comes_to(DWB, "min_vel_x: -0.3", "max_vel_x_backwards=0.3");
}

#[test]
fn max_speed_xy_bounds_every_axis_unless_it_is_off() {
    let axes = "max_vel_x: 0.6, min_vel_x: -0.6, max_vel_y: 0.6";
    assert_comes_to(DWB, &format!("{axes}, max_speed_xy: 0.5"), "max_vel_x=0.5 max_vel_x_backwards=0.5 max_vel_y=0.5");
    assert_comes_to(DWB, &format!("{axes}, max_speed_xy: -1, min_speed_xy: -1"), "max_vel_x=0.6 min_speed_xy=0.0");
    assert_comes_to(DWB, &format!("{axes}, max_speed_xy: 100"), "max_vel_x=0.6 max_vel_trans=0.0");
    let raised = load_with(&controller(DWB, "max_speed_xy: 0.5"), &["max_vel_x:=1"]);
    assert_note(&raised, Topic::Slip, "max_speed_xy", "lowers max_vel_x from 1.0 to 0.5");
}

#[test]
fn dwb_moves_sideways_only_with_speed_and_acceleration() {
    assert_comes_to(DWB, "max_vel_y: 0, vy_samples: 5, acc_lim_y: 2", "max_vel_y=0.0");
    assert_comes_to(DWB, "max_vel_y: 0.5, acc_lim_y: 0", "max_vel_y=0.0");
    assert_comes_to(DWB, "max_vel_y: 0.5, min_vel_y: -0.2, acc_lim_y: 2", "max_vel_y=0.2");
    assert_values(&load_with(&controller(DWB, "acc_lim_y: 0"), &["max_vel_y:=0.3"]), "max_vel_y=0.3");
}

#[test]
fn a_shim_gives_way_to_the_controller_inside() {
    let shim = "plugin: nav2_rotation_shim_controller::RotationShimController, max_angular_accel: 9";
    let limits = "max_vel_x: 0.3, acc_lim_theta: 1";
    let flat = format!("primary_controller: dwb_core::DWBLocalPlanner, {limits}");
    for body in [flat, format!("primary_controller: {{{DWB}, {limits}}}")] {
        assert_comes_to(shim, &body, "planner=dwa max_vel_x=0.3 acc_lim_theta=1.0");
    }
}

#[test]
fn mppis_motion_model_says_which_limits_count() {
    let body =
        |model: &str| format!("vy_max: 0.4, AckermannConstraints: {{min_turning_r: 0.7}}, motion_model: {model}");
    assert_comes_to(MPPI, &body("DiffDrive"), "max_vel_y=0.0 min_turning_radius=0.0");
    assert_comes_to(MPPI, &body("Omni"), "max_vel_y=0.4 min_turning_radius=0.0");
    assert_comes_to(MPPI, &body("Ackermann"), "max_vel_y=0.0 min_turning_radius=0.7");
    let entry = "motion_model: car, car: {plugin: mppi::AckermannMotionModel, min_turning_r: 0.9}";
    assert_comes_to(MPPI, entry, "min_turning_radius=0.9");
    assert_comes_to(MPPI, "motion_model: Omni", "max_vel_y=0.5 max_vel_x_backwards=0.35 max_vel_theta=1.9");
    assert!(refusal(&controller(MPPI, &body("Tank")), &[]).contains("motion_model: must be DiffDrive"));
}

#[test]
fn leftovers_from_another_planner_do_not_displace_what_the_robot_ran_with() {
    let setup = load(&controller(MPPI, "vx_max: 0.8, max_vel_x: 0.26, max_vel_y: 0.3, motion_model: DiffDrive"));
    assert_values(&setup, "max_vel_x=0.8 max_vel_y=0.0");
    assert_note(&setup, Topic::Slip, "max_vel_x", "vx_max counts in its place");
    let setup = load(&controller(TEB, "max_vel_x: 0.8, max_speed_xy: 0.26"));
    assert_values(&setup, "max_vel_x=0.8");
    assert_note(&setup, Topic::Slip, "max_speed_xy", "parameter of DWB");
}

#[test]
fn pure_pursuit_takes_its_acceleration_from_the_smoother() {
    let plugin = "plugin: nav2_regulated_pure_pursuit_controller::RegulatedPurePursuitController";
    let body =
        "desired_linear_vel: 0.7, rotate_to_heading_angular_vel: 1.2, max_angular_accel: 2, allow_reversing: true";
    let text = controller(plugin, body) + &section("velocity_smoother", "max_accel: [1.5, 0, 3]");
    assert_values(
        &load(&text),
        "max_vel_x=0.7 max_vel_x_backwards=0.7 max_vel_theta=1.2 acc_lim_x=1.5 acc_lim_theta=2.0",
    );
    assert_comes_to(plugin, "", "max_vel_x_backwards=0.0");
}

#[test]
fn teb_keeps_its_own_default_limits_and_point_model() {
    let setup = load(&(controller(TEB, "") + &costmap("robot_radius: 0.3")));
    assert_values(&setup, "max_vel_x=0.4 max_vel_theta=0.3 footprint_model.type=point min_obstacle_dist=0.5");
    assert_values(&setup, "robot_radius=0.3 footprint_padding=0.01 resolution=0.1");
    assert_note(&setup, Topic::Assumed, "max_vel_theta", "as in teb_local_planner");
}

#[test]
fn what_teb_put_up_with_is_mended_aloud() {
    let body =
        "max_vel_x_backwards: -0.2, selection_cost_hysteresis: 5, footprint_model: {type: point, vertices: none}";
    let setup = load(&controller(TEB, body));
    assert_values(&setup, "max_vel_x_backwards=0.0 selection_cost_hysteresis=2.0");
    assert_note(&setup, Topic::Slip, "max_vel_x_backwards", "does not reverse");
    assert!(refusal(&controller(TEB, "footprint_model: {type: polygon, vertices: none}"), &[]).contains("vertices"));
    assert!(refusal(&controller(OWN, "max_vel_x_backwards: -0.2"), &[]).contains("from 0"));
}

#[test]
fn without_a_costmap_the_outline_holds_tebs_model() {
    let outline = |model: &str| {
        let setup = load(&format!("TebLocalPlannerROS: {{min_obstacle_dist: 0.3, footprint_model: {{{model}}}}}"));
        assert_note(&setup, Topic::Unsafe, "footprint", "give the true outline");
        setup.params().robot.shape()
    };
    let cases = [
        ("type: point", [0.0, 0.3]),
        ("type: circular, radius: 0.5", [0.0, 0.5]),
        ("type: line, line_start: [0, 0], line_end: [0.4, 0]", [0.7, 0.0]),
        ("type: two_circles, rear_offset: 0.3, rear_radius: 0.25", [-0.55, 0.0]),
        ("type: polygon, vertices: [[1, 0], [0, 1], [0, -1]]", [1.0, 0.0]),
    ];
    for (model, on_the_rim) in cases {
        assert!(outline(model).distance(Point::from(on_the_rim)).abs() < 1e-3, "{model}");
    }
}

#[test]
fn dwa_local_planners_old_and_new_names_are_read() {
    let old = "move_base: {DWAPlannerROS: {max_vel_x: 0.5, max_trans_vel: 0.4, max_rot_vel: 2, vth_samples: 9}}";
    assert_values(&load(old), "planner=dwa max_vel_x=0.4 max_vel_theta=2.0 vtheta_samples=9 max_vel_y=0.0");
    let new = "DWAPlannerROS/min_vel_theta: 0.4\nDWAPlannerROS/max_vel_x: 1.0";
    assert_values(&load(new), "min_speed_theta=0.4 max_vel_x=0.55 acc_lim_x=2.5 require_stopped=true");
    assert_note(&load(new), Topic::Assumed, "max_vel_trans", "lowers max_vel_x from 1.0 to 0.55");
}

#[test]
fn base_local_planners_min_vel_theta_is_a_top_speed() {
    let text = "TrajectoryPlannerROS: {max_vel_theta: 1.5, min_vel_theta: -1.2, min_vel_x: 0.1, holonomic_robot: true}";
    assert_values(&load(text), "max_vel_theta=1.2 min_speed_theta=0.0 max_vel_x_backwards=0.1 max_vel_y=0.0");
}

#[test]
fn ros1_files_load_together_as_move_base_loads_them() {
    let files = [
        "base_local_planner: teb_local_planner/TebLocalPlannerROS\ncontroller_frequency: 5\nplanner_patience: 5",
        "footprint: [[0.3, 0], [-0.2, 0.2], [-0.2, -0.2]]\nobstacle_layer: {obstacle_range: 3}",
        "local_costmap: {width: 5.5, global_frame: map}",
        "DWAPlannerROS: {max_vel_x: 0.1}\nTebLocalPlannerROS: {max_vel_x: 0.9}",
    ];
    let setup = try_load(Sources::default(), &files, &[]).unwrap();
    assert_values(&setup, "planner=teb max_vel_x=0.9 controller_frequency=5.0 width=5.5 global_frame=map");
    assert_eq!(setup.params().robot.footprint.len(), 3);
}

#[test]
fn without_a_plugin_line_the_names_tell_the_planner() {
    let dwb = "max_vel_x: 0.3, min_vel_x: 0, max_speed_xy: 0.3, critics: [PathDist]";
    assert_comes_to(OWN, dwb, "planner=dwa max_vel_x_backwards=0.0");
    assert_values(&load("vth_samples: 9\npath_distance_bias: 32\nmin_vel_trans: 0.1"), "planner=dwa min_speed_xy=0.1");
    assert_comes_to(OWN, "max_speed_xy: 0.3", "planner=teb max_vel_x=0.3");
    let body = "max_trans_vel: 0.3, max_rot_vel: 0.8, min_vel_x: 0, max_vel_y: 0.2, differential_drive: true";
    let unknown = load(&controller("plugin: acme::Controller", body));
    assert_values(&unknown, "max_vel_x=0.3 max_vel_theta=0.8 max_vel_y=0.0");
    assert_note(&unknown, Topic::Assumed, "plugin", "guessed to be those of dwa_local_planner");
    assert_note(&load(&controller("plugin: acme::Controller", "top: 0.1")), Topic::Unsafe, "plugin", "unknown");
}

#[test]
fn real_robots_files_yield_their_known_values() {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/params");
    let Ok(table) = std::fs::read_to_string(folder.join("SOURCES.tsv")) else {
        return eprintln!("skipped: {} is absent", folder.display());
    };
    assert!(table.lines().count() > 1);
    for row in table.lines().skip(1) {
        let cells: Vec<&str> = row.split('\t').collect();
        let Params { robot, teb, .. } = Params::from_file(folder.join(cells[0])).unwrap();
        let got = [robot.max_vel_x, robot.max_vel_theta, robot.acc_lim_x, robot.controller_frequency, teb.dt_ref];
        for (got, known) in got.into_iter().zip(&cells[7..12]) {
            assert!(known.parse().ok().is_none_or(|known: f64| known == got), "{}: {got} for {known}", cells[0]);
        }
        assert_eq!(robot.planner.word() == "dwa", cells[5].contains("_dw"), "{}", cells[0]);
        assert_eq!(robot.max_vel_y > 0.0, cells[6].starts_with("omni"), "{}", cells[0]);
        assert_eq!(robot.min_turning_radius > 0.0, cells[6].starts_with("car"), "{}", cells[0]);
    }
}

#[test]
fn a_value_that_nav2_runs_with_is_limited_and_not_refused() {
    let pursuit = "plugin: nav2_regulated_pure_pursuit_controller::RegulatedPurePursuitController";
    let mower = controller(pursuit, "rotate_to_heading_angular_vel: 60.0, max_angular_accel: 2.0");
    assert_values(&load(&mower), "max_vel_theta=2.51");
    assert_note(&load(&mower), Topic::Slip, "rotate_to_heading_angular_vel", "60.0 is out of range");
    assert_values(
        &load(&(mower.clone() + &section("velocity_smoother", "max_velocity: [0.5, 0, 0.8]"))),
        "max_vel_theta=0.8",
    );
    assert!(refusal(&mower, &["max_vel_theta:=60"]).contains("from 0 to 50"));

    let cases = [
        (
            controller(DWB, "max_vel_x: 99, acc_lim_x: 1, vx_samples: 300, sim_time: 0.01"),
            "max_vel_x=1.74 vx_samples=200 sim_time=0.05",
        ),
        (controller(MPPI, "ax_max: 1e6, ax_min: -1e6"), "acc_lim_x=1000.0 decel_lim_x=-1000.0"),
        (controller(TEB, "weight_obstacle: -1, min_samples: 9, max_samples: 5"), "weight_obstacle=0.0 max_samples=9"),
        (server("controller_frequency: 0.2, failure_tolerance: -5"), "controller_frequency=0.5 failure_tolerance=0.0"),
        (
            server("goal_checker: {xy_goal_tolerance: 0, yaw_goal_tolerance: .inf}"),
            "xy_goal_tolerance=0.001 yaw_goal_tolerance=1e9",
        ),
        (costmap("footprint_padding: -0.01, update_frequency: 0"), "footprint_padding=0.0 update_frequency=0.01"),
    ];
    for (text, values) in cases {
        assert_values(&load(&text), values);
        assert_note(&load(&text), Topic::Slip, "", "out of range");
    }
    for body in ["max_vel_x: -1", "acc_lim_x: 0", "vx_samples: 1000000", "min_turning_radius: 500", "guard_margin: 0"] {
        assert!(refusal(&controller(DWB, body), &[]).contains("must be"), "{body}");
    }
}
