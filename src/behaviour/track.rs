//! What the tracking law drives: a manoeuvre, the last turn, and the plan as it is drawn.

use super::{Clearance, Effect, Move, Proposal, ReasonKind};
use crate::route::{Context, Driver, Follower, Reference, Stage};

/// A planner may have driven right up to the margin, and the way out may have to enter it.
pub(super) fn manoeuvre<'a>(context: &Context<'a>) -> Option<Proposal<'a>> {
    let proposal = (context.route.driver == Driver::Manoeuvre).then(|| along_path(context))?;
    Some(Proposal { clearance: Clearance::Reduced, ..proposal.with(Effect::Recovering) })
}

pub(super) fn turn_to_goal<'a>(context: &Context<'a>) -> Option<Proposal<'a>> {
    let Stage::TurnToGoal(turn) = context.route.stage else { return None };
    Some(Proposal::towards(Reference::turn(turn).velocity(context.limits, context.velocity), ReasonKind::TurningToGoal))
}

pub(super) fn track_plan<'a>(context: &Context<'a>) -> Option<Proposal<'a>> {
    (context.route.driver == Driver::Tracker).then(|| along_path(context))
}

fn along_path<'a>(context: &Context<'a>) -> Proposal<'a> {
    let Context { route, body, limits, .. } = *context;
    let follower = Follower::new(&route.path, limits, body.size, context.motion(), false);
    let target = route.avoidance.target(&follower, &route.profile, (route.avoidance.sidestep, 1.0));
    let braking = if route.path.slides { &[] } else { &route.poses[..] };
    Proposal::new(Move::Towards(target, braking), ReasonKind::for_driving(context, target))
}
