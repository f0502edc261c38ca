//! Where a manoeuvre ends: somewhere from which the planner can go on.

use super::moves::Primitive;
use crate::geometry::{Pose, Twist, wrap};
use crate::params::Goal;
use crate::route::{Context, End};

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
        let (length, nearest) = (route.line.length(), 0.5 + body.shape.outer_radius());
        let (may_spin, turn_cost) = (!limits.is_car(), limits.turning_radius.max(0.2));
        let end = Pose::at(route.line.end(), route.end_yaw);
        if route.end == End::Goal && length < nearest + 2.0 * limits.turning_radius + 0.3 {
            let distance = (0.6 * goal.xy_goal_tolerance).max(0.015);
            let angle = (0.6 * goal.yaw_goal_tolerance).max(if may_spin { 0.055 } else { 0.005 });
            return Self { poses: vec![end], distance, angle, may_spin, turn_cost };
        }
        let stations = (0..).map(|i| nearest + 0.15 * f64::from(i)).take_while(|&station| station < length);
        let on_route = |station: f64| {
            Some(Pose::at(route.line.at(station), route.yaw_for(route.line.heading(station - 0.1, station + 0.3)?)))
        };
        Self {
            poses: stations.filter_map(on_route).take(32).chain([end]).collect(),
            distance: 0.15,
            angle: 0.25,
            may_spin,
            turn_cost,
        }
    }

    pub fn holds(&self, context: &Context, pose: &Pose) -> bool {
        let Context { world, body, .. } = *context;
        let has_room =
            || self.may_spin && world.field.distance(pose.position()) > body.shape.outer_radius() + body.margin + 0.02;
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
            driving.max(turning) + 0.3 * driving.min(turning)
        };
        self.poses.iter().map(cost).fold(f64::INFINITY, f64::min)
    }
}
