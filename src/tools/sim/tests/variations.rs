//! The field cases and their like, with other robots and costmaps.

use std::path::Path;

use super::field::field;
use super::run::{Run, course, params_of};
use crate::controller::State;
use crate::params::PlannerKind;
use crate::tools::sim::{Course, Outcome};

for_both_planners![
    a_costmap_of_3_m_is_enough_to_back_out_and_to_go_round,
    a_dead_band_does_not_stall_a_base_that_is_slow_to_turn,
    a_fast_robot_gets_through_clutter_with_a_delay_that_it_is_not_told_of,
    a_car_gets_to_any_heading_within_a_fine_tolerance,
    a_little_sideways_speed_does_not_slow_a_base_down,
];

fn with(mut course: Course, values: &[(&str, f64)]) -> Course {
    course.params.extend(values.iter().map(|&(name, value)| (name.into(), value.into())));
    course
}

fn a_costmap_of_3_m_is_enough_to_back_out_and_to_go_round(planner: PlannerKind) {
    for name in ["dead_end", "false_gap"] {
        Run::arriving(&with(field(name), &[("width", 3.0), ("height", 3.0)]), planner);
    }
}

fn a_dead_band_does_not_stall_a_base_that_is_slow_to_turn(planner: PlannerKind) {
    Run::arriving(&with(field("dead_band"), &[("acc_lim_theta", 0.5)]), planner);
}

fn a_fast_robot_gets_through_clutter_with_a_delay_that_it_is_not_told_of(planner: PlannerKind) {
    let fast = [("max_vel_x", 2.0), ("max_vel_theta", 2.0), ("acc_lim_x", 2.5), ("acc_lim_theta", 3.2)];
    let mut course = with(Course::load(Path::new("demo")).unwrap(), &fast);
    (course.base.delay, course.must_stop) = (0.2, true);
    Run::arriving(&course, planner);
}

fn a_car_gets_to_any_heading_within_a_fine_tolerance(planner: PlannerKind) {
    for yaw in [0.06, 0.11, 0.2, 0.3] {
        let text = format!("{{start: [0, 0, 0], goal: [2, 0, {yaw}], plan: [[0, 0], [2, 0]], shapes: []}}");
        let car = [("min_turning_radius", 0.5), ("max_vel_x_backwards", 0.2), ("yaw_goal_tolerance", 0.05)];
        Run::arriving(&with(course(&text), &car), planner);
    }
}

fn a_little_sideways_speed_does_not_slow_a_base_down(planner: PlannerKind) {
    let [without, sideways] = [0.0, 0.1].map(|speed| {
        let robot = [("max_vel_x", 0.4), ("max_vel_theta", 0.3), ("max_vel_y", speed)];
        Run::arriving(&with(Course::load(Path::new("demo")).unwrap(), &robot), planner).summary.time_s
    });
    assert!(sideways < 1.1 * without, "{sideways} s against {without} s");
}

/// A wall with a door that leaves 0.1 m on each side, and that ends at `top`.
fn door(top: f64) -> Run {
    let walls = format!("[{{box: [3, 0.32, 3.3, {top}]}}, {{box: [3, -4, 3.3, -0.32]}}]");
    let course = course(&format!("{{start: [0, 0, 0], goal: [7, 0, 0], plan: [[0, 0], [7, 0]], shapes: {walls}}}"));
    Run::arriving(&with(course, &[("min_obstacle_dist", 0.4)]), PlannerKind::Teb)
}

#[test]
fn teb_drives_straight_through_the_only_door_though_it_is_too_narrow_for_min_obstacle_dist() {
    let summary = door(4.0).summary;
    assert!(summary.time_s < 15.0 && summary.reversals == 0 && summary.min_clearance_m > 0.06, "{summary:?}");
}

#[test]
fn teb_keeps_min_obstacle_dist_where_there_is_a_way_round_such_a_door() {
    let summary = door(0.6).summary;
    assert!(summary.min_clearance_m > 0.35, "{summary:?}");
}

#[test]
fn strong_inflation_does_not_stall_teb_in_clutter() {
    let course = with(Course::load(Path::new("demo")).unwrap(), &[("inflation_dist", 1.0), ("weight_inflation", 5.0)]);
    let summary = Run::arriving(&course, PlannerKind::Teb).summary;
    assert!(summary.reversals == 0 && summary.time_s < 30.0, "{summary:?}");
}

#[test]
fn via_points_on_a_blocked_plan_do_not_pull_the_robot_back() {
    let values = [
        ("global_plan_viapoint_sep", 0.3),
        ("weight_viapoint", 50.0),
        ("weight_kinematics_forward_drive", 3.0),
        ("max_vel_x", 0.26),
        ("max_vel_x_backwards", 0.2),
        ("min_obstacle_dist", 0.27),
    ];
    let summary = Run::arriving(&with(Course::load(Path::new("demo")).unwrap(), &values), PlannerKind::Teb).summary;
    assert!(summary.reversals == 0 && summary.time_s < 45.0, "{summary:?}");
}

/// The goal is in a nook with no room to turn, and making room leads away from it.
#[test]
fn manoeuvring_at_the_goal_claims_no_arrival_outside_its_tolerance() {
    let text = "
start: [32.8, 29, -2]
goal: [32.55, 25.37, 0.6]
plan: [[32.8, 29], [31.55, 25.8], [31.65, 25.15], [32, 24.95], [32.3, 25.05]]
must_stop: true
shapes: [{box: [32.1, 25.5, 32.3, 25.7]}, {box: [32.3, 25.6, 32.5, 25.7]}, {box: [32.7, 25.3, 32.8, 25.4]}, {box: [32.6, 25.4, 32.8, 26]}]
params: {footprint: [[-0.21, -0.165], [-0.21, 0.165], [0.21, 0.165], [0.21, -0.165]], max_vel_x: 2,
  max_vel_x_backwards: 0.5, max_vel_theta: 2, acc_lim_x: 2.5, acc_lim_theta: 3.2}
";
    let course = course(text);
    let run = Run::safely(&course, &params_of(&course, PlannerKind::Teb));
    assert_eq!(run.was(State::Reached), run.summary.outcome == Outcome::Reached, "{:?}", run.summary);
}
