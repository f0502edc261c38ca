//! What the tracking law drives: a manoeuvre, the last turn, the last centimetres, the plan as drawn, and giving way.

use super::{Clearance, Effect, Move, Proposal, ReasonKind};
use crate::geometry::{Point, wrap};
use crate::route::{Context, Driver, End, Follower, Reference, Stage};

/// Docking takes over this many precisions from a stop: about where a band has only its first and last pose left. It
/// does not cut a corner that makes the way longer than its chord by more than the second.
const DOCKING: [f64; 2] = [4.0, 0.2];
/// The bearing, in radians, past which it backs up: if it is reversing already, and if not. The gap prevents dithering.
const BEHIND: [f64; 2] = [1.1, 2.0];
/// It steers only to pass within this share of the goal's tolerance and of the way left, since a turn must be undone.
const PASSING: f64 = 0.5;
/// A rule makes the robot crawl if it leaves less than this share of the top speed.
const CRAWL: f64 = 0.25;

/// A planner may have driven right up to the margin, and the way out may have to enter it.
pub(super) fn manoeuvre<'a>(context: &Context<'a>) -> Option<Proposal<'a>> {
    let proposal = (context.route.driver == Driver::Manoeuvre).then(|| along_path(context))?;
    Some(Proposal { clearance: Clearance::Reduced, ..proposal.with(Effect::Recovering) })
}

pub(super) fn turn_to_goal<'a>(context: &Context<'a>) -> Option<Proposal<'a>> {
    let Stage::TurnToGoal(turn) = context.route.stage else { return None };
    Some(Proposal::towards(Reference::turn(turn).velocity(context.limits, context.velocity), ReasonKind::TurningToGoal))
}

/// Straight to the place where the robot stops, which a car cannot do.
pub(super) fn dock<'a>(context: &Context<'a>) -> Option<Proposal<'a>> {
    let Context { params, route, body, pose, limits, velocity, .. } = *context;
    let (place, length) = (pose.frame().to_local(route.line.end()), route.line.length());
    let is_straight = route.driver == Driver::Planner || length < place.norm() + DOCKING[1] * body.precision;
    if limits.kinematics.is_steered()
        || route.end_speed > 0.0
        || route.end == End::Blockage
        || length > DOCKING[0] * body.precision
        || !is_straight
    {
        return None;
    }
    let speed = limits.closing(0, place.norm()).min(route.profile.allowed(&route.path, route.path.here).speed);
    let reference = if limits.kinematics.is_holonomic() && limits.can_reverse() {
        Reference::sliding(place, wrap(route.end_yaw - pose.yaw), speed.min(limits.closing(1, place.norm())))
    } else {
        let behind = BEHIND[usize::from(!route.path.reverse && velocity.vx >= 0.0)];
        let slack = if route.end == End::Goal { PASSING * params.goal.xy_goal_tolerance } else { 0.0 };
        let slack = slack.min(PASSING * place.x.abs());
        Reference::towards(
            Point::new(place.x, place.y - place.y.clamp(-slack, slack)),
            if limits.can_reverse() && place.y.atan2(place.x).abs() > behind { -1.0 } else { 1.0 },
            speed,
        )
    };
    let target = reference.velocity(limits, velocity);
    Some(Proposal::towards(target, ReasonKind::for_driving(context, target)))
}

/// The pace and the sidestep are driven by the law that they were weighed with. The law also drives at a crawl, where a
/// planner weaves, unless there are via-points, which only a planner heeds.
pub(super) fn track_plan<'a>(context: &Context<'a>) -> Option<Proposal<'a>> {
    let Context { route, limits, .. } = *context;
    let crawls = route.profile.allowed(&route.path, 0.0).speed < CRAWL * limits.top_speed(route.path.reverse)
        && route.via_points.is_empty();
    (route.driver == Driver::Tracker || route.avoidance.culprit.is_some() || crawls).then(|| along_path(context))
}

fn along_path<'a>(context: &Context<'a>) -> Proposal<'a> {
    let Context { route, body, limits, .. } = *context;
    let follower = Follower::new(&route.path, limits, body.size, context.motion(), route.driver == Driver::Planner);
    let target = route.avoidance.target(&follower, &route.profile, (route.avoidance.sidestep, 1.0));
    let braking = if route.path.slides || route.driver == Driver::Planner { &[] } else { &route.poses[..] };
    Proposal::new(Move::Towards(target, braking), ReasonKind::for_driving(context, target))
}
