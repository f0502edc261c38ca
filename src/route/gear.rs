//! Whether to drive backwards where the plan does not ask for it.

use std::f64::consts::{FRAC_PI_2, PI};

use super::{End, Progress, Request, Route};
use crate::geometry::wrap;
use crate::params::PlannerKind;

/// The longest way that is driven backwards unasked, in metres. Most robots see little behind them.
const LONGEST: f64 = 1.5;
/// The plan's direction at either end of a leg is taken over this length, in metres, which is past the steps of a grid.
const SPAN: f64 = 0.5;
/// Above this share of its top speed a robot keeps its gear.
const UNDER_WAY: f64 = 0.2;

/// Whether the present leg is driven backwards. `was` is the last cycle's answer.
pub(super) fn is_reversed(request: &Request, progress: &Progress, was: bool) -> bool {
    let Request { params, limits, scale, manner, pose, velocity, origin, .. } = *request;
    let by_plan = progress.is_reversed(limits, !params.following.global_plan_overwrite_orientation);
    let has_a_front = params.following.prefer_forwards && params.teb.weight_kinematics_forward_drive > 0.0;
    if by_plan || has_a_front || manner.holds_headings || !limits.can_reverse() {
        return by_plan;
    } else if velocity.speed() > UNDER_WAY * limits.top_speed(was) {
        return was;
    }
    let (line, [from, to], span) = (progress.line(), [progress.station(), progress.leg_end()], SPAN * scale.size);
    let first = pose.bearing(origin.frame().to_world(line.at(to.min(from + span))));
    if limits.kinematics.is_steered() {
        return first.abs() > FRAC_PI_2;
    }
    let last = line.heading(to - span, to).filter(|_| progress.is_last_leg()).map(|last| progress.goal().yaw - last);
    let time = |reverse: bool| {
        let turn = |angle: f64| wrap(if reverse { angle + PI } else { angle }).abs();
        let at_goal = last.map(turn).filter(|&turn| turn > params.goal.yaw_goal_tolerance);
        limits.turn_time(turn(first))
            + (to - from) / limits.top_speed(reverse)
            + limits.turn_time(at_goal.unwrap_or(0.0))
    };
    time(true) < time(false)
}

/// Whether the goal lies close behind, and backing up to it is allowed and quicker than turning round twice.
pub(super) fn backs_up(request: &Request, route: &Route) -> bool {
    let Request { params, pose, limits, scale, .. } = *request;
    let (length, bearing) = (route.line.length(), pose.bearing(route.line.end()));
    let time = |reverse: bool| {
        let turn = if reverse { wrap(bearing + PI) } else { bearing };
        limits.turn_time(turn)
            + length / limits.top_speed(reverse)
            + limits.turn_time(wrap(route.end_yaw - pose.yaw - turn))
    };
    (params.following.allow_init_with_backwards_motion || params.robot.planner == PlannerKind::Dwa)
        && route.end == End::Goal
        && limits.can_reverse()
        && length < LONGEST * scale.size
        && bearing.abs() > FRAC_PI_2
        && time(true) < time(false)
}
