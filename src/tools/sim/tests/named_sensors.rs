//! Trips by each sensor that a course may name, and with odometry and localisers as they really are.

use super::run::{Run, course, params_of};
use crate::params::PlannerKind;
use crate::tools::sim::Outcome;
use crate::tools::sim::scanner::NAMED;

/// A room with a box on the plan.
const ROOM: &str = "start: [0, 0, 0]\ngoal: [4, 0, 0]\nplan: [[0, 0], [4, 0]]\nshapes: [{box: [1.8, -0.1, 2.2, 0.4]}, \
    {wall: [[-1, -2], [5, -2]]}, {wall: [[5, -2], [5, 2]]}, {wall: [[5, 2], [-1, 2]]}, {wall: [[-1, 2], [-1, -2]]}]\n";

fn drive(keys: &str, params: &str) {
    let course = course(&format!("{ROOM}{keys}\nparams: {{obstacle_source: scan, {params}}}"));
    let summary = Run::safely(&course, &params_of(&course, PlannerKind::Teb)).summary;
    assert!(summary.outcome == Outcome::Reached && summary.time_s < 16.0, "{keys}: {summary:?}");
}

#[test]
fn every_named_sensor_takes_the_robot_round_a_box() {
    NAMED.iter().for_each(|(name, _)| drive(&format!("lasers: [{name}]"), ""));
}

#[test]
fn so_does_a_laser_that_hangs_upside_down_is_masked_and_sees_a_post_of_the_robot() {
    drive("lasers: [{type: ldlidar, upside_down: true, masked: [2.5, -2.5, 13], posts: [[0, 0.18, 0.02]]}]", "");
}

#[test]
fn so_does_open_loop_odometry_under_a_localiser_that_jumps() {
    drive("lasers: [ydlidar]\ndelay: 0.3\nopen_loop: true\nlocaliser: amcl", "command_delay: 0.3");
}
