//! The steps from the plan to the route.

use std::f64::consts::PI;

use super::path::{End, Misfit, Smoother, misfit, relax};
use super::people::Caution;
use super::plan::{ahead, gear};
use super::search::{Detour, Manoeuvre};
use super::speed::{Limit, Profile};
use super::{Driver, FollowMode, Gap, Progress, ProgressTimer, Request, Route, Stage};
use crate::geometry::{Point, Polyline, wrap};
use crate::robot::Body;

/// The robot stops this many precisions short of where a blocked plan becomes too narrow for it. A shorter way to
/// there than that is not worth driving.
const STAND_OFF: f64 = 5.0;
/// A way round is kept for at least this many sizes, however short the look-ahead.
const LEAST_DETOUR: f64 = 2.4;
/// A plan that comes nearer to an obstacle than this share of half the robot's width is not merely grazing it.
const GRAZING: f64 = 1.0 / 3.0;
/// Tracking goes on, and begins, with this share of the precision to spare, and within this many sizes of the plan.
const SLACK: [f64; 2] = [0.2, 0.6];
const NEAR: [f64; 2] = [3.5, 2.3];
/// A planner takes over when an obstacle is this many sizes further than the robot needs to stop.
const ROOM_TO_PASS: f64 = 2.0;

#[derive(Debug)]
pub(crate) struct Router {
    rough: Polyline,
    smoother: Smoother,
    detour: Detour,
    manoeuvre: Manoeuvre,
    caution: Caution,
    /// Of the last cycle: the plan's gear, whether the plan was tracked, and whether the path came from the detour.
    reverse: bool,
    tracked: bool,
    searched: bool,
}

impl Router {
    pub fn new() -> Self {
        let (rough, smoother, detour) = (Polyline::with_capacity(512), Smoother::new(), Detour::new());
        Self {
            rough,
            smoother,
            detour,
            manoeuvre: Manoeuvre::default(),
            caution: Caution::default(),
            reverse: false,
            tracked: false,
            searched: false,
        }
    }

    /// How far round the robot the costmap is needed: for the look-ahead, or if `wide` for all that a search covers.
    pub fn view_radius(mode: &FollowMode, body: &Body, wide: bool) -> f64 {
        if wide { (2.0 * mode.view).max(Detour::RANGE * body.precision) } else { mode.view }
    }

    /// Whether people are about.
    pub fn has_company(&self) -> bool {
        self.caution.has_company()
    }

    /// Drops a manoeuvre and its search, for a new goal or the next leg.
    pub fn reset(&mut self, route: &mut Route) {
        (self.manoeuvre, route.is_trapped) = (Manoeuvre::default(), false);
    }

    /// Hears whether the robot stands because all that was tried in this cycle has failed.
    pub fn review(&mut self, is_stalled: bool, period: f64) {
        self.manoeuvre.stalled = if is_stalled { self.manoeuvre.stalled + period } else { 0.0 };
    }

    /// Makes the route. False if the plan ahead lies far outside the costmap.
    pub fn update(&mut self, request: &Request, progress: &mut Progress, route: &mut Route) -> bool {
        let Request { limits, mode, pose, origin, .. } = *request;
        let is_complete = ahead::collect(&mut route.plan, progress, request);
        if route.plan.points().is_empty() {
            return false;
        }
        self.reverse = gear::is_reversed(request, progress, self.reverse);
        (route.plan_station, route.goal) = (progress.station(), origin.compose(&progress.goal()));
        (route.path.reverse, route.needs_wider_view, route.blockage) = (self.reverse, false, None);
        if !self.searched {
            self.detour.forget();
        }

        self.tracked = self.track_plan(request, progress, route);
        if !self.tracked {
            self.guide_planner(request, progress, route, is_complete);
            slide(request, progress, route);
        }
        if route.end == End::Blockage
            && route.line.length() < STAND_OFF * request.body.precision
            && route.driver != Driver::Searching
        {
            route.driver = Driver::Blocked;
        }
        if route.stage == Stage::StopAtCusp {
            self.reset(route);
        } else if matches!(route.driver, Driver::Planner | Driver::Tracker)
            && matches!(route.stage, Stage::Following | Stage::TurnToGoal(_))
        {
            // A round robot that turns on the spot fits wherever the path's disc does.
            let is_a_disc = request.body.shape.reach() == 0.0 && !limits.kinematics.is_steered();
            let tries = route.driver == Driver::Planner && route.stage == Stage::Following && !is_a_disc;
            self.manoeuvre.update(request, route, |route, spare| {
                tries.then(|| misfit(request, &route.path, route.goal.yaw, request.body.margin + spare))?
            });
        }

        route.profile.lay(request, &route.path);
        if let Some((speed, place)) = self.caution.speed(request, &route.path) {
            route.profile.cap(speed, Limit::People, place);
        }
        route.avoidance.choose(
            request,
            &route.plan,
            &route.path,
            &route.profile,
            mode.goes_round && route.driver != Driver::Manoeuvre,
        );
        if route.avoidance.slowing > 0.0 {
            let speed = (1.0 - route.avoidance.slowing) * limits.top_speed(route.path.reverse);
            route.profile.cap(speed, Limit::GivingWay, route.avoidance.culprit.unwrap_or(pose.position()));
        }
        // A robot that somebody holds up is not stuck.
        if route.avoidance.slowing > 0.0 || route.avoidance.risk > 0.0 {
            (self.manoeuvre.timer, self.manoeuvre.stalled) = (ProgressTimer::default(), 0.0);
        }
        step_aside(route);
        true
    }

    /// Makes the path the plan as it is drawn, while the robot is near that and fits along it. A car does so in
    /// reverse whatever the parameters say. So does one that cannot reverse, up to a stop, since it cannot make up for a
    /// wrong heading afterwards.
    fn track_plan(&mut self, request: &Request, progress: &mut Progress, route: &mut Route) -> bool {
        let Request { params, world, body, limits, mode, pose, velocity, .. } = *request;
        let (left, path, begins) =
            (progress.leg_end() - progress.station(), &mut route.path, usize::from(!self.tracked));
        let has_one_try = !limits.can_reverse() && left < mode.lookahead + PI * limits.kinematics.turning_radius();
        let must = limits.kinematics.is_steered() && (self.reverse || has_one_try) && route.via_points.is_empty();
        let Some(leg) = progress.leg(body).filter(|_| mode.tracks || must) else { return false };
        let is_complete = self.smoother.smooth(request, progress, leg, path);
        (path.end, path.beyond) = if is_complete { ending(request, progress) } else { (End::Through, 0.0) };
        let is_near_edge = |point: Point| world.field.depth(point) < body.shape.outer_radius() + body.margin;
        let edge = path
            .ahead()
            .find(|(_, pose)| is_near_edge(pose.position()) && world.depth(&body.shape, &pose.frame()) < body.margin);
        if let Some((station, _)) = edge {
            (path.until, path.end, path.beyond) = (station, End::Through, 0.0);
        }
        let near = if mode.tracks { NEAR[begins] * body.size } else { (3 - begins) as f64 * mode.bound };
        if (pose.position() - path.line.at(path.here)).norm() > near.max(mode.bound) {
            return false;
        }
        let needed = body.margin + body.precision * SLACK[if mode.goes_round { begins } else { 0 }];
        match misfit(request, path, route.goal.yaw, needed) {
            // An obstacle that leaves the goal's tolerance within reach is not waited for.
            Some(Misfit { station, is_on_path: true })
                if !mode.goes_round && station - path.here < left - params.goal.xy_goal_tolerance =>
            {
                route.blockage = Some((path.line.at(station + body.half_width), Gap(None)));
                (path.until, path.end, path.beyond) = ((station - body.precision).max(path.here), End::Blockage, 0.0);
            }
            Some(Misfit { station, .. })
                if !mode.tracks || station - path.here < mode.sight + ROOM_TO_PASS * body.size =>
            {
                return false;
            }
            Some(Misfit { station, .. }) => (path.until, path.end, path.beyond) = (station, End::Through, 0.0),
            None => {}
        }
        route.line.assign([pose.position()].into_iter().chain(path.ahead().skip(1).map(|(_, pose)| pose.position())));
        route.end_yaw = if path.end == End::Goal { route.goal.yaw } else { path.pose(path.until).yaw };
        (route.end, route.end_speed) = (path.end, if path.end == End::Through { f64::INFINITY } else { path.beyond });
        (route.driver, route.detour, self.searched) = (Driver::Tracker, false, false);
        progress.set_reach(3.0 * mode.spacing + 2.0 * (mode.bound + velocity.speed() * limits.period));
        true
    }

    /// Makes the path a guide for a planner: the plan pulled taut where it is free, else a way round, else as far as
    /// it goes.
    fn guide_planner(&mut self, request: &Request, progress: &mut Progress, route: &mut Route, is_complete: bool) {
        let Request { params, body, limits, mode, pose, origin, .. } = *request;
        let (stop, past_stop) =
            if is_complete { ending(request, progress) } else { (End::Through, ending(request, progress).1) };
        let [mut reach, far] = ahead::reach(request, route.plan.points(), is_complete);
        route.driver = Driver::Planner;
        let followed = self.follow(request, route, [reach, far], stop);
        self.searched = followed.is_none();
        let (end, short) = followed.unwrap_or_else(|| self.go_round(request, route, &mut reach, stop));
        progress.set_reach((reach.max(3) as f64) * mode.spacing);

        let (station, path) =
            (progress.leg_end().min(progress.station() + reach as f64 * mode.spacing), &mut route.path);
        let left = if end == End::Blockage { 0.0 } else { progress.leg_end() - station + past_stop + short };
        path.guide(
            request,
            end,
            if end == End::Through {
                (left + route.line.length() - path.line.length()).max(0.0)
            } else {
                past_stop.min(left)
            },
        );
        let length = route.line.length();
        route.end = if length < path.until { End::Through } else { end };
        route.end_speed = if route.end == End::Through || path.beyond > 0.0 {
            Profile::stopping(path, limits, length).max(1e-3)
        } else {
            0.0
        };

        let along_plan =
            |from: f64, to: f64| Some(progress.line().heading(from, to.min(progress.leg_end()))? + origin.yaw);
        let along_line = route.line.heading(length - body.size, length);
        let direction = match route.end {
            End::Through if !self.searched => {
                along_plan(station - 0.75 * body.size, station + 1.25 * body.size).or(along_line)
            }
            End::Cusp => along_plan(station - body.precision, station),
            _ => along_line,
        };
        route.end_yaw = wrap(match route.end {
            End::Goal => route.goal.yaw,
            End::Through if !self.searched && !params.following.global_plan_overwrite_orientation => {
                progress.yaw_at(station) + origin.yaw
            }
            _ => direction.map_or(pose.yaw, |direction| route.yaw_for(direction)),
        });
    }

    /// Lays the path along the plan, unless that is blocked before the local goal at `reach`. Returns what it ends at.
    fn follow(
        &mut self,
        request: &Request,
        route: &mut Route,
        [reach, far]: [usize; 2],
        stop: End,
    ) -> Option<(End, f64)> {
        let (Request { world, body, mode, pose, .. }, plan, line) =
            (*request, route.plan.points(), &mut route.path.line);
        let join = ((2.0 * (plan[0] - pose.position()).norm() / mode.spacing) as usize + 1).min(reach);
        // Relaxing takes a plan off a corner that it grazes. Where it is worse, or was too narrow a cycle ago, the
        // search chooses the side.
        let narrowest = if self.searched { body.half_width } else { GRAZING * body.half_width };
        let free = join + plan[join..=far].iter().take_while(|&&point| world.field.distance(point) > narrowest).count();
        let far = free.checked_sub(1).filter(|&far| far >= reach)?;
        let end = if far + 1 == plan.len() { stop } else { End::Through };
        self.rough.assign([pose.position()].into_iter().chain(plan[join..=far].iter().copied()));
        line.resample(&self.rough, mode.spacing);
        relax(line, world, body, body.passage(), end != End::Through);

        let (last, slack) = (line.points().len() - 1, world.field.resolution() / 4.0);
        let goal = if reach == far {
            last
        } else {
            (last as f64 * self.rough.stations()[reach - join + 1] / self.rough.length()).round() as usize
        };
        let needed = (body.passage() - slack).min(world.field.distance(pose.position()) - slack).max(1e-3);
        let free = line.points().windows(2).take_while(|pair| world.field.is_free(pair[1], pair[0], needed)).count();
        (free >= goal).then(|| {
            line.truncate(free + 1);
            route.line.assign(line.points()[..=goal].iter().copied());
            route.detour = false;
            (if free == last { end } else { End::Through }, 0.0)
        })
    }

    /// Lays the path round what blocks the plan, and moves `reach` to where it rejoins. Returns what it ends at, and
    /// how far short of the plan.
    fn go_round(&mut self, request: &Request, route: &mut Route, reach: &mut usize, stop: End) -> (End, f64) {
        let Request { params, world, body, mode, pose, .. } = *request;
        let narrow =
            route.plan.points()[..=*reach].iter().position(|&point| world.field.distance(point) < body.passage());
        // A goal that is only too near an obstacle is still made for.
        let is_at_goal = |index: usize| {
            stop == End::Goal && route.plan.length() - route.plan.stations()[index] < params.goal.xy_goal_tolerance
        };
        let waits = !mode.goes_round && narrow.is_some_and(|index| !is_at_goal(index));
        route.detour = narrow.is_some() && !waits;
        route.blockage = narrow.map(|index| blockage(request, &route.plan.points()[index..]));
        let found = if waits { None } else { self.detour.find(request, route, *reach, stop, &mut self.rough) };
        let end;
        (*reach, end) = found.unwrap_or_else(|| {
            let until = narrow.unwrap_or(*reach);
            self.rough
                .assign([pose.position()].into_iter().chain(route.plan.points()[..until].iter().skip(1).copied()));
            (until, End::Blockage)
        });

        let stand_off = STAND_OFF * body.precision + body.shape.outer_radius() - body.half_width;
        let length = (self.rough.length() - if end == End::Blockage { stand_off } else { 0.0 }).max(0.0);
        if found.is_none() && !waits && length < STAND_OFF * body.precision {
            route.driver = Driver::Searching;
        }
        let leaves = self
            .rough
            .points()
            .windows(2)
            .position(|pair| ahead::is_usable(request, pair[0]) && !ahead::is_usable(request, pair[1]));
        let most = leaves
            .map_or(length, |index| self.rough.stations()[index])
            .min(mode.lookahead.max(LEAST_DETOUR * body.size))
            .min(length);
        let (end, count) =
            (if most < length { End::Through } else { end }, (most / mode.spacing).ceil().max(1.0) as usize);
        route.path.line.assign((0..=count).map(|i| self.rough.at(most * i as f64 / count as f64)));
        relax(&mut route.path.line, world, body, body.passage(), end != End::Through);
        route.line.assign(route.path.line.points().iter().copied());
        (end, length - most)
    }
}

/// What the present leg ends at, and how far the robot may run on past that.
fn ending(request: &Request, progress: &Progress) -> (End, f64) {
    if progress.is_last_leg() {
        (End::Goal, if request.params.goal.free_goal_vel { f64::INFINITY } else { 0.0 })
    } else {
        (End::Cusp, 0.0)
    }
}

/// The tightest place of the blockage that `plan` begins with, and the gap there unless the plan runs into an obstacle.
fn blockage(&Request { world, body, .. }: &Request, plan: &[Point]) -> (Point, Gap) {
    let narrow = plan.iter().take_while(|&&point| world.field.distance(point) < body.passage());
    let tightest =
        narrow.map(|&point| (world.field.room(point, body.passage()), point)).min_by(|a, b| a.0.total_cmp(&b.0));
    let (room, point) = tightest.unwrap_or((0.0, plan[0]));
    let is_gap = world.field.distance(point) > 0.0 && room < body.passage();
    (point, Gap(is_gap.then_some([2.0 * room, 2.0 * body.passage()])))
}

/// Lets a holonomic base track the guide with headings of its own, if it fits so: the plan's, where it holds those, or
/// a steady turn to the goal's, where that is quicker than facing the way.
fn slide(request: &Request, progress: &Progress, route: &mut Route) {
    let (Request { world, body, mode, pose, origin, .. }, path) = (*request, &mut route.path);
    if route.driver != Driver::Planner
        || !(mode.holds_headings || (path.end == End::Goal && gear::slides(request, progress)))
    {
        return;
    }
    // It may pass with any side first, so it needs room for its corners.
    route.spare.line.assign(path.line.points().iter().copied());
    relax(&mut route.spare.line, world, body, body.shape.outer_radius() + body.margin, true);
    let (sliding, turn) = (&mut route.spare, wrap(route.goal.yaw - pose.yaw));
    sliding.reverse = false;
    sliding.guide(request, path.end, path.beyond);
    let (count, length) = (sliding.yaws.len(), sliding.until);
    let yaw = |share: f64| {
        if mode.holds_headings {
            progress.yaw_at(progress.station() + share * length) + origin.yaw
        } else {
            pose.yaw + share * turn
        }
    };
    sliding.face(true, (0..count).map(|i| yaw(i as f64 / (count - 1).max(1) as f64)));
    if misfit(request, sliding, route.goal.yaw, body.margin + SLACK[0] * body.precision).is_none() {
        std::mem::swap(path, sliding);
        route.driver = Driver::Tracker;
    }
}

/// Moves the planner's line, or the poses that the tracker passes through, by the sidestep.
fn step_aside(Route { driver, path, avoidance, poses, line, .. }: &mut Route) {
    let moved = |station: f64| path.tangent(station).frame().to_world(Point::y() * avoidance.aside(path, station));
    poses.clear();
    if *driver != Driver::Planner {
        poses.extend(path.ahead().map(|(_, pose)| pose));
    } else if avoidance.sidestep != 0.0 {
        let count = line.points().len();
        line.assign(path.line.stations()[..count].iter().map(|&station| moved(station)));
    }
}
