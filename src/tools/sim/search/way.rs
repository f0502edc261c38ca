//! What a way costs, and what the user is told where there is none.

use std::sync::Arc;

use super::clearance::rate_cells;
use super::flood::{Flood, MARKED};
use crate::error::InputError;
use crate::geometry::{Point, Pose};
use crate::params::Params;
use crate::tools::sim::contact::Outline;
use crate::tools::sim::map::{Grid, OCCUPIED, Pyramid, UNKNOWN};
use crate::tools::sim::scene::footprint;

/// Room beyond the robot's own that is worth a detour, m.
const ELBOW_ROOM: f64 = 0.4;
/// How many times its length a way with no room to spare costs on top.
const TIGHT_COST: f64 = 6.0;
/// The same for a way through unknown cells, where those are allowed, and through the costliest that are free.
const CELL_COST: f64 = 3.0;
/// The toll of open floor. Tolls are whole numbers below 256.
const PLAIN_TOLL: f64 = 16.0;
const SMOOTHING_PASSES: usize = 12;
/// A point that is offered to the user is rounded to this, m.
const ROUNDING: f64 = 0.01;

/// Why a course has no plan.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct NoPlan {
    pub cause: InputError,
    /// The nearest point that would do in place of a bad start or goal.
    pub offer: Option<Point>,
}

impl From<InputError> for NoPlan {
    fn from(cause: InputError) -> Self {
        Self { cause, offer: None }
    }
}

/// The points of a way from `start` to `goal`. It minds the robot's width, but not its length or turning radius.
///
/// `progress` is told the share of the map that has been searched.
pub(in crate::tools::sim) fn search(
    map: &Arc<Grid>,
    params: &Params,
    start: Pose,
    goal: Point,
    progress: &dyn Fn(f64),
) -> Result<Vec<Point>, NoPlan> {
    let frame = map.origin.frame();
    let ends = [start.position(), goal].map(|end| frame.to_local(end));
    let search = Search::new(map, params);
    let mut flood = search.tolls(ends)?;
    let body = footprint(params).moved(|point| frame.to_local(start.frame().to_world(point)));
    let first = search.end_cell(ends[0]).and_then(|cell| search.check_room(&body).map(|()| cell));
    let first = first.map_err(|cause| search.refusal("start", &cause, ends[0], flood.marked(false)))?;
    let last = search.end_cell(ends[1]);
    let Some(cells) = flood.way(first, last.as_ref().ok().copied(), progress) else {
        let cause = last.err().unwrap_or_else(|| search.no_way());
        return Err(search.refusal("goal", &cause, ends[1], flood.marked(true)));
    };
    let between = cells.get(1..cells.len() - 1).unwrap_or_default().iter().map(|&cell| map.centre(cell));
    let mut way: Vec<_> = [ends[0]].into_iter().chain(between).chain([ends[1]]).collect();
    search.smooth(&mut way);
    Ok(way.into_iter().map(|point| frame.to_world(point)).collect())
}

/// All its points are in the map's local frame.
struct Search<'a> {
    map: &'a Grid,
    barred: Pyramid,
    avoids_unknown: bool,
    /// The least clearance of the robot's origin, and that with which it fits at any heading.
    needed: f64,
    roomy: f64,
}

impl<'a> Search<'a> {
    fn new(map: &'a Arc<Grid>, params: &Params) -> Self {
        let (robot, avoids_unknown) = (&params.robot, params.robot.unknown_is_obstacle);
        let inscribed = -footprint(params).distance(Point::zeros());
        Self {
            map,
            barred: Pyramid::new(map, avoids_unknown),
            avoids_unknown,
            needed: inscribed.max(0.0) + robot.guard_margin,
            roomy: robot.shape().outer_radius() + robot.guard_margin,
        }
    }

    fn end_cell(&self, end: Point) -> Result<usize, String> {
        let cell = self.map.index_at(end).ok_or("it lies outside the map")?;
        match self.map.cells[cell] {
            OCCUPIED => Err("it lies in an obstacle".into()),
            UNKNOWN if self.avoids_unknown => {
                Err("it lies in an unknown cell; -p unknown_is_obstacle:=false allows that".into())
            }
            _ => Ok(cell),
        }
    }

    fn check_room(&self, body: &Outline) -> Result<(), String> {
        let unknown = if self.avoids_unknown { " or unknown" } else { "" };
        let fits = self.barred.distance(body, 1.0) > 0.0;
        fits.then_some(()).ok_or_else(|| format!("the robot's footprint there overlaps an occupied{unknown} cell"))
    }

    fn no_way(&self) -> String {
        let hint = if self.avoids_unknown && self.map.cells.contains(&UNKNOWN) {
            "-p unknown_is_obstacle:=false lets it cross unknown cells"
        } else {
            "--blind drives without one"
        };
        format!("the map has no way {:.2} m wide to it; {hint}", 2.0 * self.needed)
    }

    /// The error for the `end` called `key`, with the map's extent and the nearest of the cells that would do.
    fn refusal(&self, key: &str, cause: &str, end: Point, cells: impl Iterator<Item = usize>) -> NoPlan {
        let squared = |cell: &usize| (self.map.centre(*cell) - end).norm_squared().to_bits();
        let nearest = cells.min_by_key(squared).map(|cell| self.map.centre(cell));
        let offer = nearest.map(|point| self.map.origin.frame().to_world(point));
        let which = if key == "goal" { "free point that the robot can reach" } else { "free point" };
        let advice = match offer.zip(nearest) {
            Some((offer, nearest)) => {
                format!("The nearest {which} is {:.2},{:.2}, {:.2} m away", offer.x, offer.y, (nearest - end).norm())
            }
            None => format!("It has no {which} with {:.2} m of room all round", self.roomy),
        };
        let [low, _, high, _] = self.map.extent().corners();
        let extent = format!("x from {:.2} to {:.2} and y from {:.2} to {:.2}", low.x, high.x, low.y, high.y);
        NoPlan { cause: InputError(format!("{key}: {cause}. The map covers {extent}. {advice}")), offer }
    }

    /// The toll of each cell, with those marked on which the robot fits at any heading.
    fn tolls(&self, ends: [Point; 2]) -> Result<Flood, InputError> {
        let (map, ample) = (self.map, self.roomy + ELBOW_ROOM);
        // The robot may start or end nearer to a wall than it would pass it.
        let is_at_an_end = |cell| ends.iter().any(|end| (end - map.centre(cell)).norm() < self.needed + map.resolution);
        let rate = |cell: usize, clearance: f64| {
            if clearance <= 0.0 || (clearance < self.needed && !is_at_an_end(cell)) {
                return 0;
            }
            let tightness = (ample - clearance) / (ample - self.needed);
            let cost = if map.cells[cell] == UNKNOWN { 1.0 } else { f64::from(map.cells[cell]) * 0.01 };
            let toll = PLAIN_TOLL * (1.0 + CELL_COST * cost + TIGHT_COST * tightness.powi(3));
            let is_offered = clearance >= self.roomy + ROUNDING && map.cells[cell] != UNKNOWN;
            u16::from((toll + 0.5) as u8) | if is_offered { MARKED } else { 0 }
        };
        Ok(Flood::new(rate_cells(map, |cell| self.barred.marks(cell), ample, rate)?, map.width))
    }

    /// Takes out the steps of the grid, where that costs no clearance that is needed.
    fn smooth(&self, way: &mut [Point]) {
        let clearance = |point| self.barred.distance(&Outline::new([point], 0.0), self.needed + self.map.resolution);
        let inner = 1..way.len() - 1;
        for i in (0..SMOOTHING_PASSES).flat_map(|_| inner.clone()) {
            let smoother = (way[i - 1] + 2.0 * way[i] + way[i + 1]) / 4.0;
            if (smoother - way[i]).norm() > 1e-9 && clearance(smoother) >= clearance(way[i]) {
                way[i] = smoother;
            }
        }
    }
}
