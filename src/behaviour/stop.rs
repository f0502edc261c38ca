//! Stopping where the route says so.

use super::{Effect, Proposal, ReasonKind};
use crate::route::{Context, Driver, Stage};

/// With no plan the robot brakes and stays at rest, whatever comes near it.
pub(super) fn idle<'a>(context: &Context<'a>) -> Option<Proposal<'a>> {
    (context.route.stage == Stage::NoPlan).then(|| Proposal::brake(ReasonKind::NoPlan))
}

/// At a cusp, at the goal, before a blockage, for a search, or to let somebody pass.
pub(super) fn stop<'a>(&Context { route, .. }: &Context<'a>) -> Option<Proposal<'a>> {
    Some(match (route.stage, route.driver) {
        (Stage::PlanOutside, _) => Proposal::brake(ReasonKind::GaveUpPlanOutside).with(Effect::GivesUp),
        (Stage::StopAtCusp, _) => Proposal::brake(ReasonKind::StoppingAtCusp),
        (Stage::StopAtGoal, _) => Proposal::brake(ReasonKind::StoppingAtGoal),
        (Stage::TurnToGoal(_), _) if route.end == crate::route::End::Blockage => return None,
        (_, Driver::Blocked) => Proposal::brake(ReasonKind::Blocked(route.gap())).with(Effect::Blocked),
        (_, Driver::Searching) => Proposal::brake(ReasonKind::Searching),
        (Stage::Following, _) if route.avoidance.slowing == 1.0 => Proposal::brake(ReasonKind::GivingWay),
        _ => return None,
    })
}
