//! What each cell of a map costs a robot, and where the robot fits.

use std::sync::Arc;

use super::clearance::rate_cells;
use super::flood::MARKED;
use crate::error::InputError;
use crate::geometry::Point;
use crate::params::Params;
use crate::tools::sim::contact::Outline;
use crate::tools::sim::map::{Grid, Pyramid, UNKNOWN, Window};
use crate::tools::sim::scene::footprint;

/// Room beyond the robot's own that is worth a detour, m.
const ELBOW_ROOM: f64 = 0.4;
/// How many times its length a way with no room to spare costs on top.
const TIGHT_COST: f64 = 6.0;
/// The same for a way through unknown cells, where those are allowed, and through the costliest that are free.
const CELL_COST: f64 = 3.0;
/// The toll of open floor. Tolls are whole numbers below 256.
const PLAIN_TOLL: f64 = 16.0;
/// A point that is offered to the user is rounded to this, m.
const ROUNDING: f64 = 0.01;

/// How far the robot's origin must be from anything, m.
#[derive(Clone, Copy, Debug)]
pub(in crate::tools::sim) struct Room {
    /// To pass.
    pub needed: f64,
    /// To fit at any heading.
    pub roomy: f64,
    /// For a cell to be marked as a good place to start or end.
    place: f64,
}

impl Room {
    /// The least that may do. The user has chosen the ends, and is to see what the controller makes of them.
    pub fn least(params: &Params) -> Self {
        let (inscribed, margin) = (-footprint(params).distance(Point::zeros()), params.robot.guard_margin);
        let roomy = params.robot.shape().outer_radius() + margin;
        Self { needed: inscribed.max(0.0) + margin, roomy, place: roomy + ROUNDING }
    }

    /// What the robot's whole width surely fits, on cells of this `resolution`.
    pub fn for_trips(params: &Params, resolution: f64) -> Self {
        let (bounds, radius) = (footprint(params).bounds(), params.robot.shape().outer_radius());
        let (half_width, slack) = (bounds.high.y.max(-bounds.low.y), resolution.max(params.costmap.resolution));
        Self { needed: half_width + slack, roomy: radius + slack, place: radius + slack + ELBOW_ROOM / 2.0 }
    }

    fn ample(&self) -> f64 {
        self.roomy + ELBOW_ROOM
    }

    /// The entry for a cell with this value, however tight its `clearance` is.
    fn rate(&self, value: i8, clearance: f64) -> u16 {
        let tightness = (self.ample() - clearance) / (self.ample() - self.needed);
        let cost = if value == UNKNOWN { 1.0 } else { f64::from(value) * 0.01 };
        let toll = PLAIN_TOLL * (1.0 + CELL_COST * cost + TIGHT_COST * tightness.powi(3));
        u16::from((toll + 0.5) as u8) | if clearance >= self.place && value != UNKNOWN { MARKED } else { 0 }
    }
}

/// All its points are in the map's local frame.
pub(super) struct Tolls {
    pub barred: Pyramid,
    pub room: Room,
    /// The part of the map that is not all barred.
    pub window: Window,
    /// For each cell of the window, as `Flood` takes them.
    pub entries: Vec<u16>,
}

impl Tolls {
    pub fn new(map: &Arc<Grid>, avoids_unknown: bool, room: Room) -> Result<Self, InputError> {
        let barred = Pyramid::new(map, avoids_unknown);
        let window = map.window_round(|cell| !barred.marks(cell), 1);
        let rate = |cell: usize, clearance: f64| {
            if clearance <= 0.0 || clearance < room.needed { 0 } else { room.rate(map.cells[cell], clearance) }
        };
        let entries = rate_cells(map, &window, |cell| barred.marks(cell), room.ample(), rate)?;
        Ok(Self { barred, room, window, entries })
    }

    pub fn map(&self) -> &Grid {
        self.barred.grid()
    }

    /// The index of the entry for the cell that holds `point`.
    pub fn entry_at(&self, point: Point) -> Option<usize> {
        let (cell, width) = (self.map().index_at(point)?, self.map().width);
        self.window.index(cell % width, cell / width)
    }

    pub fn centre(&self, entry: usize) -> Point {
        let [column, row] = self.window.cell(entry);
        self.map().centre(row * self.map().width + column)
    }

    /// Opens the free cells round `end`, since the robot may start or end nearer to a wall than it would pass it.
    pub fn open_round(&mut self, end: Point) {
        let map = self.barred.grid();
        let reach = self.room.needed + map.resolution;
        let [columns, rows] = [0, 1].map(|axis| map.span(axis, end[axis] - reach, end[axis] + reach));
        for (column, row) in rows.flat_map(|row| columns.clone().map(move |column| (column, row))) {
            let cell = row * map.width + column;
            let Some(entry) = self.window.index(column, row).map(|at| &mut self.entries[at]) else { continue };
            if *entry == 0 && !self.barred.marks(map.cells[cell]) && (end - map.centre(cell)).norm() < reach {
                let clearance = self.barred.distance(&Outline::new([map.centre(cell)], 0.0), self.room.needed);
                *entry = self.room.rate(map.cells[cell], clearance);
            }
        }
    }
}
