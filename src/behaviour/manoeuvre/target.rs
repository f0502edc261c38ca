//! Where a manoeuvre ends: somewhere from which the planner can go on.

use std::f64::consts::PI;

use super::moves::{Primitive, TURN_COST};
use crate::geometry::{Pose, Twist, wrap};
use crate::params::Goal;
use crate::route::{Context, End, Scale};

/// A manoeuvre ends no sooner than this far along the route, in metres, beyond the robot's own outline.
const CLEAR_OF_START: f64 = 0.5;
/// It ends at the goal if that is no more than this further, in metres, than the robot needs to turn round.
const NEAR_GOAL: f64 = 0.3;
/// It then aims within this share of the tolerances, but no closer than its steps can: in metres, and in radians for
/// a base that turns on the spot in steps and for a car.
const TOLERANCE_SHARE: f64 = 0.6;
const FINEST: f64 = 0.015;
const FINEST_ANGLE: [f64; 2] = [0.055, 0.005];
/// Otherwise it aims within this distance and angle of one of so many poses, that distance apart along the route.
const ON_ROUTE: f64 = 0.15;
const ALONG_ROUTE: f64 = 0.25;
const MOST_POSES: usize = 32;
/// The route's direction is taken from this far before to this far after a pose, in metres.
const SPAN: [f64; 2] = [0.1, 0.3];
/// Room to turn is this much more than the outline needs, in metres.
const SPARE: f64 = 0.02;
/// Of driving and turning, the lesser counts by this share, since they partly go together.
const OVERLAP: f64 = 0.3;

#[derive(Debug)]
pub(super) struct Target {
    /// Any one of these will do.
    poses: Vec<Pose>,
    pub distance: f64,
    angle: f64,
    /// A base that turns on the spot may also end at any heading where it has room to.
    may_spin: bool,
    /// The distance that a radian of turning is worth at least.
    turn_cost: f64,
}

impl Target {
    pub fn new(context: &Context, goal: &Goal) -> Self {
        let Context { body, limits, route, .. } = *context;
        let Scale { size, grain } = route.scale;
        let (length, nearest) = (route.line.length(), CLEAR_OF_START * size + body.shape.outer_radius());
        let (may_spin, turn_cost) =
            (!limits.kinematics.is_steered(), limits.kinematics.turning_radius().max(TURN_COST * size));
        let end = Pose::at(route.line.end(), route.end_yaw);
        if route.end == End::Goal && length < nearest + 2.0 * limits.kinematics.turning_radius() + NEAR_GOAL * size {
            let distance = (TOLERANCE_SHARE * goal.xy_goal_tolerance).max(FINEST * grain);
            let angle = (TOLERANCE_SHARE * goal.yaw_goal_tolerance).max(FINEST_ANGLE[usize::from(!may_spin)]);
            return Self { poses: vec![end], distance, angle, may_spin, turn_cost };
        }
        let stations = (0..).map(|i| nearest + ON_ROUTE * size * f64::from(i)).take_while(|&station| station < length);
        let on_route = |station: f64| {
            Some(Pose::at(
                route.line.at(station),
                route.yaw_for(route.line.heading(station - SPAN[0] * size, station + SPAN[1] * size)?),
            ))
        };
        // A base that can go sideways drives on at any heading.
        let (angle, turn_cost) = if limits.kinematics.is_holonomic() { (PI, 0.0) } else { (ALONG_ROUTE, turn_cost) };
        Self {
            poses: stations.filter_map(on_route).take(MOST_POSES).chain([end]).collect(),
            distance: ON_ROUTE * size,
            angle,
            may_spin,
            turn_cost,
        }
    }

    pub fn holds(&self, context: &Context, pose: &Pose) -> bool {
        let Context { world, body, .. } = *context;
        let has_room = || {
            self.may_spin
                && world.field.distance(pose.position())
                    > body.shape.outer_radius() + body.margin + SPARE * context.route.scale.grain
        };
        self.poses.iter().any(|target| {
            target.distance(pose) <= self.distance && (wrap(target.yaw - pose.yaw).abs() <= self.angle || has_room())
        })
    }

    /// `arc` eased so that it ends here from `pose`, if it can. A car's whole arcs may step over the heading wanted.
    pub fn last_step(&self, pose: &Pose, arc: Primitive) -> Option<Primitive> {
        let end = self.poses.last().filter(|_| !self.may_spin)?;
        let eased = Twist { wz: wrap(end.yaw - pose.yaw), ..arc.twist };
        let fits = (0.0..1.0).contains(&(eased.wz / arc.twist.wz)) && arc.twist.wz != 0.0;
        (fits && end.distance(&pose.advanced(eased, 1.0)) <= self.distance).then_some(Primitive { twist: eased, ..arc })
    }

    /// The distance from `pose` to the far end.
    pub fn left(&self, pose: &Pose) -> f64 {
        self.poses.last().map_or(0.0, |end| end.distance(pose))
    }

    /// About the least cost from `pose` to here.
    pub fn estimate(&self, pose: &Pose) -> f64 {
        let cost = |target: &Pose| {
            let (driving, turning) = (target.distance(pose), self.turn_cost * wrap(target.yaw - pose.yaw).abs());
            driving.max(turning) + OVERLAP * driving.min(turning)
        };
        self.poses.iter().map(cost).fold(f64::INFINITY, f64::min)
    }
}
