//! The last turn, on the spot, to the goal's heading.

use super::interface::Behaviour;
use super::{Proposal, ReasonKind};
use crate::geometry::Twist;
use crate::route::{Context, Stage};

#[derive(Debug)]
pub(super) struct TurnToGoal;

impl Behaviour for TurnToGoal {
    fn propose(&mut self, context: &Context) -> Option<Proposal<'_>> {
        let Stage::TurnToGoal(turn) = context.route.stage else { return None };
        Some(Proposal::towards(Twist::new(0.0, 0.0, context.limits.closing(2, turn)), ReasonKind::TurningToGoal))
    }
}
