//! Turning on the spot towards a route that leads further away from where the robot faces than its planner steers.

use super::interface::Behaviour;
use super::{Proposal, ReasonKind};
use crate::route::{Context, Reference};

/// The robot turns towards the point this many precisions along the route, which is past the steps of a grid plan.
const LOOK_AHEAD: f64 = 8.0;
/// The turn ends once this share of the angle at which it begins is left.
const END_SHARE: f64 = 0.35;

#[derive(Debug, Default)]
pub(super) struct TurnOnSpot {
    turning: bool,
}

impl Behaviour for TurnOnSpot {
    fn propose<'a>(&'a mut self, context: &Context<'a>) -> Option<Proposal<'a>> {
        let Context { params, body, limits, route, pose, velocity, .. } = *context;
        let turn = route.turn_towards(&pose, route.line.at(LOOK_AHEAD * body.precision));
        let most = crate::planner::widest_start(params) * if self.turning { END_SHARE } else { 1.0 };
        self.turning = !limits.kinematics.is_steered() && turn.abs() > most;
        self.turning
            .then(|| Proposal::towards(Reference::turn(turn).velocity(limits, velocity), ReasonKind::TurningToPlan))
    }

    fn interrupt(&mut self) {
        self.turning = false;
    }
}
