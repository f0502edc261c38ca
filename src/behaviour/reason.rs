//! Why the controller did what it did.

use std::fmt;
use std::sync::Arc;

use crate::geometry::Twist;
use crate::route::{Context, Driver, End, Gap, Limit};

/// The robot is held back by a limit if it drives at this share of it.
const AT_LIMIT: f64 = 0.9;

/// The reason for a command. It displays as words, which are for people and may change.
#[derive(Clone, Debug, PartialEq)]
pub struct Reason(pub(crate) ReasonKind);

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum ReasonKind {
    #[error("waiting for a plan")]
    NoPlan,
    #[error("waiting for a costmap")]
    NoCostmap,
    #[error("waiting for a usable pose and velocity")]
    BadInput,
    /// The shell's words, given to `Controller::brake`.
    #[error("{0}")]
    Told(Arc<str>),
    #[error("obeying the program's own command")]
    Obeying,
    #[error("following the plan")]
    Following,
    #[error("following the plan backwards")]
    Reversing,
    #[error("the plan is blocked: going round")]
    GoingRound,
    #[error("the plan is blocked ahead and no way round is in sight: driving up to it")]
    ApproachingBlockage,
    #[error("giving way to a moving obstacle")]
    GivingWay,
    #[error("swerving from a moving obstacle that stopping would not avoid")]
    Swerving,
    #[error("turning on the spot towards the plan")]
    TurningToPlan,
    #[error("turning to the goal's heading")]
    TurningToGoal,
    #[error("stopping at a cusp of the plan")]
    StoppingAtCusp,
    #[error("stopping at the goal")]
    StoppingAtGoal,
    #[error("looking for a way that the robot fits")]
    Searching,
    #[error("manoeuvring, where the robot does not fit along the plan")]
    Manoeuvring,
    #[error("an obstacle is inside the footprint: moving off it")]
    Escaping,
    #[error("slowed by the guard: any faster and the robot could not stop in time")]
    SlowedByGuard,
    #[error("slowed to max_vel_unseen before space that no laser has seen")]
    SlowedByUnseen,
    #[error("slowed to keep the protective field clear")]
    SlowedByField,
    #[error("slowed for people")]
    SlowedNearPeople,
    #[error("slowed to near_obstacles_speed")]
    SlowedNearObstacles,
    #[error("slowed by {0}")]
    SlowedByRule(Arc<str>),
    #[error("slowed for a bend, to keep within max_lateral_acc")]
    SlowedByLateralAcceleration,
    #[error("following the plan, slowed for a bend")]
    SlowedByBend,
    #[error("following the plan, slowed in a narrow place")]
    SlowedByClearance,
    #[error("following the plan, on the side that keep_side names")]
    KeepingSide,
    #[error("the guard is braking: after the planner's command the robot could not stop short of {0}")]
    GuardBraking(Hazard),
    #[error("braking: the planner found no free trajectory")]
    NoTrajectory,
    #[error("blocked: there is no way round inside the costmap{0}")]
    Blocked(Gap),
    #[error("blocked: an obstacle is inside the footprint, and no move reduces the overlap")]
    InContact,
    #[error("blocked: the robot is outside the costmap")]
    OutsideCostmap,
    #[error("arrived at the goal")]
    Arrived,
    #[error("gave up: blocked, with no way round inside the costmap{0}")]
    GaveUpBlocked(Gap),
    #[error("gave up: no progress within movement_time_allowance")]
    GaveUpNoProgress,
    #[error("gave up: the plan that is left lies far outside the costmap")]
    GaveUpPlanOutside,
}

impl ReasonKind {
    /// What aiming for `target` along the route is for. The lowest limit of the profile gives the reason if it binds.
    pub(super) fn for_driving(
        &Context { params, limits, route, velocity, rules, .. }: &Context,
        target: Twist,
    ) -> Self {
        let bound = route.profile.drivable(&route.path, limits, route.path.here, velocity.speed());
        let bound = if target.speed() * AT_LIMIT > bound.speed {
            route.profile.allowed(&route.path, route.path.here)
        } else {
            bound
        };
        let binds =
            bound.speed < AT_LIMIT * limits.top_speed(route.path.reverse) && target.speed() >= AT_LIMIT * bound.speed;
        match if binds { bound.limit } else { Limit::None } {
            _ if route.avoidance.culprit.is_some() => Self::GivingWay,
            Limit::Unseen => Self::SlowedByUnseen,
            Limit::Field => Self::SlowedByField,
            Limit::People => Self::SlowedNearPeople,
            Limit::Obstacles => Self::SlowedNearObstacles,
            Limit::Rule(index) => Self::SlowedByRule(rules[index].0.clone()),
            Limit::LateralAcceleration if limits.lateral == params.robot.max_lateral_acc => {
                Self::SlowedByLateralAcceleration
            }
            _ if route.driver == Driver::Manoeuvre => Self::Manoeuvring,
            _ if route.end == End::Blockage => Self::ApproachingBlockage,
            _ if route.detour => Self::GoingRound,
            Limit::Bend | Limit::LateralAcceleration => Self::SlowedByBend,
            Limit::Clearance => Self::SlowedByClearance,
            _ if route.path.reverse => Self::Reversing,
            _ if route.avoidance.sidestep != 0.0 => Self::KeepingSide,
            _ => Self::Following,
        }
    }
}

/// What the guard found in the way.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Hazard {
    #[error("an obstacle")]
    Obstacle,
    #[error("a moving obstacle")]
    MovingObstacle,
    #[error("the costmap's edge")]
    Edge,
    #[error("space that no sensor has seen, which max_vel_unseen forbids")]
    Unseen,
    #[error("an obstacle that would trip a protective field")]
    Field,
}
