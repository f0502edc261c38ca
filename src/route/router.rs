//! From the plan ahead to the route: the plan itself where it is free, else a way round, else as far as it goes.

use super::detour::Detour;
use super::lookahead::{self, is_usable, straight_reach};
use super::{End, Progress, Request, Route, SPACING, relax};
use crate::geometry::{Polyline, wrap};
use crate::robot::stopping_speed;

/// The robot stops this far short of where a blocked plan becomes too narrow for it, in metres.
const STAND_OFF: f64 = 0.3;

#[derive(Debug)]
pub(crate) struct Router {
    /// The plan ahead, in the costmap's frame, a point for each [`SPACING`] of it.
    ahead: Polyline,
    rough: Polyline,
    spare: Polyline,
    detour: Detour,
    /// Whether the route came from the search, and how much longer than the route the way that it found is.
    searched: bool,
    beyond: f64,
}

impl Router {
    pub fn new() -> Self {
        let [ahead, rough, spare] = [512; 3].map(Polyline::with_capacity);
        Self { ahead, rough, spare, detour: Detour::new(), searched: false, beyond: 0.0 }
    }

    /// Makes the route. False if the plan ahead lies far outside the costmap.
    pub fn update(&mut self, request: &Request, progress: &mut Progress, route: &mut Route) -> bool {
        let Request { params, world, limits, .. } = *request;
        let [width, height] = world.field.size();
        let whole = (width + height) as f64 * world.field.resolution();
        let wanted = params.following.max_global_plan_lookahead_dist;
        let lookahead = if wanted > 0.0 { wanted.max(0.3).min(whole) } else { whole }.min(200.0);
        let complete = lookahead::collect(
            &mut self.ahead,
            progress,
            &request.origin.frame(),
            world,
            request.pose.position(),
            2.0 * lookahead + 2.0,
        );
        let Some(last) = self.ahead.points().len().checked_sub(1) else { return false };

        let stop = if progress.is_last_leg() { End::Goal } else { End::Cusp };
        let end_at = |index: usize| if complete && index == last { stop } else { End::Through };
        let mut reach = self.reach(request, lookahead, complete);
        (route.end, route.detour) = (end_at(reach), false);
        route.reverse = progress.is_reversed(limits, !params.following.global_plan_overwrite_orientation);
        self.searched = !self.follow(request, route, reach);
        if self.searched {
            reach = self.go_round(request, route, reach, if complete { stop } else { End::Through }, lookahead);
        }
        progress.set_reach((reach as f64 * SPACING).max(0.3));
        self.finish(request, route, progress, progress.station() + reach as f64 * SPACING);
        true
    }

    /// The index of the point of the plan that is the local goal.
    fn reach(&self, request: &Request, lookahead: f64, complete: bool) -> usize {
        let Request { params, world, limits, .. } = *request;
        let points = self.ahead.points();
        let entered = points.iter().position(|&point| is_usable(world, point)).unwrap_or(points.len());
        let usable = entered + points[entered..].iter().take_while(|&&point| is_usable(world, point)).count();
        let points = &points[..usable.clamp(1, (lookahead / SPACING) as usize + 1)];
        // A fast robot must see further round a bend than a slow one, so it may cut more.
        let speed = limits.top_speed(false);
        let needed = speed * (1.0 + speed / (2.0 * limits.deceleration[0])) + 1.5 * limits.turning_radius;
        let shortcut = params.following.max_shortcut;
        // The local goal slides on round the bend as the robot comes, so it cuts more than any one chord does.
        let reach = straight_reach(points, 0.65 * shortcut)
            .max(straight_reach(points, 2.0 * shortcut).min((needed / SPACING) as usize));
        // The last step of a leg may be very short, and is not worth a local goal of its own.
        if complete && reach + 2 == self.ahead.points().len() { reach + 1 } else { reach }
    }

    /// Makes the route from the plan up to `reach`, and tells whether it is free.
    fn follow(&mut self, request: &Request, route: &mut Route, reach: usize) -> bool {
        let Request { world, body, pose, .. } = *request;
        let plan = &self.ahead.points()[..=reach];
        let join = ((2.0 * (plan[0] - pose.position()).norm() / SPACING) as usize + 1).min(reach);
        // Relaxing takes a plan off a corner that it grazes. Where it is worse, or was too narrow a cycle ago, the
        // search chooses the side.
        let narrowest = if self.searched { body.half_width } else { body.half_width / 3.0 };
        if !plan[join..].iter().all(|&point| world.field.distance(point) > narrowest) {
            return false;
        }
        self.rough.assign([pose.position()].into_iter().chain(plan[join..].iter().copied()));
        let relaxed = &mut self.spare;
        relaxed.resample(&self.rough, SPACING);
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
        let Request { world, body, pose, .. } = *request;
        route.detour = self.ahead.points()[..=reach].iter().any(|&point| world.field.distance(point) < body.passage());
        self.rough.assign([pose.position()]);
        let target;
        (target, route.end) = self.detour.find(request, self.ahead.points(), reach, end, route, &mut self.rough);

        let stand_off = STAND_OFF + body.shape.outer_radius() - body.half_width;
        let length = (self.rough.length() - if route.end == End::Blockage { stand_off } else { 0.0 }).max(0.0);
        let leaves =
            self.rough.points().windows(2).position(|pair| is_usable(world, pair[0]) && !is_usable(world, pair[1]));
        let most = leaves.map_or(length, |index| self.rough.stations()[index]).min(lookahead.max(1.0)).min(length);
        self.beyond = length - most;
        if self.beyond > 0.0 {
            route.end = End::Through;
        }
        let count = (most / SPACING).ceil().max(1.0) as usize;
        route.line.assign((0..=count).map(|i| self.rough.at(most * i as f64 / count as f64)));
        relax(&mut route.line, world, body, route.end != End::Through);
        target
    }

    /// Sets the heading and the speed at the route's end, which stands for `station` of the plan.
    fn finish(&self, request: &Request, route: &mut Route, progress: &Progress, station: f64) {
        let Request { params, limits, pose, origin, .. } = *request;
        let length = route.line.length();
        let station = station.min(progress.leg_end());
        let along_plan =
            |from: f64, to: f64| progress.line().heading(from, to.min(progress.leg_end())).map(|yaw| yaw + origin.yaw);
        let along_route = route.line.heading(length - 0.4, length);
        let direction = match route.end {
            End::Through if !self.searched => along_plan(station - 0.3, station + 0.5).or(along_route),
            End::Cusp => along_plan(station - 0.05, station),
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

/// The speed for the plan's change of direction between a little behind the robot and the local goal at `station`.
///
/// A turn by φ that is spread over the length L passes about L·φ / 6 inside the corner, and takes a time that the
/// limits fix. A robot that is slow to turn must therefore drive slowly, or cut more than twice `max_shortcut`.
fn bend_speed(request: &Request, progress: &Progress, station: f64) -> f64 {
    let (line, limits) = (progress.line(), request.limits);
    let behind = (progress.station() - 1.5).max(progress.leg_start());
    let before = line.heading(behind, (behind + 1.0).min(station));
    let after = line.heading((station - 0.3).max(behind), (station + 0.7).min(progress.leg_end()));
    let turn = before.zip(after).map_or(0.0, |(before, after)| wrap(after - before).abs());
    if limits.is_omni() || turn < 0.1 {
        return f64::INFINITY;
    }
    (12.0 * request.params.following.max_shortcut / turn / limits.turn_time(turn)).max(0.1)
}
