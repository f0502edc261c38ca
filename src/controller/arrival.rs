//! The goal check, and the last stop and turn.
//!
//! The robot aims well inside the tolerances, so that noise does not take it out again, and has arrived once it is
//! within them and its command is zero.

use super::ReasonKind;
use crate::geometry::{Pose, Twist, wrap};
use crate::params::Goal;
use crate::robot::Limits;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Arrival {
    #[default]
    Approaching,
    Stopping,
    /// It came to rest at the goal's position.
    Turning,
    Arrived,
}

/// The robot near the end of its plan.
#[derive(Clone, Copy)]
pub(super) struct Approach<'a> {
    pub params: &'a Goal,
    pub limits: &'a Limits,
    pub goal: Pose,
    /// Where it will be when the command takes effect, the command before that, and its velocity by odometry.
    pub pose: Pose,
    pub last: Twist,
    pub measured: Twist,
    /// Whether it can get no nearer.
    pub blocked: bool,
}

/// The part of `tolerance` to aim within.
fn aim(tolerance: f64) -> f64 {
    tolerance - (tolerance / 2.0).min(0.125)
}

impl Arrival {
    /// Moves on to the next stage where that is due. Returns the velocity to aim for, unless a planner is to drive.
    pub fn update(&mut self, approach: &Approach) -> Option<(Twist, ReasonKind)> {
        let Approach { params, limits, goal, pose, last, measured, blocked } = *approach;
        let (tolerance, yaw_tolerance) = (params.xy_goal_tolerance, params.yaw_goal_tolerance);
        let (distance, turn) = (pose.distance(&goal), wrap(goal.yaw - pose.yaw));
        let rest = pose.advanced(last, limits.braking_time(last) / 2.0);
        let faces = turn.abs() <= yaw_tolerance;

        if params.free_goal_vel && (*self == Self::Arrived || (distance <= tolerance && faces)) {
            *self = Self::Arrived;
            return Some((Twist::ZERO, ReasonKind::StoppingAtGoal));
        }
        let latched = params.stateful && matches!(self, Self::Turning | Self::Arrived);
        let slack = if latched { (0.2 * tolerance).clamp(0.05, 0.2) } else { 0.0 };
        if *self == Self::Approaching {
            let closing = rest.distance(&goal) < distance - 1e-9;
            let settles =
                rest.distance(&goal) <= aim(tolerance) || (!closing && distance <= 0.85 * tolerance) || blocked;
            if distance <= tolerance && settles && (faces || !limits.is_car()) {
                *self = Self::Stopping;
            }
        } else if distance > tolerance + slack || (limits.is_car() && !faces) {
            *self = Self::Approaching;
        }
        if *self == Self::Stopping && last.speed() == 0.0 {
            *self = Self::Turning;
        }

        let stopped = !params.require_stopped
            || (measured.speed() <= params.trans_stopped_velocity && measured.wz.abs() <= params.rot_stopped_velocity);
        let settled = limits.is_car() || blocked || *self == Self::Arrived || turn.abs() <= 0.8 * yaw_tolerance;
        if matches!(self, Self::Turning | Self::Arrived) {
            *self = if faces && settled && stopped && last == Twist::ZERO { Self::Arrived } else { Self::Turning };
        }
        match self {
            Self::Approaching => None,
            _ if *self == Self::Arrived
                || limits.is_car()
                || turn.abs() <= aim(yaw_tolerance)
                || (blocked && faces) =>
            {
                Some((Twist::ZERO, ReasonKind::StoppingAtGoal))
            }
            _ => Some((Twist::new(0.0, 0.0, limits.closing(2, turn)), ReasonKind::TurningToGoal)),
        }
    }
}
