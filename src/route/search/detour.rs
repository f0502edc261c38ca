//! Where to make for when the plan is blocked.
//!
//! In this order: the plan beyond the blockage; the costmap's edge near where the plan leaves it, if the blockage
//! reaches that far; the furthest point of the plan that can be reached at all. While a long search goes on, the robot
//! keeps to the way that the one before it found.

use super::disc::{DiscSearch, RANGE, Region};
use crate::geometry::{Point, Polyline};
use crate::route::plan::ahead::straight_reach;
use crate::route::{End, Request, Route};

/// How far beside a plan that is blocked out of sight the robot may drive on, in sizes.
const ALONGSIDE: f64 = 3.5;
/// A plan that stays within this many sizes of a straight line does not turn away.
const STRAIGHT_ON: f64 = 2.4;
/// A goal that is not free is made for within this share of its tolerance, which leaves some for stopping.
const NEAR_GOAL: f64 = 0.7;
/// The way round rejoins the plan no sooner than this many of its points after the blockage.
const CLEAR_OF_IT: usize = 5;
/// A way that is still free is kept for this long, in seconds.
const RENEW_AFTER: f64 = 0.1;

/// The point of the plan that a way leads to, what lies there, and whether the way is to end at that very point.
type Destination = (Point, End, bool);

#[derive(Debug)]
pub(in crate::route) struct Detour {
    search: DiscSearch,
    sought: Destination,
    begun: f64,
    /// The last way that was found, and where it leads.
    way: Polyline,
    found: Option<Destination>,
}

impl Detour {
    /// How far from the robot a way may lead, in precisions.
    pub const RANGE: f64 = RANGE;

    pub fn new() -> Self {
        Self {
            search: DiscSearch::new(),
            sought: Destination::default(),
            begun: 0.0,
            way: Polyline::with_capacity(512),
            found: None,
        }
    }

    /// Drops the search and the way, for a cycle that needs neither.
    pub fn forget(&mut self) {
        (self.search.is_under_way, self.found) = (false, None);
    }

    /// Makes `way` lead round what blocks the route's plan, whose local goal is at `reach` and at whose last point
    /// lies `end`. Returns the index of the point that it leads to and what lies there, or `None` while there is no way.
    pub fn find(
        &mut self,
        request: &Request,
        route: &mut Route,
        reach: usize,
        end: End,
        way: &mut Polyline,
    ) -> Option<(usize, End)> {
        let (Request { params, world, body, mode, pose, time, .. }, plan) = (*request, route.plan.points());
        let is_recent = !self.search.is_under_way && (0.0..RENEW_AFTER).contains(&(time - self.begun));
        if let Some(found) =
            is_recent.then(|| self.rejoin(request, plan, false, way)).flatten().filter(|found| found.1 != End::Blockage)
        {
            return Some(found);
        }
        let (last, robot) = (plan.len() - 1, pose.position());
        let is_free = |index: &usize| world.field.distance(plan[*index]) >= body.passage();
        let exactly = |points| Region { points, tolerance: 0.0, accepts: &|_| true };

        // Of several blockages in view it goes round all at once, but it skips no part of the plan that turns away.
        let view =
            if route.detour && !mode.tracks { straight_reach(plan, STRAIGHT_ON * body.size).max(reach) } else { reach };
        let free = (view..=last).find(is_free);
        let stops = end != End::Through && free.is_none_or(|index| index == last);

        // At the edge the robot must have got past where the blockage begins, or it would wander along a wall.
        let blockage = plan[(0..=last).find(|index| !is_free(index)).unwrap_or(0)];
        let ahead = (plan[last] - blockage).try_normalize(1e-9).unwrap_or_default();
        let is_past =
            |point: Point| world.field.depth(point) < mode.spacing && (point - blockage).dot(&ahead) >= body.half_width;
        let at_edge = Region { points: &plan[last..], tolerance: ALONGSIDE * body.size, accepts: &is_past };
        let edge = if world.field.depth(plan[last]) <= mode.spacing { at_edge } else { exactly(&plan[last..]) };

        let mut is_fresh = !self.search.is_under_way;
        if is_fresh {
            let target;
            (target, self.sought) = if stops {
                let tolerance = if is_free(&last) { 0.0 } else { NEAR_GOAL * params.goal.xy_goal_tolerance };
                (Region { tolerance, ..exactly(&plan[last..]) }, (plan[last], end, tolerance == 0.0))
            } else if let Some(far) = free {
                let first =
                    (reach..=far).rev().take_while(is_free).last().map_or(far, |near| (near + CLEAR_OF_IT).min(far));
                (exactly(&plan[first..=far]), (plan[first], End::Through, false))
            } else {
                (edge, (plan[last], End::Through, false))
            };
            self.search.begin(request, target, &route.line);
            self.begun = time;
        }
        if let Some(node) = self.search.resume(request) {
            self.keep(node, self.sought);
        } else if self.search.is_under_way || world.can_widen {
            (route.needs_wider_view, is_fresh) = (!self.search.is_under_way, false);
        } else if let Some(node) = self.search.reached(edge).filter(|_| !stops) {
            self.keep(node, (plan[last], End::Through, false));
        } else {
            let furthest =
                (0..=free.unwrap_or(last)).rev().find_map(|i| Some((self.search.reached(exactly(&plan[i..=i]))?, i)));
            self.found = Some((plan[0], End::Blockage, false));
            self.way.assign([robot]);
            furthest.into_iter().for_each(|(node, index)| self.keep(node, (plan[index], End::Blockage, false)));
        }
        self.rejoin(request, plan, is_fresh, way)
    }

    /// Makes `way` the kept way from the robot on. One from an earlier cycle is of use while it is free, and the plan and
    /// the robot are near its ends.
    fn rejoin(&self, request: &Request, plan: &[Point], is_fresh: bool, way: &mut Polyline) -> Option<(usize, End)> {
        let (Request { world, body, .. }, robot, (point, end, _)) = (*request, request.pose.position(), self.found?);
        let (index, miss) =
            plan.iter().map(|other| (other - point).norm()).enumerate().min_by(|a, b| a.1.total_cmp(&b.1))?;
        let (station, aside) = if is_fresh { (0.0, 0.0) } else { self.way.nearest(robot, 0.0, self.way.length()) };
        let rest = &self.way.points()
            [self.way.index_at(station + 2.0 * aside).min(self.way.points().len().saturating_sub(2)) + 1..];
        let narrowest = (body.half_width - body.precision).min(world.field.distance(robot));
        let is_of_use =
            || miss.max(aside) <= body.size && rest.iter().all(|&point| world.field.distance(point) >= narrowest);
        (is_fresh || is_of_use()).then(|| {
            way.assign([robot].into_iter().chain(rest.iter().copied()));
            (index, end)
        })
    }

    fn keep(&mut self, node: usize, destination @ (point, _, is_exact): Destination) {
        self.found = Some(destination);
        self.search.trace(node, &mut self.way);
        if is_exact {
            self.way.edit(|way| way.iter_mut().skip(1).last().into_iter().for_each(|last| *last = point));
        }
    }
}
