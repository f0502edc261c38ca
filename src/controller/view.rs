//! The part of the costmap that a cycle works on.
//!
//! The distance field costs in proportion to its area, and a cycle seldom asks beyond its look-ahead. So it is built
//! for a window round the robot, when a cycle first needs it. The window is wider for a while after a way round was
//! not to be found in it.

use std::ops::Range;

use super::Controller;
use crate::geometry::{Discs, Point};
use crate::route::{Scale, view_radius};
use crate::world::Costmap;

/// The distance field reaches at least this far from the outline, in metres, which is what a route likes to keep.
const LEAST_RANGE: f64 = 0.3;
/// It reaches this much further than anything asks, so that its slope is true wherever it is used.
const SPARE_RANGE: f64 = 0.1;
/// The window is this many times as wide as it must be, so that it lasts while the robot moves.
const SLACK: f64 = 1.08;
/// A costmap that is no more than this many times as wide as the window is not worth cutting.
const WORTH_CUTTING: f64 = 1.15;
/// The window holds this many times the longest stop, so that its edge never makes the guard brake.
const STOPS: f64 = 1.5;
/// A wide window stays for this long after the last detour, in seconds.
const WIDE_FOR: f64 = 2.0;

#[derive(Debug, Default)]
pub(super) struct View {
    whole: Option<Costmap>,
    /// Kept for its memory.
    part: Option<Costmap>,
    /// The columns and rows that the world was built from, unless it is out of date.
    built: Option<[Range<usize>; 2]>,
    /// For how much longer the window is wide.
    wide_for: f64,
}

impl View {
    pub fn set_costmap(&mut self, costmap: &Costmap) {
        match &mut self.whole {
            Some(kept) if kept == costmap => return,
            Some(kept) => kept.copy_from(costmap, &costmap.all()),
            None => self.whole = Some(costmap.clone()),
        }
        self.outdate();
    }

    pub fn outdate(&mut self) {
        self.built = None;
    }

    pub fn has_costmap(&self) -> bool {
        self.whole.is_some()
    }

    #[cfg(feature = "tools")]
    pub fn is_built(&self) -> bool {
        self.built.is_some()
    }

    /// The cells within `radius` of `centre`, unless they are those that the world already holds.
    fn renew(&mut self, centre: Point, radius: f64) -> Option<&Costmap> {
        let whole = self.whole.as_ref()?;
        let (needed, all) = (whole.window(centre, radius), whole.all());
        let holds = |built: &[Range<usize>; 2]| {
            (0..2).all(|axis| built[axis].start <= needed[axis].start && needed[axis].end <= built[axis].end)
        };
        if self.built.as_ref().is_some_and(holds) {
            return None;
        }
        let mut window = whole.window(centre, SLACK * radius);
        for (cells, all) in window.iter_mut().zip(&all) {
            if all.len() as f64 * whole.resolution <= 2.0 * WORTH_CUTTING * SLACK * radius {
                cells.clone_from(all);
            }
        }
        if *self.built.insert(window.clone()) == all {
            return Some(whole);
        }
        let part = self.part.get_or_insert_with(|| Costmap { cells: Vec::new(), ..*whole });
        part.copy_from(whole, &window);
        Some(part)
    }
}

impl Controller {
    /// Makes sure that the world holds all that this cycle may ask of a robot at `position`.
    pub(super) fn estimate_world(&mut self, position: Point) {
        let (view, route, body) = (&mut self.view, &self.route, &self.body);
        let Some(whole) = &view.whole else { return };
        let (resolution, side) = (whole.resolution, whole.width.min(whole.height) as f64 * whole.resolution);
        let was_wide = view.wide_for > 0.0;
        let is_lost = route.needs_wider_view || self.behaviours.is_trapped() || (was_wide && route.detour);
        view.wide_for = if is_lost { WIDE_FOR } else { (view.wide_for - self.base.limits.period).max(0.0) };
        let (is_wide, scale) = (view.wide_for > 0.0, Scale::new(body, resolution));
        let stop = STOPS * self.base.longest_stop() + body.shape.outer_radius() + body.margin;
        let radius = view_radius(&self.params, body, resolution, is_wide).max(stop);
        let cells = whole.cells.len();
        if is_wide != was_wide {
            view.outdate();
        }
        let Some(costmap) = view.renew(position, radius) else { return };

        let (teb, dwa, robot) = (&self.params.teb, &self.params.dwa, &self.params.robot);
        let wanted =
            [teb.min_obstacle_dist + teb.penalty_epsilon, teb.inflation_dist, dwa.clearance_cap, dwa.safe_distance];
        let range = body.shape.outer_radius().max(body.model.as_ref().map_or(0.0, Discs::outer_radius))
            + robot.guard_margin
            + wanted.into_iter().fold(LEAST_RANGE * scale.size, f64::max)
            + SPARE_RANGE * scale.size;
        self.world.set_costmap(costmap, robot.unknown_is_obstacle, range);
        self.world.soft.rebuild(costmap, self.params.following.cost_weight);
        (self.world.side, self.world.can_widen) = (side, !is_wide && costmap.cells.len() < cells);
    }
}
