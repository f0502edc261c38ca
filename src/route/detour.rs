//! Where to make for when the plan is blocked.
//!
//! In this order: the plan beyond the blockage; the costmap's edge near where the plan leaves it, if the blockage
//! reaches that far; the furthest point of the plan that can be reached at all.

use super::lookahead::straight_reach;
use super::search::{Search, Target};
use super::{End, Request, Route, SPACING};
use crate::geometry::{Point, Polyline};

/// How far beside a plan that is blocked out of sight the robot may drive on, in metres, or two of its widths.
const ALONGSIDE: f64 = 1.5;

#[derive(Debug)]
pub(super) struct Detour {
    search: Search,
}

impl Detour {
    pub fn new() -> Self {
        Self { search: Search::new() }
    }

    /// Makes `way` lead round what blocks `plan`, whose local goal is at `reach` and at whose last point lies `end`.
    /// Returns the index of the point of the plan that it leads to, and what lies there. `route` is the last cycle's.
    pub fn find(
        &mut self,
        request: &Request,
        plan: &[Point],
        reach: usize,
        end: End,
        route: &Route,
        way: &mut Polyline,
    ) -> (usize, End) {
        let Request { params, world, body, pose, .. } = *request;
        let (start, last) = (pose.position(), plan.len() - 1);
        let is_free = |index: &usize| world.field.distance(plan[*index]) >= body.passage();
        let anywhere = &|_: Point| true;
        let mut reaches = |target: Target| {
            let node = self.search.run(world, body, start, &target, &route.line);
            node.map(|node| self.search.trace(world, start, node, way)).is_some()
        };

        // Of several blockages in view it goes round all at once, but it skips no part of the plan that turns away.
        let view = if route.detour { straight_reach(plan, 1.0).max(reach) } else { reach };
        let free = (view..=last).find(is_free);
        if end != End::Through && free.is_none_or(|index| index == last) {
            let tolerance = if is_free(&last) { 0.0 } else { 0.7 * params.goal.xy_goal_tolerance };
            if reaches(Target { points: &plan[last..], tolerance, accepts: anywhere }) {
                if tolerance == 0.0 {
                    way.edit(|way| way.iter_mut().skip(1).last().into_iter().for_each(|point| *point = plan[last]));
                }
                return (last, end);
            }
        } else {
            let first =
                |far: usize| (reach..=far).rev().take_while(is_free).last().map_or(far, |near| (near + 5).min(far));
            if let Some(far) = free
                .filter(|&far| reaches(Target { points: &plan[first(far)..=far], tolerance: 0.0, accepts: anywhere }))
            {
                return (first(far), End::Through);
            }
            // At the edge the robot must have got past where the blockage begins, or it would wander along a wall.
            let blockage = plan[(0..=last).find(|index| !is_free(index)).unwrap_or(0)];
            let ahead = (plan[last] - blockage).try_normalize(1e-9).unwrap_or_default();
            let rim = SPACING.max(2.0 * world.field.resolution());
            let is_past =
                |point: Point| world.field.depth(point) < rim && (point - blockage).dot(&ahead) >= body.half_width;
            let target = if world.field.depth(plan[last]) <= SPACING {
                Target { points: &plan[last..], tolerance: ALONGSIDE.max(4.0 * body.half_width), accepts: &is_past }
            } else {
                Target { points: &plan[last..], tolerance: 0.0, accepts: anywhere }
            };
            if reaches(target) {
                return (last, End::Through);
            }
        }
        let furthest =
            (0..=free.unwrap_or(last)).rev().find_map(|index| Some((index, self.search.reached(world, plan[index])?)));
        let Some((index, node)) = furthest else { return (0, End::Blockage) };
        self.search.trace(world, start, node, way);
        (index, End::Blockage)
    }
}
