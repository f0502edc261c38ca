//! From the plan ahead to the route: the plan itself where it is free, else a way round, else as far as it goes.

use super::detour::Detour;
use super::lookahead::{self, is_usable, straight_reach};
use super::manner::{self, sight};
use super::tracking::track_plan;
use super::{End, Progress, Request, Route, SteadyPose, gear, relax};
use crate::geometry::{Polyline, wrap};
use crate::robot::stopping_speed;

/// The robot stops this far short of where a blocked plan becomes too narrow for it, in metres.
const STAND_OFF: f64 = 0.3;
/// The plan is collected for twice the look-ahead and this, in metres, so that a way round can rejoin it further on.
const BEYOND_LOOKAHEAD: f64 = 2.0;
/// The robot is looked for at least this far along the plan in the next cycle, in metres.
const LEAST_REACH: f64 = 0.3;
/// A way round is kept for at least this length, in metres, however short the look-ahead.
const LEAST_DETOUR: f64 = 1.0;
/// The chord to the local goal cuts this share of the shortcut. The goal slides on round the bend as the robot comes,
/// so the robot cuts more than any one chord does. A fast robot must see further round a bend, and may cut the second.
const CHORD_SHARES: [f64; 2] = [0.65, 2.0];
/// A plan that comes nearer to an obstacle than this share of half the robot's width is not merely grazing it.
const GRAZING: f64 = 1.0 / 3.0;
/// Directions are taken over these lengths, in metres: the route's at its end, the plan's before and after the local
/// goal, and the plan's at a cusp.
const END_SPAN: f64 = 0.4;
const GOAL_SPAN: [f64; 2] = [0.3, 0.5];
const CUSP_SPAN: f64 = 0.05;
/// A bend is measured from a stretch that begins this far behind the robot, and both stretches are this long, in metres.
const BEND_BEHIND: f64 = 1.5;
const BEND_SPAN: f64 = 1.0;
/// A smaller bend, in radians, does not slow the robot, and none slows it to less than this, in m/s.
const SLIGHT_BEND: f64 = 0.1;
const SLOWEST_BEND: f64 = 0.1;

#[derive(Debug)]
pub(crate) struct Router {
    /// The plan ahead, in the costmap's frame, a point for each step of the route's spacing.
    ahead: Polyline,
    rough: Polyline,
    spare: Polyline,
    detour: Detour,
    pub pose: SteadyPose,
    /// Whether the route came from the search, and how much longer than the route the way that it found is.
    searched: bool,
    beyond: f64,
}

impl Router {
    pub fn new() -> Self {
        let [ahead, rough, spare] = [512; 3].map(Polyline::with_capacity);
        Self { ahead, rough, spare, detour: Detour::new(), pose: SteadyPose::default(), searched: false, beyond: 0.0 }
    }

    /// Makes the route. False if the plan ahead lies far outside the costmap.
    pub fn update(&mut self, request: &Request, progress: &mut Progress, route: &mut Route) -> bool {
        let Request { params, world, limits, scale, velocity, .. } = *request;
        let [width, height] = world.field.size();
        let whole = ((width + height) as f64 * world.field.resolution()).min(manner::FURTHEST);
        let (lookahead, least_reach) = (manner::lookahead(params, scale, whole), LEAST_REACH * scale.size);
        let length = 2.0 * lookahead + BEYOND_LOOKAHEAD * scale.size;
        let complete = lookahead::collect(&mut self.ahead, progress, request, length);
        let Some(last) = self.ahead.points().len().checked_sub(1) else { return false };

        (route.scale, route.reverse) = (scale, gear::is_reversed(request, progress, route.reverse));
        (route.is_searching, route.needs_wider_view) = (false, false);
        if !self.searched {
            self.detour.forget();
        }
        route.is_tracked = track_plan(request, progress, lookahead, route);
        if route.is_tracked && (route.reverse || !gear::backs_up(request, route)) {
            self.searched = false;
            progress.set_reach(least_reach + 2.0 * (request.manner.bound + velocity.speed() * limits.period));
            return true;
        }
        route.is_tracked = false;
        let stop = if progress.is_last_leg() { End::Goal } else { End::Cusp };
        let end_at = |index: usize| if complete && index == last { stop } else { End::Through };
        let mut reach = self.reach(request, lookahead, complete);
        (route.end, route.detour) = (end_at(reach), false);
        self.searched = !self.follow(request, route, reach);
        if self.searched {
            reach = self.go_round(request, route, reach, if complete { stop } else { End::Through }, lookahead);
        }
        progress.set_reach((reach as f64 * scale.spacing()).max(least_reach));
        self.finish(request, route, progress, progress.station() + reach as f64 * scale.spacing());
        route.reverse |= gear::backs_up(request, route);
        true
    }

    /// The index of the point of the plan that is the local goal.
    fn reach(&self, request: &Request, lookahead: f64, complete: bool) -> usize {
        let (spacing, shortcut) = (request.scale.spacing(), request.manner.shortcut);
        let points = self.ahead.points();
        let entered = points.iter().position(|&point| is_usable(request, point)).unwrap_or(points.len());
        let usable = entered + points[entered..].iter().take_while(|&&point| is_usable(request, point)).count();
        let points = &points[..usable.clamp(1, (lookahead / spacing) as usize + 1)];
        let [usual, most] = CHORD_SHARES.map(|share| straight_reach(points, share * shortcut));
        let reach = usual.max(most.min((sight(request.limits) / spacing) as usize));
        // The last step of a leg may be very short, and is not worth a local goal of its own.
        if complete && reach + 2 == self.ahead.points().len() { reach + 1 } else { reach }
    }

    /// Makes the route from the plan up to `reach`, and tells whether it is free.
    fn follow(&mut self, request: &Request, route: &mut Route, reach: usize) -> bool {
        let Request { world, body, pose, scale, .. } = *request;
        let plan = &self.ahead.points()[..=reach];
        let join = ((2.0 * (plan[0] - pose.position()).norm() / scale.spacing()) as usize + 1).min(reach);
        // Relaxing takes a plan off a corner that it grazes. Where it is worse, or was too narrow a cycle ago, the
        // search chooses the side.
        let narrowest = if self.searched { body.half_width } else { GRAZING * body.half_width };
        if !plan[join..].iter().all(|&point| world.field.distance(point) > narrowest) {
            return false;
        }
        self.rough.assign([pose.position()].into_iter().chain(plan[join..].iter().copied()));
        let relaxed = &mut self.spare;
        relaxed.resample(&self.rough, scale.spacing());
        relax(relaxed, world, body, route.end != End::Through);
        let slack = world.field.resolution() / 4.0;
        let needed = (body.passage() - slack).min(world.field.distance(pose.position()) - slack).max(1e-3);
        let is_free = relaxed.points().windows(2).all(|pair| world.field.is_free(pair[1], pair[0], needed));
        if is_free {
            std::mem::swap(relaxed, &mut route.line);
        }
        is_free
    }

    /// Makes the route by a search, and returns the index of the point of the plan that it leads to. `end` is what lies
    /// at the last point of the plan in view.
    fn go_round(&mut self, request: &Request, route: &mut Route, reach: usize, end: End, lookahead: f64) -> usize {
        let Request { world, body, pose, scale, .. } = *request;
        route.detour = self.ahead.points()[..=reach].iter().any(|&point| world.field.distance(point) < body.passage());
        self.rough.assign([pose.position()]);
        let plan = self.ahead.points();
        let narrow = plan[..=reach].iter().position(|&point| world.field.distance(point) < body.passage());
        let waits = narrow.is_some_and(|index| waits(request, plan.len() - 1 - index, end));
        let found = if waits { None } else { self.detour.find(request, plan, reach, end, route, &mut self.rough) };
        (route.is_searching, route.detour) = (found.is_none() && !waits, route.detour && !waits);
        route.needs_wider_view = self.detour.needs_wider_view;
        let target;
        (target, route.end) = found.unwrap_or_else(|| {
            plan[..narrow.unwrap_or(reach)].iter().skip(1).for_each(|&point| self.rough.push(point));
            (narrow.unwrap_or(reach), End::Blockage)
        });

        let stand_off = STAND_OFF * scale.grain + body.shape.outer_radius() - body.half_width;
        let length = (self.rough.length() - if route.end == End::Blockage { stand_off } else { 0.0 }).max(0.0);
        let leaves =
            self.rough.points().windows(2).position(|pair| is_usable(request, pair[0]) && !is_usable(request, pair[1]));
        let most = leaves
            .map_or(length, |index| self.rough.stations()[index])
            .min(lookahead.max(LEAST_DETOUR * scale.size))
            .min(length);
        self.beyond = length - most;
        if self.beyond > 0.0 {
            route.end = End::Through;
        }
        let count = (most / scale.spacing()).ceil().max(1.0) as usize;
        route.line.assign((0..=count).map(|i| self.rough.at(most * i as f64 / count as f64)));
        relax(&mut route.line, world, body, route.end != End::Through);
        target
    }

    /// Sets the heading and the speed at the route's end, which stands for `station` of the plan.
    fn finish(&self, request: &Request, route: &mut Route, progress: &Progress, station: f64) {
        let Request { params, limits, pose, origin, scale, .. } = *request;
        let length = route.line.length();
        let station = station.min(progress.leg_end());
        let along_plan =
            |from: f64, to: f64| progress.line().heading(from, to.min(progress.leg_end())).map(|yaw| yaw + origin.yaw);
        let along_route = route.line.heading(length - END_SPAN * scale.size, length);
        let direction = match route.end {
            End::Through if !self.searched => {
                along_plan(station - GOAL_SPAN[0] * scale.size, station + GOAL_SPAN[1] * scale.size).or(along_route)
            }
            End::Cusp => along_plan(station - CUSP_SPAN * scale.grain, station),
            _ => along_route,
        };
        route.end_yaw = wrap(match route.end {
            End::Goal => progress.goal().yaw + origin.yaw,
            End::Through if !self.searched && !params.following.global_plan_overwrite_orientation => {
                progress.yaw_at(station) + origin.yaw
            }
            _ => direction.map_or(pose.yaw, |direction| route.yaw_for(direction)),
        });
        route.bend_speed = if self.searched { f64::INFINITY } else { bend_speed(request, progress, station) };
        let left = progress.leg_end() - station + if self.searched { self.beyond } else { 0.0 };
        let passes = params.goal.free_goal_vel && progress.is_last_leg();
        route.end_speed = match route.end {
            End::Through | End::Goal if passes => f64::INFINITY,
            End::Through => stopping_speed(left, limits.deceleration[0], 0.0),
            _ => 0.0,
        };
    }
}

/// Whether the robot is to wait at a blockage that lies `steps` before the last point in view, at which lies `end`. A
/// goal that is only too near an obstacle is still made for.
fn waits(request: &Request, steps: usize, end: End) -> bool {
    let is_at_goal = end == End::Goal && steps as f64 * request.scale.spacing() < request.params.goal.xy_goal_tolerance;
    !request.params.following.go_round_obstacles && !is_at_goal
}

/// The speed for the plan's change of direction between a little behind the robot and the local goal at `station`.
///
/// A turn by φ that is spread over the length L passes about L·φ / 6 inside the corner, and takes a time that the
/// limits fix. A robot that is slow to turn must therefore drive slowly, or cut more than twice the shortcut.
fn bend_speed(request: &Request, progress: &Progress, station: f64) -> f64 {
    let (line, limits, size) = (progress.line(), request.limits, request.scale.size);
    let behind = (progress.station() - BEND_BEHIND * size).max(progress.leg_start());
    let before = line.heading(behind, (behind + BEND_SPAN * size).min(station));
    let from = station - GOAL_SPAN[0] * size;
    let after = line.heading(from.max(behind), (from + BEND_SPAN * size).min(progress.leg_end()));
    let turn = before.zip(after).map_or(0.0, |(before, after)| wrap(after - before).abs());
    if limits.kinematics.is_holonomic() || turn < SLIGHT_BEND {
        return f64::INFINITY;
    }
    (12.0 * request.manner.shortcut / turn / limits.turn_time(turn)).max(SLOWEST_BEND * size)
}
