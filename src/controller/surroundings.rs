//! Keeping the world up to date with the costmap round the robot.

use super::Controller;
use crate::geometry::{Discs, Point};
use crate::route::{FollowMode, Router};

/// The distance field reaches at least this far from the outline, in sizes, which is what a route likes to keep.
const LEAST_RANGE: f64 = 0.75;
/// It reaches this many cells further than anything asks, so that its slope is true wherever it is used.
const SPARE_RANGE: f64 = 2.0;
/// The window holds this many times the longest stop, so that its edge never makes the guard brake.
const STOPS: f64 = 1.5;
/// A wide window stays for this long after the last detour, in seconds.
const WIDE_FOR: f64 = 2.0;

impl Controller {
    /// Makes sure that the world holds all that this cycle may ask of a robot at `position`.
    pub(super) fn estimate_world(&mut self, position: Point) {
        self.world.sight.fades = self.router.has_company();
        let (view, route) = (&mut self.view, &self.route);
        let Some(whole) = &view.whole else { return };
        self.body.place_on_grid(whole.resolution);
        let body = &self.body;
        let (resolution, side) = (whole.resolution, whole.width.min(whole.height) as f64 * whole.resolution);
        let was_wide = view.wide_for > 0.0;
        let is_lost = route.needs_wider_view || route.is_trapped || (was_wide && route.detour);
        view.wide_for = if is_lost { WIDE_FOR } else { (view.wide_for - self.base.limits.period).max(0.0) };
        let is_wide = view.wide_for > 0.0;
        let stop = STOPS * self.base.longest_stop() + body.shape.outer_radius() + body.margin;
        let radius = Router::view_radius(&FollowMode::new(&self.params, body), body, is_wide).max(stop);
        let cells = whole.cells.len();
        if is_wide != was_wide {
            view.outdate();
        }
        let Some(costmap) = view.renew(position, radius) else { return };

        let (teb, dwa, robot) = (&self.params.teb, &self.params.dwa, &self.params.robot);
        let wanted =
            [teb.min_obstacle_dist + teb.penalty_epsilon, teb.inflation_dist, dwa.clearance_cap, dwa.safe_distance];
        let range = body.shape.outer_radius().max(body.model.as_ref().map_or(0.0, Discs::outer_radius))
            + body.margin
            + wanted
                .into_iter()
                .fold((LEAST_RANGE * body.size).max(self.params.following.near_obstacles_distance), f64::max)
            + SPARE_RANGE * resolution;
        self.world.set_costmap(costmap, robot.unknown_is_obstacle, range);
        self.world.soft.rebuild(costmap, self.params.following.cost_weight);
        (self.world.side, self.world.can_widen) = (side, !is_wide && costmap.cells.len() < cells);
    }
}
