//! The field cases and their like, with other robots and costmaps.

use std::path::Path;

use super::field::field;
use super::run::{Run, course, params_of};
use crate::State;
use crate::params::Planner;
use crate::sim::{Course, Outcome};

for_both_planners![
    a_costmap_of_3_m_is_enough_to_back_out_and_to_go_round,
    a_dead_band_does_not_stall_a_base_that_is_slow_to_turn,
    a_fast_robot_gets_through_clutter_with_a_delay_that_it_is_not_told_of,
];

fn with(mut course: Course, values: &[(&str, f64)]) -> Course {
    course.params.extend(values.iter().map(|&(name, value)| (name.into(), value.into())));
    course
}

fn a_costmap_of_3_m_is_enough_to_back_out_and_to_go_round(planner: Planner) {
    for name in ["dead_end", "false_gap"] {
        Run::arriving(&with(field(name), &[("width", 3.0), ("height", 3.0)]), planner);
    }
}

fn a_dead_band_does_not_stall_a_base_that_is_slow_to_turn(planner: Planner) {
    Run::arriving(&with(field("dead_band"), &[("acc_lim_theta", 0.5)]), planner);
}

fn a_fast_robot_gets_through_clutter_with_a_delay_that_it_is_not_told_of(planner: Planner) {
    let fast = [("max_vel_x", 2.0), ("max_vel_theta", 2.0), ("acc_lim_x", 2.5), ("acc_lim_theta", 3.2)];
    let mut course = with(Course::load(Path::new("demo")).unwrap(), &fast);
    (course.base.delay, course.must_stop) = (0.2, true);
    Run::arriving(&course, planner);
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
    let run = Run::safely(&course, &params_of(&course, Planner::Teb));
    assert_eq!(run.was(State::Reached), run.summary.outcome == Outcome::Reached, "{:?}", run.summary);
}
