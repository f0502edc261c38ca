//! Values that are each allowed, but unsafe or contradictory together.

use super::draft::Draft;
use crate::io::param_files::note::{COSTMAP_NODE, Note, Topic};
use crate::io::param_files::peers::Peer;
use crate::io::param_files::setting::Section;
use crate::params::PlannerKind;
use crate::params::kind::Typed;

/// A costmap that comes less often than this is too slow to drive by, s.
const LONGEST_COSTMAP_PERIOD: f64 = 0.45;
/// It is unsafe to drive farther than this between two costmaps, m: a person steps that far into the way meanwhile.
const LONGEST_BLIND_DRIVE: f64 = 0.5;
/// The rate of Nav2's stock local costmap, Hz.
const STOCK_UPDATE_RATE: f64 = 5.0;

pub(super) fn audit(draft: &mut Draft) {
    let period = audit_costmap_rate(draft);
    audit_costmap_size(draft, period);
    audit_limits(draft);
    audit_rules(draft);
}

/// Returns the time between costmaps.
fn audit_costmap_rate(draft: &mut Draft) -> f64 {
    let updates = draft.params.costmap.update_frequency;
    let written = draft.view.other(Section::Costmap, "publish_frequency").and_then(|it| f64::read(&it.value).ok());
    let nav2_default = (draft.view.has_costmap() && draft.view.peer != Peer::Tautline).then_some(1.0);
    let by_topic = draft.params.get("obstacle_source") != Some("scan".into());
    let publishes = written.or(nav2_default).filter(|_| by_topic && !draft.view.is_from_ros1());
    // Nav2 publishes with the first update after the time is up.
    let period = publishes.map_or(1.0, |rate| (updates / rate.max(0.0)).floor() + 1.0) / updates;
    let timeout = draft.number("costmap_timeout");
    let is_stale = by_topic && timeout > 0.0 && period >= timeout;
    if period <= LONGEST_COSTMAP_PERIOD && !is_stale {
        return period;
    }
    let blind = period * draft.params.robot.max_vel_x;
    let harm = if period.is_finite() {
        let stale = if is_stale {
            format!(", and stops whenever costmap_timeout ({timeout} s) runs out")
        } else {
            String::new()
        };
        format!("the costmap is too slow: one comes every {period:.2} s, in which the robot drives {blind:.2} m{stale}")
    } else {
        "the costmap is never published, so the node cannot drive".into()
    };
    let topic =
        if is_stale || !period.is_finite() || blind > LONGEST_BLIND_DRIVE { Topic::Unsafe } else { Topic::Advice };
    let note = |key: &str, rate: f64, text: String| {
        Note::new(topic, format!("local_costmap.{key}"), text).mended_by(COSTMAP_NODE, key, rate)
    };
    draft.notes.push(match publishes {
        Some(_) if 1.0 / updates <= LONGEST_COSTMAP_PERIOD => {
            let text = format!("{harm}. The Nav2 plugin needs no topic, and Tautline's launch files raise the rate");
            note("publish_frequency", 2.0 * updates, text)
        }
        _ => note(
            "update_frequency",
            STOCK_UPDATE_RATE,
            format!("{harm}. For the node, publish_frequency must be twice the rate"),
        ),
    });
    if period.is_finite() { period } else { 1.0 / updates }
}

fn audit_costmap_size(draft: &mut Draft, period: f64) {
    let (robot, costmap) = (&draft.params.robot, &draft.params.costmap);
    let speed = robot.max_vel_x.max(robot.max_vel_x_backwards);
    let lag = period + robot.command_delay + 1.0 / robot.controller_frequency;
    let needed = speed * lag + speed * speed / (2.0 * robot.deceleration()[0]) + robot.shape().outer_radius();
    let (width, height) = (costmap.width, costmap.height);
    if needed > width.min(height) / 2.0 {
        let text = format!(
            "the costmap of {width} by {height} m is too small to stop in from {speed} m/s: with the robot's body, the \
             delays and the braking that takes {needed:.2} m each way. The robot will go slower; raise the local \
             costmap's width and height to {}",
            (2.0 * needed).ceil()
        );
        draft.note(Topic::Unsafe, "max_vel_x", text);
    }
}

fn audit_limits(draft: &mut Draft) {
    let params = draft.params.clone();
    let (robot, teb) = (&params.robot, &params.teb);
    let (is_car, is_teb) = (robot.min_turning_radius > 0.0, robot.planner == PlannerKind::Teb);
    let has_no_body = robot.shape().outer_radius() == 0.0 && draft.has_file();
    let cases = [
        (robot.max_vel_x == 0.0, "max_vel_x", "is 0, so the robot cannot drive forwards"),
        (robot.max_vel_theta == 0.0, "max_vel_theta", "is 0, so the robot cannot turn"),
        (has_no_body, "robot_radius", "is 0, so the guard keeps only a point off obstacles"),
        (
            is_car && robot.max_vel_y > 0.0,
            "max_vel_y",
            "and min_turning_radius are both above 0, but no car moves sideways",
        ),
        (
            robot.cmd_angle_instead_rotvel && !is_car,
            "min_turning_radius",
            "is 0 with cmd_angle_instead_rotvel, but no steering angle turns on the spot",
        ),
        (robot.min_speed_xy > robot.max_vel_x, "min_speed_xy", "is above max_vel_x"),
        (robot.min_speed_theta > robot.max_vel_theta, "min_speed_theta", "is above max_vel_theta"),
        (robot.deadband_xy > robot.max_vel_x, "deadband_xy", "is above max_vel_x, so the base will not drive"),
        (
            robot.deadband_theta > robot.max_vel_theta,
            "deadband_theta",
            "is above max_vel_theta, so the base will not turn",
        ),
        (is_teb && teb.weight_optimaltime == 0.0, "weight_optimaltime", "is 0, so nothing urges the robot on"),
        (
            is_teb && teb.teb_autosize && teb.dt_hysteresis >= teb.dt_ref,
            "dt_hysteresis",
            "is not below dt_ref, so poses that crowd together are never removed",
        ),
    ];
    for (_, name, text) in cases.into_iter().filter(|(holds, ..)| *holds) {
        draft.note(Topic::Unsafe, name, text);
    }
}

/// A site's rules against each other and against the robot.
fn audit_rules(draft: &mut Draft) {
    let (robot, costmap) = (draft.params.robot.clone(), &draft.params.costmap);
    let room = costmap.width.min(costmap.height) / 2.0 - robot.shape().outer_radius();
    let (clearance, lateral) = (draft.number("min_clearance"), draft.number("max_lateral_acc"));
    let (slowest, widest) = (robot.min_speed_xy.max(robot.deadband_xy), robot.min_turning_radius);
    let tightest = if widest > 0.0 { slowest * slowest / widest } else { 0.0 };
    let mut cases = vec![
        (
            0.0 < clearance && clearance < robot.guard_margin,
            (Topic::Advice, "min_clearance"),
            format!("is below guard_margin, {} m, which the robot keeps in any case", robot.guard_margin),
        ),
        (
            clearance > 0.0 && clearance >= room,
            (Topic::Unsafe, "min_clearance"),
            format!("cannot be kept, since the costmap reaches only {room:.2} m beyond the robot"),
        ),
        (
            0.0 < robot.max_traction && robot.max_traction < lateral,
            (Topic::Advice, "max_lateral_acc"),
            format!("is above max_traction, {} m/s², which limits the robot first", robot.max_traction),
        ),
        (
            0.0 < lateral && lateral < tightest.max(slowest * robot.deadband_theta),
            (Topic::Unsafe, "max_lateral_acc"),
            format!("leaves no room for the bends that the base makes at its least speed, {slowest} m/s"),
        ),
    ];
    for [distance, speed] in
        [["near_people_distance", "near_people_speed"], ["near_obstacles_distance", "near_obstacles_speed"]]
    {
        let is_on = draft.number(distance) > 0.0;
        cases.push((
            is_on && draft.given.contains_key(distance) && draft.number(distance) <= clearance,
            (Topic::Advice, distance),
            format!("is within min_clearance, {clearance} m, so the robot never drives there"),
        ));
        cases.push((
            is_on && draft.number(speed) < robot.deadband_xy,
            (Topic::Unsafe, speed),
            format!("is below deadband_xy, {} m/s, so the base cannot drive that slowly", robot.deadband_xy),
        ));
    }
    for (_, (topic, name), text) in cases.into_iter().filter(|(holds, ..)| *holds) {
        draft.note(topic, name, text);
    }
}
