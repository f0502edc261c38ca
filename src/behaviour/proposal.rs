//! What a behaviour asks for, and what comes of it.

use super::{Hazard, ReasonKind};
use crate::geometry::{Pose, Twist};
use crate::robot::{BaseModel, Limits};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Move<'a> {
    /// Brake in the clearest way.
    Brake,
    /// Approach a velocity. Braking afterwards may follow the poses.
    Towards(Twist, &'a [Pose]),
    /// Approach the first of these velocities that the guard passes.
    FirstOf(&'a [Twist]),
    /// Send these commands in turn, for as long as braking would be no refuge.
    Sequence(&'a [Twist]),
}

/// The distance from obstacles that the guard is to keep.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Clearance {
    /// `guard_margin`.
    Margin,
    /// For a robot that is stuck: a share of the margin.
    Reduced,
    /// For a robot with an obstacle inside its footprint: no deeper into that, and the margin from all else.
    NoDeeper,
}

/// What a proposal means for the goal and progress checks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Effect {
    None,
    /// It works its way out of trouble, slowly and perhaps away from the goal.
    Recovering,
    /// It brakes for want of anything better.
    Stalled,
    /// There is no way on.
    Blocked,
    /// The goal cannot be reached, whatever happens.
    GivesUp,
}

#[derive(Clone, Debug)]
pub(crate) struct Proposal<'a> {
    pub motion: Move<'a>,
    pub clearance: Clearance,
    pub reason: ReasonKind,
    pub effect: Effect,
    /// If the guard refuses it, the next behaviour is asked. Otherwise the robot brakes.
    pub is_optional: bool,
}

impl<'a> Proposal<'a> {
    pub fn new(motion: Move<'a>, reason: ReasonKind) -> Self {
        Self { motion, clearance: Clearance::Margin, reason, effect: Effect::None, is_optional: false }
    }

    pub fn towards(target: Twist, reason: ReasonKind) -> Self {
        Self::new(Move::Towards(target, &[]), reason)
    }

    pub fn brake(reason: ReasonKind) -> Self {
        Self::new(Move::Brake, reason)
    }

    pub fn with(self, effect: Effect) -> Self {
        Self { effect, ..self }
    }

    /// The same with a velocity that the base can follow within `limits`.
    pub fn shaped(self, base: &BaseModel, limits: &Limits) -> Self {
        let motion = match self.motion {
            Move::Towards(Twist::ZERO, _) => Move::Brake,
            Move::Towards(target, path) => Move::Towards(base.shape(limits, target), path),
            other => other,
        };
        Self { motion, ..self }
    }

    /// What it comes to, given the guard's `ruling` and the `velocity` that is sent.
    pub fn outcome(self, ruling: Ruling, velocity: Twist) -> Outcome {
        let (reason, effect) = match (ruling, self.clearance) {
            (Ruling::Passed, _) => (self.reason, self.effect),
            (Ruling::Slowed(Hazard::Unseen), _) => (ReasonKind::SlowedByUnseen, self.effect),
            (Ruling::Slowed(Hazard::Field), _) => (ReasonKind::SlowedByField, self.effect),
            (Ruling::Slowed(_), _) => (ReasonKind::SlowedByGuard, self.effect),
            (Ruling::Refused(_), Clearance::NoDeeper) => (ReasonKind::InContact, Effect::Blocked),
            // A moving obstacle will pass, so waiting for it is no stall.
            (Ruling::Refused(hazard @ Hazard::MovingObstacle), _) => (ReasonKind::GuardBraking(hazard), Effect::None),
            (Ruling::Refused(hazard), _) => (ReasonKind::GuardBraking(hazard), Effect::Stalled),
        };
        Outcome {
            velocity,
            reason,
            effect,
            is_checked: ruling == Ruling::Slowed(Hazard::Obstacle),
            is_held_up: matches!(ruling, Ruling::Refused(_) | Ruling::Slowed(Hazard::MovingObstacle))
                || effect == Effect::Stalled,
        }
    }
}

/// What the guard made of a proposal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ruling {
    Passed,
    /// A slower command passed in its place.
    Slowed(Hazard),
    /// The robot brakes instead.
    Refused(Hazard),
}

/// What a cycle came to.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Outcome {
    pub velocity: Twist,
    pub reason: ReasonKind,
    pub effect: Effect,
    /// Whether the robot brakes though it was to drive, or is slowed for a moving obstacle.
    pub is_held_up: bool,
    /// Whether the guard has slowed it for something that stands.
    pub is_checked: bool,
}

impl Outcome {
    /// Whether the robot stands because all that was tried has failed.
    pub fn is_stalled(&self) -> bool {
        self.effect == Effect::Stalled && self.velocity == Twist::ZERO
    }
}
