//! Driving on past a moving obstacle that would hit the robot at rest.
//!
//! The guard passes a command only if the robot could stop right after it. Where that holds the robot up, or
//! even the best way is risky, and stopping is no refuge, the tracking law drives that way. The guard is shown all of
//! it, so that it can find a place to stop beyond.

use super::interface::Behaviour;
use super::{Effect, Move, Outcome, Proposal, ReasonKind};
use crate::geometry::Twist;
use crate::route::{Context, Follower, Stage};

/// Within this time, in seconds, a swerve must reach a place from which the robot can stop untouched.
const COMMITMENT: f64 = 3.0;
/// Stopping is a refuge while its risk is under this. A graze that is about to happen has a risk of 1.
const REFUGE: f64 = 0.3;
/// After the robot has been held up, the planner is not relied on for this long, s.
const DISTRUST: f64 = 0.5;

#[derive(Debug, Default)]
pub(super) struct Swerve {
    commands: Vec<Twist>,
    distrust: f64,
}

impl Behaviour for Swerve {
    fn propose<'a>(&'a mut self, context: &Context<'a>) -> Option<Proposal<'a>> {
        let (Context { body, limits, route, .. }, avoidance) = (*context, &context.route.avoidance);
        let at_rest = || avoidance.weigh(context, &route.path, &route.profile, (0.0, 0.0), f64::INFINITY);
        if (self.distrust == 0.0 && avoidance.risk < REFUGE / 2.0)
            || route.stage != Stage::Following
            || at_rest().total <= avoidance.risk.max(REFUGE)
        {
            return None;
        }
        let mut follower = Follower::new(&route.path, limits, body.size, context.motion(), route.path.is_guide);
        self.commands.clear();
        for _ in 0..(COMMITMENT / limits.period).ceil() as usize {
            follower.step(avoidance.target(&follower, &route.profile, (avoidance.sidestep, 1.0)));
            self.commands.push(follower.motion.velocity);
        }
        let proposal = Proposal::new(Move::Sequence(&self.commands), ReasonKind::Swerving).with(Effect::Recovering);
        Some(Proposal { is_optional: true, ..proposal })
    }

    fn review(&mut self, context: &Context, outcome: &Outcome, is_own: bool) {
        self.distrust =
            if outcome.is_held_up || is_own { DISTRUST } else { (self.distrust - context.limits.period).max(0.0) };
    }

    fn interrupt(&mut self) {
        self.distrust = 0.0;
    }
}
