//! Parameters that other parameters put out of action.

use crate::params::declaration::Group;
use crate::params::{Declaration, FootprintModel, Params, PlannerKind};

const SIDEWAYS: &str = "acc_lim_y decel_lim_y vy_samples weight_max_vel_y weight_acc_lim_y";
const SENSED: &str = "obstacle_min_range obstacle_max_range min_obstacle_height max_obstacle_height inf_is_valid \
    sensor_frame sensor_overrides scan_topics cloud_topics max_vel_unseen";
const ROADMAP: &str = "roadmap_graph_no_samples roadmap_graph_area_width roadmap_seed";
const CLASSES: &str = "enable_multithreading max_number_classes simple_exploration viapoints_all_candidates \
    selection_cost_hysteresis selection_prefer_initial_plan switching_blocking_period \
    max_ratio_detours_duration_best_duration";

/// Why the parameter does nothing with these values of the others, if so.
///
/// Where no outline is given, TEB's footprint model stands in for it with either planner.
pub(super) fn why_inactive(declaration: &Declaration, params: &Params, has_outline: bool) -> Option<String> {
    let (name, robot, teb) = (declaration.name, &params.robot, &params.teb);
    let is_model = name.starts_with("footprint_model.");
    if is_model && !is_part_of_model(name, teb.footprint_model_type.word()) {
        return Some(format!("footprint_model.type is {}", teb.footprint_model_type.word()));
    }
    let is_bodiless = matches!(teb.footprint_model_type, FootprintModel::Point | FootprintModel::Line);
    let gives_outline = is_model || (is_bodiless && name == "min_obstacle_dist");
    let is_in = |group: &dyn Group| group.declarations().iter().any(|other| other.name == name);
    match robot.planner {
        PlannerKind::Teb if is_in(&params.dwa) => return Some("it tunes DWA, and TEB drives".into()),
        PlannerKind::Dwa if is_in(teb) && (has_outline || !gives_outline) => {
            return Some("it tunes TEB, and DWA drives".into());
        }
        _ => {}
    }
    let (is_omni, has_classes) = (robot.max_vel_y > 0.0, teb.enable_homotopy_class_planning);
    let has_scans = params.get("obstacle_source") == Some("scan".into());
    let cases = [
        (SIDEWAYS, !is_omni, "max_vel_y is 0, so the base does not move sideways"),
        ("weight_kinematics_nh", is_omni, "the base is omnidirectional"),
        ("weight_kinematics_turning_radius", robot.min_turning_radius == 0.0, "min_turning_radius is 0"),
        ("max_steering_rate", robot.min_turning_radius == 0.0, "min_turning_radius is 0"),
        (
            "wheelbase",
            !robot.cmd_angle_instead_rotvel && robot.max_steering_rate == 0.0,
            "cmd_angle_instead_rotvel is false, and max_steering_rate is 0",
        ),
        ("robot_radius", !robot.footprint.is_empty(), "there is a footprint; set that to [] for a round robot"),
        ("trans_stopped_velocity rot_stopped_velocity", !params.goal.require_stopped, "require_stopped is false"),
        ("dt_hysteresis", !teb.teb_autosize, "teb_autosize is false"),
        (
            "inflation_dist weight_inflation",
            teb.inflation_dist <= teb.min_obstacle_dist,
            "inflation_dist is within min_obstacle_dist",
        ),
        (CLASSES, !has_classes, "enable_homotopy_class_planning is false"),
        (ROADMAP, !has_classes, "enable_homotopy_class_planning is false"),
        (ROADMAP, teb.simple_exploration, "simple_exploration is true"),
        ("raytrace_min_range raytrace_max_range", !has_scans, "obstacle_source is not scan"),
        (
            SENSED,
            !has_scans && !params.people.track_obstacles,
            "obstacle_source is not scan, and track_obstacles is false",
        ),
        (
            "scan_timeout",
            !has_scans && !params.server.watch_costmap_sensors,
            "obstacle_source is not scan, and watch_costmap_sensors is false",
        ),
        ("watch_costmap_sensors", has_scans, "obstacle_source is scan"),
    ];
    let found = cases.iter().find(|(names, holds, _)| *holds && names.split_whitespace().any(|other| other == name));
    found.map(|(.., why)| why.to_string())
}

fn is_part_of_model(name: &str, model: &str) -> bool {
    match name.trim_start_matches("footprint_model.") {
        "type" => true,
        "radius" => model == "circular",
        "vertices" => model == "polygon",
        "line_start" | "line_end" => model == "line",
        _ => model == "two_circles",
    }
}
