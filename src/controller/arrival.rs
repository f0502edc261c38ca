//! The goal check, and the last stop and turn.
//!
//! The robot aims well inside the tolerances, so that noise does not take it out again, and has arrived once its
//! command is zero and no plausible base would roll out of them.

use crate::geometry::{Pose, Twist, wrap};
use crate::params::Goal;
use crate::robot::{BaseModel, Body, Limits};
use crate::route::Stage;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Arrival {
    #[default]
    Approaching,
    Stopping,
    /// It came to rest at the goal's position.
    Turning,
    /// It has turned far enough, and waits until the base is at rest.
    Settling,
    Arrived,
}

/// The robot near the end of its plan.
#[derive(Clone, Copy)]
pub(super) struct Approach<'a> {
    pub params: &'a Goal,
    pub limits: &'a Limits,
    pub body: &'a Body,
    pub goal: Pose,
    /// Where it will be when the command takes effect, and the command before that.
    pub pose: Pose,
    pub last: Twist,
    pub base: &'a BaseModel,
    /// Whether it can get no nearer.
    pub blocked: bool,
    /// Whether the caller judges arrival.
    pub supervised: bool,
}

/// The robot aims inside a tolerance by half of it, but by no more than this many times its precision, or radians.
const MOST_INSIDE: [f64; 2] = [2.5, 0.125];
/// Once at the goal's position it may drift out by this share of the tolerance, within these multiples of its precision.
const DRIFT_SHARE: f64 = 0.2;
const DRIFT: [f64; 2] = [1.0, 4.0];
/// A robot that gets no nearer stops within this share of the tolerance, and has turned enough within that one.
/// A car, which cannot close a gap sideways, stops anywhere within it.
const NEAR_ENOUGH: f64 = 0.85;
const TURNED_ENOUGH: f64 = 0.8;

/// The part of `tolerance` to aim within.
fn aim(tolerance: f64, most_inside: f64) -> f64 {
    tolerance - (tolerance / 2.0).min(most_inside)
}

impl Arrival {
    fn is_there(self) -> bool {
        matches!(self, Self::Turning | Self::Settling | Self::Arrived)
    }

    /// Moves on to the next stage where that is due.
    pub fn update(&mut self, approach: &Approach) -> Stage {
        let Approach { params, limits, body, goal, pose, last, base, blocked, supervised } = *approach;
        let (tolerance, yaw_tolerance) = (params.xy_goal_tolerance, params.yaw_goal_tolerance);
        let (distance, turn) = (pose.distance(&goal), wrap(goal.yaw - pose.yaw));
        let rest = pose.advanced(last, limits.braking_time(last) / 2.0);
        let (faces, is_enough) = (turn.abs() <= yaw_tolerance, turn.abs() <= TURNED_ENOUGH * yaw_tolerance);

        if params.free_goal_vel && (*self == Self::Arrived || (distance <= tolerance && faces)) {
            *self = Self::Arrived;
            return Stage::StopAtGoal;
        }
        // A caller may have latched the position, and then ends the goal as the heading passes, however fast. So the last
        // turn is brought to its end before the position is put right.
        let latched = if supervised { !is_enough } else { params.stateful && self.is_there() };
        let slack = if latched {
            (DRIFT_SHARE * tolerance).clamp(DRIFT[0] * body.precision, DRIFT[1] * body.precision)
        } else {
            0.0
        };
        if *self == Self::Approaching {
            let (place, near, enough) = (
                goal.position(),
                aim(tolerance, MOST_INSIDE[0] * body.precision),
                if limits.kinematics.is_steered() { tolerance } else { NEAR_ENOUGH * tolerance },
            );
            let [now, at_rest] = [pose, rest].map(|pose| (pose.position() - place).norm());
            let settles = at_rest <= near || (at_rest >= now - 1e-9 && now <= enough) || blocked;
            if distance <= tolerance && settles && (faces || !limits.kinematics.is_steered()) {
                *self = Self::Stopping;
            }
        } else if distance > tolerance + slack || (limits.kinematics.is_steered() && !faces) {
            *self = Self::Approaching;
        }
        let (run_out, measured) = (base.run_out(), base.measured());
        // A base that is quicker than it is thought to be rests short of the predicted pose.
        let furthest = (distance + run_out.speed()).max(base.pose().distance(&goal));
        if *self == Self::Stopping && last.speed() == 0.0 && furthest <= tolerance {
            *self = Self::Turning;
        }

        let stopped = !params.require_stopped
            || (measured.speed() <= params.trans_stopped_velocity && measured.wz.abs() <= params.rot_stopped_velocity);
        let settled = limits.kinematics.is_steered() || blocked || *self == Self::Arrived || is_enough;
        let left = (turn - measured.wz * measured.wz.abs() / limits.deceleration[2] / 2.0).abs();
        let has_turned = left <= aim(yaw_tolerance, MOST_INSIDE[1])
            || (*self == Self::Settling && left <= TURNED_ENOUGH * yaw_tolerance);
        if self.is_there() {
            let rests = *self == Self::Arrived || turn.abs() + run_out.wz <= yaw_tolerance;
            *self = match faces && settled && stopped && rests && last == Twist::ZERO {
                true => Self::Arrived,
                false if has_turned => Self::Settling,
                false => Self::Turning,
            };
        }
        match self {
            Self::Approaching => Stage::Following,
            Self::Arrived => Stage::StopAtGoal,
            _ if has_turned || limits.kinematics.is_steered() || (blocked && faces) => Stage::StopAtGoal,
            _ => Stage::TurnToGoal(turn),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::params::Params;

    /// A robot at rest on a goal at the origin.
    fn at_rest<'a>(params: &'a Params, base: &'a BaseModel, body: &'a Body) -> Approach<'a> {
        let (goal, pose, last, blocked, supervised) = Default::default();
        Approach { params: &params.goal, limits: &base.limits, body, goal, pose, last, base, blocked, supervised }
    }

    #[test]
    fn a_robot_that_has_turned_enough_holds_still_until_its_heading_is_off_again() {
        let params = Params::default();
        let (base, body, tolerance) =
            (BaseModel::new(&params.robot), Body::new(&params), params.goal.yaw_goal_tolerance);
        let mut arrival = Arrival::Turning;
        let mut holds = |share: f64| {
            let (goal, last) = (Pose::new(0.0, 0.0, share * tolerance), Twist::new(0.0, 0.0, 0.01));
            let blocked = arrival == Arrival::Settling;
            arrival.update(&Approach { goal, last, blocked, ..at_rest(&params, &base, &body) }) == Stage::StopAtGoal
        };
        assert_eq!([0.7, 0.3, 0.7, 1.2, 0.7].map(&mut holds), [false, true, true, false, false]);
    }

    #[test]
    fn a_base_that_rests_short_of_its_predicted_pose_arrives_only_if_it_is_itself_within_the_tolerance() {
        let params = Params::default();
        let (base, body, tolerance) =
            (BaseModel::new(&params.robot), Body::new(&params), params.goal.xy_goal_tolerance);
        let arrives = |share: f64| {
            let (goal, pose) = (Pose::new(share * tolerance, 0.0, 0.0), Pose::new(0.2 * tolerance, 0.0, 0.0));
            let mut arrival = Arrival::Stopping;
            arrival.update(&Approach { goal, pose, ..at_rest(&params, &base, &body) });
            arrival == Arrival::Arrived
        };
        assert_eq!([0.95, 1.05].map(arrives), [true, false]);
    }
}
