//! What a cycle comes to.

use crate::behaviour::{Reason, ReasonKind};
use crate::geometry::Twist;

/// What the controller is doing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum State {
    /// It has no plan and is at rest.
    Idle,
    /// An input is missing, stale or unusable. It brakes, and goes on when the input returns.
    Waiting,
    /// It follows the plan.
    Driving,
    /// It brakes along a trajectory that the guard passed.
    Braking,
    /// There is no way on. It stops, and goes on if one opens.
    Blocked,
    /// It is at the goal and the command is zero. This lasts until the next plan.
    Reached,
    /// It has given up and the command is zero. This lasts until the next plan.
    Failed,
}

impl State {
    /// The state's name, in lower case.
    pub fn name(self) -> &'static str {
        match self {
            Self::Idle => "idle",
            Self::Waiting => "waiting",
            Self::Driving => "driving",
            Self::Braking => "braking",
            Self::Blocked => "blocked",
            Self::Reached => "reached",
            Self::Failed => "failed",
        }
    }
}

/// The result of one control cycle.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Decision {
    /// The velocity to drive at. It is always finite and within the limits.
    pub velocity: Twist,
    /// What to publish as `cmd_vel`: `velocity`, with the steering angle as `wz` under `cmd_angle_instead_rotvel`.
    pub command: Twist,
    /// What the controller is doing.
    pub state: State,
    /// Why; it displays as words.
    pub reason: Reason,
    /// The distance from the footprint to the nearest obstacle, m: zero in contact, and at most 1 m, which stands
    /// for any more. `None` where the inputs do not tell.
    pub clearance: Option<f64>,
    /// The length of the plan that is left, m.
    pub distance_to_goal: f64,
}

/// The kind of a [`Reason`], for a program to match on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ReasonCode {
    /// It has no plan, or an input is missing or stale.
    Waiting,
    /// It drives along the plan, turns, or stops where the plan asks for that.
    Following,
    /// The plan is blocked, and it drives round or up to that.
    GoingRound,
    /// It does not fit along the plan, and looks for or drives a way of its own.
    Manoeuvring,
    /// It slows or steps aside for something that moves.
    GivingWay,
    /// A rule holds its speed down: unseen space, a protective field, people or obstacles near by, or one of yours.
    SlowedByRule,
    /// The guard has slowed or refused the command, or the planner found none.
    Guarded,
    /// There is no way on.
    Blocked,
    /// It is at the goal.
    Arrived,
    /// It has given the plan up.
    GaveUp,
}

impl Reason {
    /// Its kind. Unlike the words, that stays the same from one release to the next.
    pub fn code(&self) -> ReasonCode {
        use ReasonKind::*;
        match self.0 {
            NoPlan | NoCostmap | BadInput | Told(_) => ReasonCode::Waiting,
            GoingRound | ApproachingBlockage => ReasonCode::GoingRound,
            Searching | Manoeuvring | Escaping => ReasonCode::Manoeuvring,
            GivingWay | Swerving => ReasonCode::GivingWay,
            SlowedByUnseen
            | SlowedByField
            | SlowedNearPeople
            | SlowedNearObstacles
            | SlowedByRule(_)
            | SlowedByLateralAcceleration => ReasonCode::SlowedByRule,
            SlowedByGuard | GuardBraking(_) | NoTrajectory => ReasonCode::Guarded,
            Blocked(_) | InContact | OutsideCostmap => ReasonCode::Blocked,
            Arrived => ReasonCode::Arrived,
            GaveUpBlocked(_) | GaveUpNoProgress | GaveUpPlanOutside => ReasonCode::GaveUp,
            _ => ReasonCode::Following,
        }
    }
}

impl ReasonKind {
    /// The state that goes with this reason. Those that end a plan begin only once the command is zero.
    pub(super) fn state(&self, at_rest: bool) -> State {
        match self {
            Self::NoCostmap | Self::BadInput | Self::Told(_) => State::Waiting,
            Self::Blocked(_) | Self::InContact | Self::OutsideCostmap => State::Blocked,
            Self::GuardBraking(_) | Self::NoTrajectory | Self::Searching => State::Braking,
            Self::NoPlan
            | Self::Arrived
            | Self::GaveUpBlocked(_)
            | Self::GaveUpNoProgress
            | Self::GaveUpPlanOutside
                if !at_rest =>
            {
                State::Braking
            }
            Self::NoPlan => State::Idle,
            Self::Arrived => State::Reached,
            Self::GaveUpBlocked(_) | Self::GaveUpNoProgress | Self::GaveUpPlanOutside => State::Failed,
            _ => State::Driving,
        }
    }
}
