//! Following the route, by the planner that the parameters select.

use super::interface::Behaviour;
use super::{Effect, Move, Proposal, ReasonKind};
use crate::params::{Params, PlannerKind};
use crate::planner::{Planner, selected};
use crate::route::Context;

#[derive(Debug)]
pub(super) struct FollowRoute {
    kind: PlannerKind,
    planner: Box<dyn Planner>,
}

impl FollowRoute {
    pub fn new(params: &Params) -> Self {
        Self { kind: params.robot.planner, planner: selected(params) }
    }
}

impl Behaviour for FollowRoute {
    fn propose(&mut self, context: &Context) -> Option<Proposal<'_>> {
        Some(match self.planner.plan(context) {
            Some(target) => Proposal::new(
                Move::Towards(target, self.planner.braking_path()),
                ReasonKind::for_driving(context.route),
            ),
            None => Proposal::brake(ReasonKind::NoTrajectory).with(Effect::Stalled),
        })
    }

    fn interrupt(&mut self) {
        self.planner.reset();
    }

    fn set_params(&mut self, params: &Params) {
        if params.robot.planner == self.kind { self.planner.set_params(params) } else { *self = Self::new(params) }
    }

    fn planner(&self) -> Option<&dyn Planner> {
        Some(self.planner.as_ref())
    }
}
