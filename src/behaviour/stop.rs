//! Stopping where the route says so: at a cusp, at the goal, before a blockage, or to let somebody pass.

use super::interface::Behaviour;
use super::{Effect, Proposal, ReasonKind};
use crate::route::{Context, Stage};

#[derive(Debug)]
pub(super) struct Stop;

impl Behaviour for Stop {
    fn propose(&mut self, context: &Context) -> Option<Proposal<'_>> {
        let route = context.route;
        Some(match route.stage {
            Stage::PlanOutside => Proposal::brake(ReasonKind::GaveUpPlanOutside).with(Effect::GivesUp),
            Stage::StopAtCusp => Proposal::brake(ReasonKind::StoppingAtCusp),
            Stage::StopAtGoal => Proposal::brake(ReasonKind::StoppingAtGoal),
            Stage::Following if route.is_dead_end() => Proposal::brake(ReasonKind::Blocked).with(Effect::Blocked),
            Stage::Following if route.is_at_blockage() => Proposal::brake(ReasonKind::Searching),
            _ if route.dodge.pace == 0.0 => Proposal::brake(ReasonKind::GivingWay),
            _ => return None,
        })
    }
}
