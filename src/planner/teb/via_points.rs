//! The via-points that count in a cycle: the user's, some taken from the plan, or some that hold a sidestep.

use crate::geometry::Point;
use crate::route::Context;

/// A user's via-point counts if it is no further from the robot than the route's length and this many sizes.
const BEYOND_ROUTE: f64 = 2.4;
/// A band that steps aside has via-points at these shares of its line, or it would cut straight to the end.
const GUIDES: [f64; 4] = [0.3, 0.4, 0.5, 0.6];

pub(super) fn gather(&Context { params, world, body, route, pose, .. }: &Context, points: &mut Vec<Point>) {
    let (length, separation) = (route.line.length(), params.teb.global_plan_viapoint_sep);
    points.clear();
    if route.avoidance.sidestep != 0.0 {
        points.extend(GUIDES.map(|share| route.line.at(share * length)));
    } else if separation <= 0.0 {
        points.extend(
            route
                .via_points
                .iter()
                .filter(|&point| (point - pose.position()).norm() < length + BEYOND_ROUTE * body.size),
        );
    } else if !route.detour && route.avoidance.slowing == 0.0 {
        // Left out are those that a robot beside the plan must turn back for, and those too near an obstacle.
        let (separation, join) =
            (separation.max(body.precision / 2.0), 2.0 * (route.plan.at(0.0) - pose.position()).norm());
        let stations = (((route.plan_station + join) / separation) as usize + 1..)
            .map(|i| i as f64 * separation - route.plan_station);
        let (room, end) = (body.model_half_width() + params.teb.min_obstacle_dist, length.min(route.plan.length()));
        let on_plan = stations.take_while(|&station| station < end).map(|station| route.plan.at(station));
        points.extend(on_plan.filter(|&point| world.field.distance(point) > room));
    }
}
