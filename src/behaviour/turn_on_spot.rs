//! Turning on the spot towards a route that leads away from where the robot faces.

use super::interface::Behaviour;
use super::{Proposal, ReasonKind};
use crate::geometry::{Pose, Twist};
use crate::params::PlannerKind;
use crate::route::Context;
use crate::world::Sweep;

/// The angles to the route, in radians, at which the turn begins and ends. TEB turns as it goes, so it is left all but
/// the sharpest turns.
const BEGIN_AND_END: [f64; 2] = [1.0, 0.35];
const BEGIN_AND_END_FOR_TEB: [f64; 2] = [1.7, 0.6];
/// A car cannot steer onto a route that is further off than this, in radians.
const BEYOND_STEERING: f64 = 1.3;
/// The robot turns towards the point this far along the route, in metres, which is past the steps of a grid plan.
const LOOK_AHEAD: f64 = 0.4;

#[derive(Debug, Default)]
pub(super) struct TurnOnSpot {
    turning: bool,
}

impl Behaviour for TurnOnSpot {
    fn propose(&mut self, context: &Context) -> Option<Proposal<'_>> {
        let ([begin, end], turn) = (thresholds(context), turn_to_route(context));
        self.turning = !context.limits.kinematics.is_steered() && turn.abs() > if self.turning { end } else { begin };
        let target = Twist::new(0.0, 0.0, context.limits.closing(2, turn));
        self.turning.then(|| Proposal::towards(target, ReasonKind::TurningToPlan))
    }

    fn interrupt(&mut self) {
        self.turning = false;
    }
}

/// Whether the route calls for a turn that the robot cannot make where it stands.
pub(super) fn is_impossible(context: &Context) -> bool {
    let ([begin, end], turn) = (thresholds(context), turn_to_route(context));
    if context.limits.kinematics.is_steered() {
        return turn.abs() > BEYOND_STEERING;
    }
    turn.abs() > begin && context.velocity.speed() == 0.0 && !has_room(context, turn - end.copysign(turn))
}

fn thresholds(context: &Context) -> [f64; 2] {
    if context.params.robot.planner == PlannerKind::Teb { BEGIN_AND_END_FOR_TEB } else { BEGIN_AND_END }
}

/// The turn after which the robot travels along the start of the route.
fn turn_to_route(context: &Context) -> f64 {
    let Context { route, pose, limits, .. } = *context;
    route.turn_towards(&pose, route.line.at(limits.kinematics.turning_radius().max(LOOK_AHEAD * route.scale.grain)))
}

fn has_room(context: &Context, angle: f64) -> bool {
    let Context { world, body, pose, .. } = *context;
    let clearance = |pose: &Pose| world.clearance(&body.shape, &pose.frame(), body.precision + body.margin);
    let needed = clearance(&pose).min(body.margin) - 1e-6;
    let mut sweep = Sweep::new(&body.shape, pose, body.precision / 2.0);
    [0.5, 1.0]
        .iter()
        .all(|share| sweep.to(&Pose { yaw: pose.yaw + share * angle, ..pose }, |pose| clearance(pose) - needed))
}
