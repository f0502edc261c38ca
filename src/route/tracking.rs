//! When the robot tracks its plan, and when a planner takes over.
//!
//! Tracking lasts while the robot is near the plan, can drive it, and has no obstacle close ahead. A car also tracks
//! in reverse and up to a stop, whatever the parameters say, since it cannot make up for a wrong heading afterwards.

use super::curve::Stretch;
use super::manner::sight;
use super::relax::relax_for;
use super::track::Limit;
use super::{End, Progress, Request, Route};
use crate::geometry::{Pose, wrap};
use crate::robot::Limits;

/// The clearance beyond the guard's margin, in metres, that tracking needs to go on and to begin.
const SLACK: [f64; 2] = [0.01, 0.03];
/// How near the plan the robot must be for those two, in metres, and a car that was not told to track.
const NEAR: [f64; 2] = [1.5, 1.0];
const NEAR_FOR_CARS: [f64; 2] = [0.5, 0.2];
/// How near its heading a car must be, in radians.
const ALIGNED: [f64; 2] = [0.9, 0.5];
/// A planner takes over when an obstacle is this much further, in metres, than the robot needs to stop.
const ROOM_TO_PASS: f64 = 1.0;
/// A robot that waits stops this far short of the obstacle, in metres.
const STAND_OFF: f64 = 0.15;

/// Makes the route from the plan as it is drawn. False if a planner is to drive.
pub(super) fn track_plan(request: &Request, progress: &Progress, lookahead: f64, route: &mut Route) -> bool {
    let Request { params, limits, scale, manner, pose, origin, .. } = *request;
    let left = progress.leg_end() - progress.station();
    let has_via_points = !route.via_points.is_empty() && params.teb.global_plan_viapoint_sep <= 0.0;
    let must = limits.kinematics.is_steered() && (route.reverse || left < lookahead) && !has_via_points;
    let Some(leg) = progress.leg(scale).filter(|_| manner.tracks || must) else { return false };

    let passing = sight(&Limits::new(&params.robot)) + ROOM_TO_PASS * scale.size;
    let (line, station) = (progress.line(), progress.station());
    lay(request, progress, &Stretch { line, frame: origin.frame(), leg, station, length: lookahead }, None, route);
    let (track, stage) = (&mut route.track, usize::from(!route.is_tracked));
    let (distance, turn) = track.error(&pose);
    let is_near = distance < (scale.size * if manner.tracks { NEAR } else { NEAR_FOR_CARS }[stage]).max(manner.bound);
    let ends_well = !progress.is_last_leg()
        || left >= lookahead
        || wrap(track.end_yaw() - origin.yaw - progress.goal().yaw).abs() < params.goal.yaw_goal_tolerance;
    let suits_car = turn < ALIGNED[stage] && ends_well;
    if !is_near
        || (limits.kinematics.is_steered() && !suits_car)
        || !track.is_drivable(request, if manner.tracks { passing } else { lookahead })
    {
        return false;
    }

    let waits = !params.following.go_round_obstacles;
    let slack = SLACK[if waits { 0 } else { stage }] * scale.grain;
    // Only an obstacle on the plan itself is waited for, and not one that leaves the goal's tolerance within reach.
    let on_plan = waits
        && matches!(track.sweep(request, slack, false), Limit::Obstacle(free) if free < left - params.goal.xy_goal_tolerance);
    let (length, end) = match track.sweep(request, slack, true) {
        Limit::End => (track.remaining(), if progress.is_last_leg() { End::Goal } else { End::Cusp }),
        Limit::Obstacle(free) if on_plan => ((free - STAND_OFF * scale.grain).max(0.0), End::Blockage),
        Limit::Obstacle(free) if free < passing || !manner.tracks => return false,
        Limit::Obstacle(free) | Limit::Sight(free) => (free, End::Through),
    };
    let passes = params.goal.free_goal_vel && end == End::Goal;
    track.length = if passes { f64::INFINITY } else { length };
    let yaw = track.draw(pose.position(), length, scale.spacing(), &mut route.line);
    route.end_yaw = if end == End::Goal { wrap(progress.goal().yaw + origin.yaw) } else { yaw };
    route.end_speed = if passes || end == End::Through { f64::INFINITY } else { 0.0 };
    (route.end, route.detour, route.bend_speed) = (end, false, f64::INFINITY);
    true
}

/// Tracks the route that leads round an obstacle, for a base that holds the plan's headings, if it fits at those.
pub(crate) fn track_route(request: &Request, progress: &Progress, route: &mut Route) -> bool {
    // It may pass with any side first, so it needs room for its corners.
    let Request { world, body, .. } = *request;
    relax_for(body.shape.outer_radius() + body.margin, &mut route.line, world, body, true);
    let (length, line) = (route.line.length(), std::mem::take(&mut route.line));
    let stretch = Stretch { line: &line, frame: Pose::default().frame(), leg: [0.0, length], station: 0.0, length };
    lay(request, progress, &stretch, Some(progress.station()), route);
    route.line = line;
    route.track.length = length;
    route.track.is_drivable(request, length)
        && !matches!(route.track.sweep(request, SLACK[0] * request.scale.grain, true), Limit::Obstacle(_))
}

/// `begins` is the plan's station at the start of a stretch that is not the plan itself.
fn lay(request: &Request, progress: &Progress, stretch: &Stretch, begins: Option<f64>, route: &mut Route) {
    let turned = route.yaw_for(0.0);
    route.track.lay(request, stretch, |station, direction| {
        if request.manner.holds_headings {
            progress.yaw_at(station + begins.unwrap_or(0.0)) + request.origin.yaw
        } else {
            direction + turned
        }
    });
}
