//! Where to stop so that the last turn fits, for a robot that is not round and has its goal beside an obstacle.

use std::f64::consts::TAU;

use super::{Progress, Request};
use crate::geometry::{Point, Pose, wrap};

/// With this much room to turn at the goal, in metres, the robot stops there.
const ENOUGH: f64 = 0.04;
/// Otherwise places are tried on this many rings within the tolerance, and this many on each.
const RINGS: u32 = 8;
const SPOKES: u32 = 12;
/// The turn is looked at each time that it has gone on by this much, in radians.
const TURN_STEP: f64 = 0.15;
/// The heading on arrival is the plan's over its last stretch of this length, in metres.
const LAST_STRETCH: f64 = 0.4;
/// No robot is asked to stop more exactly than this, in metres.
const LEAST_RADIUS: f64 = 0.01;

/// A place within the goal's tolerance, in the plan's frame, and how near it the robot must stop.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Berth {
    pub point: Point,
    pub radius: f64,
}

impl Berth {
    /// The berth for the plan's goal, if it needs one, with the plan made to end there. `kept` is the last cycle's.
    pub fn choose(request: &Request, progress: &mut Progress, kept: Option<Self>) -> Option<Self> {
        let Request { params, world, body, limits, scale, origin, .. } = *request;
        let (goal, tolerance, frame) = (progress.goal(), params.goal.xy_goal_tolerance, origin.frame());
        let (centre, length) = (frame.to_world(goal.position()), progress.line().length());
        let sweep = body.shape.outer_radius() + body.margin;
        let is_open = world.field.distance(centre) > sweep + tolerance;
        let is_seen = progress.is_last_leg() && world.field.depth(centre) > sweep;
        if limits.kinematics.is_steered() || body.shape.reach() == 0.0 || params.goal.free_goal_vel || !is_seen {
            return None;
        }
        let has_turning_circle = |point: Point| world.field.distance(frame.to_world(point)) > sweep;
        let is_close = progress.remaining() < LAST_STRETCH * scale.size;
        let berth = kept.filter(|kept| is_close || has_turning_circle(kept.point)).or_else(|| {
            let direction = progress.line().heading(length - LAST_STRETCH * scale.size, length).filter(|_| !is_open)?;
            let reversed = progress.is_reversed(limits, false);
            let arrival = direction + if reversed { TAU / 2.0 } else { 0.0 };
            search(request, goal, wrap(goal.yaw - arrival))
        });
        let end = berth.map_or(goal.position(), |berth| berth.point);
        if (end - progress.line().end()).norm() > LEAST_RADIUS * scale.grain {
            progress.end_at(end);
        }
        berth
    }
}

/// The place that is furthest both from where `turn` would not fit and from the edge of the tolerance.
fn search(request: &Request, goal: Pose, turn: f64) -> Option<Berth> {
    let Request { params, world, body, scale, origin, .. } = *request;
    let tolerance = params.goal.xy_goal_tolerance;
    if turn.abs() <= params.goal.yaw_goal_tolerance {
        return None;
    }
    let count = (turn.abs() / TURN_STEP).ceil() as u32;
    // It gives up once the room is under `floor`.
    let room = |offset: Point, floor: f64| {
        let mut least = tolerance - offset.norm();
        for yaw in (0..=count).map(|i| goal.yaw - turn * f64::from(i) / f64::from(count)) {
            if least > floor {
                let frame = origin.compose(&Pose::at(goal.position() + offset, yaw)).frame();
                least = least.min(world.clearance(&body.shape, &frame, body.margin + least) - body.margin);
            }
        }
        least
    };
    let mut best = (room(Point::zeros(), 0.0).max(0.0), Point::zeros());
    if best.0 < (ENOUGH * scale.grain).min(tolerance / 2.0) {
        for (ring, spoke) in (1..RINGS).flat_map(|ring| (0..SPOKES).map(move |spoke| (ring, spoke))) {
            // The first spoke points back along the way in, which wins a tie.
            let angle = goal.yaw - turn + TAU * (0.5 + f64::from(spoke) / f64::from(SPOKES));
            let offset = Point::new(angle.cos(), angle.sin()) * tolerance * f64::from(ring) / f64::from(RINGS);
            let found = room(offset, best.0);
            best = if found > best.0 + 1e-6 { (found, offset) } else { best };
        }
    }
    let radius = (best.0 / 2.0).max(LEAST_RADIUS * scale.grain);
    (0.0 < best.0 && best.0 < tolerance / 2.0).then(|| Berth { point: goal.position() + best.1, radius })
}
