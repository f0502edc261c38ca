//! Following the route, by the planner that the parameters select.

use super::interface::Behaviour;
use super::{Effect, Move, Proposal, ReasonKind};
use crate::geometry::Twist;
use crate::params::{Params, PlannerKind};
use crate::planner::{Planner, selected};
use crate::route::{Context, Profile, Route};

#[derive(Debug)]
pub(super) struct FollowRoute {
    /// `None` for a user's own, which no parameter replaces.
    kind: Option<PlannerKind>,
    planner: Box<dyn Planner>,
}

impl FollowRoute {
    pub fn new(params: &Params) -> Self {
        Self { kind: Some(params.robot.planner), planner: selected(params) }
    }

    pub fn by(planner: Box<dyn Planner>) -> Self {
        Self { kind: None, planner }
    }
}

impl Behaviour for FollowRoute {
    fn propose<'a>(&'a mut self, context: &Context<'a>) -> Option<Proposal<'a>> {
        let Some(target) = self.planner.plan(context) else {
            return Some(Proposal::brake(ReasonKind::NoTrajectory).with(Effect::Stalled));
        };
        // A planner's limits may be soft, and the profile's rules are not. Nor does it know that braking builds up.
        let (Route { path, profile, .. }, limits) = (context.route, context.limits);
        let ahead = limits.reaction_distance(context.velocity.speed());
        let stopping = if limits.easing(0) > 0.0 { Profile::stopping(path, limits, 0.0) } else { f64::INFINITY };
        let allowed = profile.allowed(path, 0.0).speed.min(profile.allowed(path, ahead).speed).min(stopping);
        let share = if allowed < limits.top_speed(path.reverse) { (allowed / target.speed()).min(1.0) } else { 1.0 };
        let target = Twist { wz: target.wz, ..target.scaled(share) };
        Some(Proposal::new(
            Move::Towards(target, self.planner.braking_path()),
            ReasonKind::for_driving(context, target),
        ))
    }

    fn interrupt(&mut self) {
        self.planner.reset();
    }

    fn set_params(&mut self, params: &Params) {
        if self.kind.is_none_or(|kind| kind == params.robot.planner) {
            self.planner.set_params(params)
        } else {
            *self = Self::new(params)
        }
    }

    fn planner(&self) -> Option<&dyn Planner> {
        Some(self.planner.as_ref())
    }
}
