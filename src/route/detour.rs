//! Where to make for when the plan is blocked.
//!
//! In this order: the plan beyond the blockage; the costmap's edge near where the plan leaves it, if the blockage
//! reaches that far; the furthest point of the plan that can be reached at all. While a long search goes on, the robot
//! keeps to the way that the one before it found.

use super::lookahead::straight_reach;
use super::search::{Outcome, Search, Target};
use super::{End, Request, Route};
use crate::geometry::{Point, Polyline};

/// How far beside a plan that is blocked out of sight the robot may drive on, in metres, or two of its widths.
const ALONGSIDE: f64 = 1.5;
/// A plan that stays within this of a straight line, in metres, does not turn away.
const STRAIGHT_ON: f64 = 1.0;
/// A goal that is not free is made for within this share of its tolerance, which leaves some for stopping.
const NEAR_GOAL: f64 = 0.7;
/// The way round rejoins the plan no sooner than this many of its points after the blockage.
const CLEAR_OF_IT: usize = 5;

/// A way from an earlier cycle is kept while it leads to within this many steps of the plan and from as near the robot.
const STILL_ON: f64 = 4.0;

/// The point of the plan that a way leads to, and what lies there.
#[derive(Clone, Copy, Debug)]
struct Destination {
    point: Point,
    end: End,
    /// Whether the way is to end at that very point.
    is_exact: bool,
}

#[derive(Debug)]
pub(super) struct Detour {
    search: Search,
    sought: Destination,
    /// The last way that was found, and where it leads.
    way: Polyline,
    found: Option<Destination>,
    /// Whether the last search ran into the edge of a distance field that covers only a part of the costmap.
    pub needs_wider_view: bool,
}

impl Detour {
    pub fn new() -> Self {
        let sought = Destination { point: Point::zeros(), end: End::Blockage, is_exact: false };
        Self { search: Search::new(), sought, way: Polyline::with_capacity(512), found: None, needs_wider_view: false }
    }

    /// Drops the search and the way, for a cycle that needs neither.
    pub fn forget(&mut self) {
        self.search.abandon();
        (self.found, self.needs_wider_view) = (None, false);
    }

    /// Makes `way` lead round what blocks `plan`, whose local goal is at `reach` and at whose last point lies `end`.
    /// Returns the index of the point of the plan that it leads to and what lies there, or `None` while there is no way
    /// yet. `route` is the last cycle's.
    pub fn find(
        &mut self,
        request: &Request,
        plan: &[Point],
        reach: usize,
        end: End,
        route: &Route,
        way: &mut Polyline,
    ) -> Option<(usize, End)> {
        let Request { params, world, body, scale, manner, .. } = *request;
        let last = plan.len() - 1;
        let is_free = |index: &usize| world.field.distance(plan[*index]) >= body.passage();
        let at = |index: usize, end: End| Destination { point: plan[index], end, is_exact: false };
        let exactly = |points| Target { points, tolerance: 0.0, accepts: &|_| true };

        // Of several blockages in view it goes round all at once, but it skips no part of the plan that turns away.
        let looks_on = route.detour && !manner.tracks;
        let view = if looks_on { straight_reach(plan, STRAIGHT_ON * scale.size).max(reach) } else { reach };
        let free = (view..=last).find(is_free);
        let stops = end != End::Through && free.is_none_or(|index| index == last);

        // At the edge the robot must have got past where the blockage begins, or it would wander along a wall.
        let blockage = plan[(0..=last).find(|index| !is_free(index)).unwrap_or(0)];
        let ahead = (plan[last] - blockage).try_normalize(1e-9).unwrap_or_default();
        let rim = scale.spacing().max(2.0 * world.field.resolution());
        let is_past =
            |point: Point| world.field.depth(point) < rim && (point - blockage).dot(&ahead) >= body.half_width;
        let edge = if world.field.depth(plan[last]) <= scale.spacing() {
            let tolerance = (ALONGSIDE * scale.size).max(4.0 * body.half_width);
            Target { points: &plan[last..], tolerance, accepts: &is_past }
        } else {
            exactly(&plan[last..])
        };

        self.needs_wider_view = false;
        let is_new = !self.search.can_resume(world);
        if is_new {
            let target;
            (target, self.sought) = if stops {
                let tolerance = if is_free(&last) { 0.0 } else { NEAR_GOAL * params.goal.xy_goal_tolerance };
                let destination = Destination { is_exact: tolerance == 0.0, ..at(last, end) };
                (Target { tolerance, ..exactly(&plan[last..]) }, destination)
            } else if let Some(far) = free {
                let near = (reach..=far).rev().take_while(is_free).last();
                let first = near.map_or(far, |near| (near + CLEAR_OF_IT).min(far));
                (exactly(&plan[first..=far]), at(first, End::Through))
            } else {
                (edge, at(last, End::Through))
            };
            self.search.begin(request, &target, &route.line);
        }
        let found = match self.search.resume(request) {
            Outcome::Unfinished => return self.rejoin(request, plan, false, way),
            Outcome::Found(node) => Some((node, self.sought)),
            Outcome::NoWay if world.can_widen => {
                self.needs_wider_view = true;
                return self.rejoin(request, plan, false, way);
            }
            Outcome::NoWay => {
                let at_edge = if stops { None } else { self.search.cheapest(world, &edge) };
                let furthest = |index| Some((self.search.reached(world, plan[index])?, at(index, End::Blockage)));
                at_edge
                    .map(|node| (node, at(last, End::Through)))
                    .or_else(|| (0..=free.unwrap_or(last)).rev().find_map(furthest))
            }
        };
        self.keep(request, found, at(0, End::Blockage));
        self.rejoin(request, plan, is_new, way)
    }

    /// Keeps the way to a node, or else one that leads `nowhere`.
    fn keep(&mut self, request: &Request, found: Option<(usize, Destination)>, nowhere: Destination) {
        self.found = Some(found.map_or(nowhere, |(_, destination)| destination));
        let Some((node, Destination { point, is_exact, .. })) = found else {
            return self.way.assign([request.pose.position()]);
        };
        self.search.trace(request.world, node, &mut self.way);
        if is_exact {
            self.way.edit(|way| way.iter_mut().skip(1).last().into_iter().for_each(|last| *last = point));
        }
    }

    /// Makes `way` the kept way from the robot on, if that is fresh or still of use.
    fn rejoin(&self, request: &Request, plan: &[Point], is_fresh: bool, way: &mut Polyline) -> Option<(usize, End)> {
        let (Destination { point, end, .. }, robot) = (self.found?, request.pose.position());
        let misses = plan.iter().map(|other| (other - point).norm()).enumerate();
        let (index, miss) = misses.min_by(|a, b| a.1.total_cmp(&b.1))?;
        let (station, aside) = if is_fresh { (0.0, 0.0) } else { self.way.nearest(robot, 0.0, self.way.length()) };
        let rest = &self.way.points()
            [self.way.index_at(station + 2.0 * aside).min(self.way.points().len().saturating_sub(2)) + 1..];
        let (field, half_width) = (&request.world.field, request.body.half_width);
        let narrowest = (half_width - field.resolution()).min(field.distance(robot));
        let is_of_use = || {
            miss.max(aside) <= STILL_ON * request.scale.spacing()
                && rest.iter().all(|&point| field.distance(point) >= narrowest)
        };
        (is_fresh || is_of_use()).then(|| {
            way.assign([robot].into_iter().chain(rest.iter().copied()));
            (index, end)
        })
    }
}
