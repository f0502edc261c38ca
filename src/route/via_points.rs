//! The via-points that count in a cycle: the user's, or some taken from the plan.

use super::{Progress, Request, Route};
use crate::geometry::Point;

/// A user's via-point counts if it is no further from the robot than the route's length and this, in metres.
const BEYOND_ROUTE: f64 = 1.0;
/// Via-points are taken from the plan no closer than this, in metres, which bounds their number.
const LEAST_SEPARATION: f64 = 0.02;

impl Route {
    /// `given` are the user's, in the plan's frame.
    pub fn gather_via_points(&mut self, request: &Request, progress: &Progress, given: &[Point]) {
        let Request { params, world, body, pose, origin, scale, .. } = *request;
        let (frame, length, separation) = (origin.frame(), self.line.length(), params.teb.global_plan_viapoint_sep);
        self.via_points.clear();
        if separation <= 0.0 {
            let is_near = |point: &Point| (point - pose.position()).norm() < length + BEYOND_ROUTE * scale.size;
            self.via_points.extend(given.iter().map(|&point| frame.to_world(point)).filter(is_near));
        } else if !self.detour && !self.is_giving_way() {
            let (separation, end) =
                (separation.max(LEAST_SEPARATION), progress.leg_end().min(progress.station() + length));
            let at = |station: f64| frame.to_world(progress.line().at(station));
            // Left out are those that a robot beside the plan must turn back for, and those too near an obstacle.
            let join = progress.station() + 2.0 * (at(progress.station()) - pose.position()).norm();
            let stations = ((join / separation) as usize + 1..).map(|i| i as f64 * separation);
            let room = body.model_half_width() + params.teb.min_obstacle_dist;
            let points = stations.take_while(|&station| station < end).map(at);
            self.via_points.extend(points.filter(|&point| world.field.distance(point) > room));
        }
    }
}
