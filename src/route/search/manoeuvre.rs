//! When the search runs, and the way that it found as the path of each cycle.
//!
//! It begins as soon as the outline is seen not to fit, while the robot drives on. It also begins when the robot is
//! stuck, whatever the reason, and then tries harder.

use std::f64::consts::FRAC_PI_2;

use super::cost::{Task, flows};
use super::hybrid::{HybridSearch, Move};
use super::target::Target;
use crate::geometry::{Pose, Twist, wrap};
use crate::route::path::{Misfit, Path};
use crate::route::{Driver, End, ProgressTimer, Request, Route, Stage};
use crate::world::Sweep;

/// The fit of the path is tried this often, in seconds.
const LOOK_EVERY: f64 = 0.2;
/// A robot that cannot back out of a mistake looks for a way with this many precisions to spare.
const ONE_WAY_SPARE: f64 = 1.5;
/// A way round a narrow place is left as soon as the path has this many to spare, as when somebody has moved off it.
const AMPLE: f64 = 2.0;
/// After standing this long with every command refused, in seconds, the robot is stuck.
const STALL: f64 = 0.25;
/// So it is if it neither moves this many precisions nor turns this far, in radians, for this many seconds and this many
/// times what such a move and turn would take.
const LEAST_MOVE: f64 = 1.6;
const LEAST_TURN: f64 = 0.25;
const GRACE: f64 = 1.0;
const SLOWNESS: f64 = 1.5;
/// A search at speed has come too late once the robot could stop only this share of its size short of the place.
const NEAR: f64 = 0.25;
/// After a search that found no way, the next waits this long, in seconds, unless the robot has moved by its size.
const RETRY: f64 = 2.0;
/// The finest lattice, for a robot that drives on and for one that is stuck.
const FINEST: [f64; 2] = [2.0, 4.0];
/// A way keeps this share of the precision more than the margin, for errors in driving it: on the first lattice, and
/// on each finer one. The last keeps none, since a robot must get out through any gap that the guard let it in by.
const SPARE: [f64; 3] = [0.6, 0.2, 0.0];
/// From a tighter start a way may give up the first share of the margin, and keeps the second.
const GIVE: f64 = 0.3;
const KEEP: f64 = 0.8;
/// A leg is driven when the outline is within this share of the precision of its end. A turn on the spot is cut into
/// legs of no more than this many radians.
const DONE: f64 = 0.2;
const LONGEST_SPIN: f64 = 2.8;
/// The robot has left a way that it is further from than this many precisions.
const ASTRAY: f64 = 4.0;
/// At the goal the robot holds still for this long, in seconds, while the goal check looks at it.
const SETTLING: f64 = 0.5;

#[derive(Debug, Default)]
pub(in crate::route) struct Manoeuvre {
    search: HybridSearch,
    /// The moves that are left, the present one last, how far along their first leg the robot is, and where they end.
    moves: Vec<Move>,
    station: f64,
    end: End,
    /// When the fit is next tried, and until when the robot holds still.
    next_look: f64,
    holds_until: f64,
    /// When and where a search last found no way.
    no_way: Option<(f64, Pose)>,
    is_stuck: bool,
    /// Whether it got stuck on a path that was clear, so that it is no use going back to that.
    is_committed: bool,
    pub stalled: f64,
    pub timer: ProgressTimer,
}

impl Manoeuvre {
    /// Searches where that is called for, and makes a way that was found the route's path. `misfit` tries that path
    /// with some room to spare.
    pub fn update(&mut self, request: &Request, route: &mut Route, misfit: impl Fn(&Route, f64) -> Option<Misfit>) {
        let Request { body, limits, pose, velocity, time, .. } = *request;
        self.no_way = self.no_way.filter(|(_, place)| place.distance(&pose) < body.size);
        route.is_trapped &= self.no_way.is_some();
        let may_search =
            self.no_way.is_none_or(|(then, _)| time - then > RETRY || (!route.is_trapped && self.stalled > STALL));
        let looks = !(self.next_look - 2.0 * LOOK_EVERY..self.next_look).contains(&time);
        self.next_look = if looks { time + LOOK_EVERY - 1e-6 } else { self.next_look };
        let runs_out = self.moves.is_empty() || (self.end == End::Through && self.leg() == self.moves.len());
        let is_clear = |route: &Route| {
            route.stage == Stage::Following && !route.detour && misfit(route, AMPLE * body.precision).is_none()
        };
        if looks && self.may_leave(request, &route.path, runs_out) && is_clear(route) {
            self.moves.clear();
        }
        if self.gets_nowhere(request) && may_search && !(self.is_stuck && self.search.is_under_way) {
            self.begin(request, route, misfit(route, 0.0).map_or(route.path.here, |misfit| misfit.station), true);
            self.is_committed = is_clear(route);
            self.moves.clear();
        } else if looks && runs_out && !route.is_trapped && !(self.is_stuck && self.search.is_under_way) {
            // A place at the edge of the view is left until the way beyond it shows.
            let (path, known) =
                (&route.path, if self.moves.is_empty() { 0.0 } else { self.length() - self.station - body.size });
            let is_near = |station: f64| {
                station < velocity.speed() * (limits.stopping_time(velocity) + LOOK_EVERY) + NEAR * body.size
            };
            let is_in_view = |station: f64| {
                path.end != End::Through
                    || station < (path.until - body.size - body.shape.outer_radius()).max(body.size)
            };
            let blocked = misfit(route, if limits.can_reverse() { 0.0 } else { ONE_WAY_SPARE * body.precision });
            let is_new = may_search && !self.search.is_under_way;
            match blocked.map(|misfit| misfit.station).filter(|&station| station >= known && is_in_view(station)) {
                None => self.search.is_under_way = false,
                // No way has been found in time, so the robot stops while it can. One that stands does not set off.
                Some(station) if is_near(station) && self.moves.is_empty() && (!is_new || velocity == Twist::ZERO) => {
                    self.begin(request, route, station, true)
                }
                Some(station) if is_new => self.begin(request, route, station, false),
                Some(_) => {}
            }
        }
        if self.search.is_under_way && (velocity == Twist::ZERO || !self.is_stuck) {
            self.resume(request, route);
        }
        while !self.moves.is_empty() && !self.lay(request, route, looks) {
            self.station = 0.0;
            match (self.moves.is_empty(), self.end) {
                (true, End::Goal) => self.holds_until = time + SETTLING + limits.delay,
                (true, End::Cusp) => route.stage = Stage::StopAtCusp,
                _ => {}
            }
        }
        let waits = self.search.is_under_way && (self.is_stuck || velocity == Twist::ZERO);
        if !self.moves.is_empty() {
            route.driver = Driver::Manoeuvre;
        } else if time < self.holds_until {
            route.stage = Stage::StopAtGoal;
        } else if waits {
            route.driver = if route.is_trapped { Driver::Blocked } else { Driver::Searching };
            self.timer = ProgressTimer::default();
        }
    }

    /// Whether the way may be given up for a `path` that is clear. Turning round to that may take longer than the rest of
    /// the way, and a tracked plan is to be driven whole.
    fn may_leave(&self, &Request { body, mode, pose, .. }: &Request, path: &Path, runs_out: bool) -> bool {
        let faces_path = || wrap(path.pose(path.until.min(path.here + body.size)).yaw - pose.yaw).abs() < FRAC_PI_2;
        !self.moves.is_empty() && !self.is_committed && (runs_out || (!mode.tracks && faces_path()))
    }

    fn gets_nowhere(&mut self, &Request { body, limits, pose, .. }: &Request) -> bool {
        let least = LEAST_MOVE * body.precision;
        let needed = 2.0 * (least / limits.acceleration[0]).sqrt()
            + least / limits.top_speed(false)
            + limits.turn_time(LEAST_TURN);
        self.timer.update(&pose, limits.period, least, LEAST_TURN) > GRACE + SLOWNESS * needed + 2.0 * limits.delay
            || self.stalled > STALL
    }

    fn begin(&mut self, request: &Request, route: &Route, station: f64, is_stuck: bool) {
        let Request { params, world, body, pose, .. } = *request;
        let (here, least) =
            (world.clearance(&body.shape, &pose.frame(), 2.0 * body.margin + body.precision), KEEP * body.margin);
        let tight = (here - GIVE * body.margin).max(least).max(params.robot.min_clearance).min(here - 1e-6);
        (self.is_stuck, self.is_committed, self.stalled, self.timer) = (is_stuck, false, 0.0, ProgressTimer::default());
        let needed = body.margin + SPARE[0] * body.precision;
        self.search.task = Task::new(request, &route.path, Target::new(request, route, station), needed, tight);
        self.search.begin(1.0);
    }

    fn resume(&mut self, request: &Request, route: &mut Route) {
        let found = self.search.resume(request);
        if self.search.is_under_way {
            return;
        } else if found.is_none() && self.search.fineness < FINEST[usize::from(self.is_stuck)] {
            let spare = SPARE[1 + usize::from(self.search.fineness > 1.0)] * request.body.precision;
            self.search.task.needed = self.search.task.at_first.min(request.body.margin + spare);
            return self.search.begin(2.0 * self.search.fineness);
        }
        let Some(node) = found.or_else(|| self.search.furthest(request).filter(|_| self.is_stuck)) else {
            route.is_trapped |= self.is_stuck;
            return self.no_way = Some((request.time, request.pose));
        };
        self.moves.clear();
        self.moves.extend(self.search.moves(node));
        self.end = if found.is_some() { self.search.task.target.end } else { End::Blockage };
        (self.no_way, self.station, route.is_trapped) = (None, f64::NAN, false);
    }

    fn length(&self) -> f64 {
        self.moves.iter().map(|(_, twist)| twist.speed()).sum()
    }

    /// How many moves the present leg has.
    fn leg(&self) -> usize {
        let mut spin = self.moves.last().map_or(0.0, |(_, twist)| twist.wz.abs());
        let goes_on = |pair: &&[Move]| {
            spin += pair[0].1.wz.abs();
            flows(pair[1].1, pair[0].1) && (pair[0].1.speed() > 0.0 || spin < LONGEST_SPIN)
        };
        1 + self.moves.windows(2).rev().take_while(goes_on).count()
    }

    /// Makes the present leg the route's path. False, and the leg is dropped, if it has been driven. All are dropped
    /// if the robot is not on it, or if it `looks` and finds it no longer free.
    fn lay(&mut self, request: &Request, route: &mut Route, looks: bool) -> bool {
        let Request { world, body, limits, pose, velocity, .. } = *request;
        let (first, path) = (self.moves.len() - self.leg(), &mut route.spare);
        let (start, twist) = self.moves[self.moves.len() - 1];
        let slides = limits.kinematics.is_holonomic() || twist.speed() == 0.0;
        let poses = self.moves[first..].iter().rev().flat_map(|&(from, twist)| {
            let count = if slides { 1 } else { (twist.speed() / (2.0 * body.precision)).ceil() as u32 };
            (1..=count).map(move |i| from.advanced(twist, f64::from(i) / f64::from(count)))
        });
        let poses =
            [start].into_iter().chain(poses).skip(if twist.speed() == 0.0 { self.moves.len() - first } else { 0 });
        path.line.assign(poses.clone().map(|pose| pose.position()));
        (path.reverse, path.is_guide, path.until, path.bound) =
            (twist.vx < 0.0 && !slides, false, path.line.length(), body.precision);
        (path.end, path.beyond) = if first == 0 && self.end == End::Through {
            (End::Through, (route.path.remaining() + route.path.beyond + self.station.max(0.0) - path.until).max(0.0))
        } else {
            (End::Cusp, 0.0)
        };
        path.orient();
        path.face(slides, poses.map(|pose| pose.yaw));

        let (from, to) = if self.station.is_nan() {
            (0.0, path.until)
        } else {
            (self.station, self.station + body.size + velocity.speed() * limits.period)
        };
        let aside;
        (path.here, aside) = path.line.nearest(pose.position(), from, to);
        self.station = path.here;
        let mut sweep = Sweep::new(&body.shape, path.pose(path.here), body.precision / 2.0);
        let is_free = |(_, pose): (f64, Pose)| {
            sweep.to(&pose, |pose| body.room(world, &pose.frame(), self.search.task.needed_at(body, pose) / 2.0))
        };
        let left = if path.until > 0.0 {
            path.remaining()
        } else {
            wrap(path.yaws[0] - pose.yaw) * twist.wz.signum() * body.size
        };
        if aside > ASTRAY * body.precision || (looks && !path.ahead().all(is_free)) {
            (self.end, self.next_look) = (End::Through, 0.0);
            self.moves.clear();
        } else if left < DONE * body.precision {
            self.moves.truncate(first);
        } else {
            std::mem::swap(&mut route.path, &mut route.spare);
            return true;
        }
        false
    }
}
