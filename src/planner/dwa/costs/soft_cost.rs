//! Soft cost: 1 − how much more the floor costs along the arc than along the route.
//!
//! Arcs are compared at the same distances whatever their speed, so a costly door does not slow the robot.

use super::term::Term;
use crate::geometry::Twist;
use crate::planner::dwa::objective::Objective;
use crate::route::Context;

/// At a `cost_weight` of 1. It is under that of the path, so that standing still never wins.
const WEIGHT: f64 = 0.3;

pub(super) const TERM: Term = Term { name: "soft_cost", weight: |params| WEIGHT * params.following.cost_weight, value };

fn value(context: &Context, objective: &Objective, sample: Twist) -> f64 {
    let soft = &context.world.soft;
    if soft.is_empty() {
        return 1.0;
    }
    let time = if sample.speed() > 0.0 { objective.distance / (2.0 * sample.speed()) } else { 0.0 };
    let (half, frame) = (sample.arc(time), context.pose.frame());
    let places = [half.origin, half.to_world(half.origin)];
    let excess = |i: usize| (soft.at(frame.to_world(places[i])) - objective.soft_costs[i]).max(0.0);
    1.0 - (excess(0) + excess(1)) / 2.0
}
