//! Which side of the robot goes first, where the plan does not say.

use std::f64::consts::{FRAC_PI_2, PI};

use super::Progress;
use crate::geometry::{Pose, wrap};
use crate::route::Request;

/// The longest way that a robot with a front drives backwards unasked, in sizes. Most robots see little behind them.
const LONGEST: f64 = 3.5;
/// Above this share of its top speed a robot keeps its gear.
const UNDER_WAY: f64 = 0.2;

/// Whether the present leg is driven backwards: as the plan says, or where that is allowed and quicker. `was` is the
/// last cycle's answer.
pub(in crate::route) fn is_reversed(request: &Request, progress: &Progress, was: bool) -> bool {
    let Request { params, body, limits, mode, velocity, .. } = *request;
    let by_plan = progress.is_reversed(limits, !params.following.global_plan_overwrite_orientation);
    let (first, last, length) = turns(request, progress);
    let is_close_behind = progress.is_last_leg() && length < LONGEST * body.size && first.abs() > FRAC_PI_2;
    let is_allowed = !params.has_a_front() || (params.backs_up_to_goals() && is_close_behind);
    if by_plan || !is_allowed || mode.holds_headings || !limits.can_reverse() {
        by_plan
    } else if velocity.speed() > UNDER_WAY * limits.top_speed(was) {
        was
    } else if limits.kinematics.is_steered() {
        first.abs() > FRAC_PI_2
    } else {
        facing_time(request, (first + PI, last.map(|last| last + PI), length), true)
            < facing_time(request, (first, last, length), false)
    }
}

/// Whether a holonomic base gets to the goal sooner by turning to its heading on the way than by facing the way.
pub(in crate::route) fn slides(request: &Request, progress: &Progress) -> bool {
    let (limits, turns @ (first, last, length)) = (request.limits, turns(request, progress));
    let speed = |course: f64| limits.top_speed_along(Pose::new(0.0, 0.0, course).frame().ahead);
    let turn = wrap(progress.goal().yaw + request.origin.yaw - request.pose.yaw);
    let sliding = (length / speed(first).min(speed(-last.unwrap_or(0.0)))).max(limits.turn_time(turn));
    limits.kinematics.is_holonomic() && sliding < facing_time(request, turns, false)
}

/// The turn towards the present leg, the turn at its end if that is the goal, and the way between them.
fn turns(&Request { body, pose, origin, .. }: &Request, progress: &Progress) -> (f64, Option<f64>, f64) {
    let (line, from, to) = (progress.line(), progress.station(), progress.leg_end());
    let ahead = origin.frame().to_world(line.at(to.min(from + body.size)));
    let last = line.heading(to - body.size, to).filter(|_| progress.is_last_leg());
    let length = (ahead - pose.position()).norm() + (to - from - body.size).max(0.0);
    (pose.bearing(ahead), last.map(|last| progress.goal().yaw - last), length)
}

fn facing_time(request: &Request, (first, last, length): (f64, Option<f64>, f64), reverse: bool) -> f64 {
    let (limits, tolerance) = (request.limits, request.params.goal.yaw_goal_tolerance);
    let last = last.map(wrap).filter(|turn| turn.abs() > tolerance).unwrap_or(0.0);
    limits.turn_time(wrap(first)) + length / limits.top_speed(reverse) + limits.turn_time(last)
}
