//! Soft cost: 1 − how much more the floor costs along the arc than along the route.
//!
//! Arcs are compared at the same distances whatever their speed, so a costly door does not slow the robot.

use super::samples::{Lanes, Samples};
use super::term::Term;
use crate::geometry::Point;
use crate::planner::dwa::objective::Objective;
use crate::route::Context;

/// At a `cost_weight` of 1. It is under that of the path, so that standing still never wins.
const WEIGHT: f64 = 0.3;

pub(super) const TERM: Term = Term { name: "soft_cost", weight: |params| WEIGHT * params.following.cost_weight, value };

fn value(context: &Context, objective: &Objective, samples: &Samples) -> Lanes {
    let soft = &context.world.soft;
    if soft.is_empty() {
        return Lanes::ONE;
    }
    let (places, frame) = (samples.waypoints(objective.distance), context.pose.frame());
    let excess = |i: usize, lane: usize| {
        let place = Point::from_fn(|axis, _| places[i][axis].as_array_ref()[lane].into());
        (soft.at(frame.to_world(place)) - objective.soft_costs[i]).max(0.0) as f32
    };
    1.0 - Lanes::new(std::array::from_fn(|lane| excess(0, lane) + excess(1, lane))) * 0.5
}
