//! Why the controller did what it did.

use std::fmt;
use std::sync::Arc;

use crate::route::{End, Route};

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
    #[error("stuck: looking for a way out")]
    Searching,
    #[error("manoeuvring out of a tight place")]
    Manoeuvring,
    #[error("an obstacle is inside the footprint: moving off it")]
    Escaping,
    #[error("slowed by the guard: any faster and the robot could not stop in time")]
    SlowedByGuard,
    #[error("slowed to max_vel_unseen before space that no laser has seen")]
    SlowedByUnseen,
    #[error("the guard is braking: after the planner's command the robot could not stop short of {0}")]
    GuardBraking(Hazard),
    #[error("braking: the planner found no free trajectory")]
    NoTrajectory,
    #[error("blocked: there is no way round inside the costmap")]
    Blocked,
    #[error("blocked: an obstacle is inside the footprint, and no move reduces the overlap")]
    InContact,
    #[error("blocked: the robot is outside the costmap")]
    OutsideCostmap,
    #[error("arrived at the goal")]
    Arrived,
    #[error("gave up: blocked, with no way round inside the costmap")]
    GaveUpBlocked,
    #[error("gave up: no progress within movement_time_allowance")]
    GaveUpNoProgress,
    #[error("gave up: the plan that is left lies far outside the costmap")]
    GaveUpPlanOutside,
}

impl ReasonKind {
    /// What driving `route` is for.
    pub(super) fn for_driving(route: &Route) -> Self {
        match route {
            route if route.is_giving_way() => Self::GivingWay,
            route if route.is_searching => Self::GoingRound,
            route if route.end == End::Blockage => Self::ApproachingBlockage,
            route if route.detour => Self::GoingRound,
            route if route.reverse => Self::Reversing,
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
}
