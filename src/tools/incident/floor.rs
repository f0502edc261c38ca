//! The cells that held an obstacle which did not move.

use std::collections::{BTreeMap, BTreeSet};

use crate::geometry::{Point, Pose, Shape};
use crate::io::inputs::Observation;
use crate::world::Costmap;

/// The costmap is looked at this often, s.
const PERIOD: f64 = 0.2;
/// A cell that was occupied when last seen counts if it was so in this share of the looks since it first was.
const LASTING: f64 = 0.5;
/// One that was not counts from this share on: the edge of a wall flickers.
const FLICKERING: f64 = 0.9;

/// A row and a column, counted from the frame's origin.
type Cell = (i64, i64);

#[derive(Default)]
struct Votes {
    looks: u32,
    occupied: u32,
    is_occupied: bool,
}

pub(super) struct Floor {
    pub resolution: f64,
    cells: BTreeMap<Cell, Votes>,
    next_look: f64,
}

impl Floor {
    pub fn new(resolution: f64) -> Self {
        Self { resolution, cells: BTreeMap::new(), next_look: f64::MIN }
    }

    /// What lies under a moving obstacle says nothing of the floor, and nor does an unknown cell.
    pub fn look(&mut self, time: f64, scene: &Observation) {
        if time < self.next_look {
            return;
        }
        self.next_look = time + PERIOD;
        let (grid, frame, side) = (&*scene.costmap, scene.costmap.origin.frame(), self.resolution);
        let movers: Vec<_> = scene.obstacles.iter().filter(|obstacle| !obstacle.stands()).collect();
        let is_hidden = |point| movers.iter().any(|it| it.least_distance(point, scene.input.time) < 2.0 * side);
        let value = |cell| {
            let at = frame.to_local(centre(cell, side)) / grid.resolution;
            let is_inside = at.min() >= 0.0 && (at.x as usize) < grid.width && (at.y as usize) < grid.height;
            is_inside.then(|| grid.cells[at.y as usize * grid.width + at.x as usize]).filter(|&value| value >= 0)
        };
        let size = Point::new(grid.width as f64, grid.height as f64) * grid.resolution;
        let corners =
            [(0.0, 0.0), (size.x, 0.0), (0.0, size.y), (size.x, size.y)].map(|(x, y)| frame.to_world(Point::new(x, y)));
        let [low, high] = [Point::inf, Point::sup].map(|end| corners.iter().fold(corners[0], |a, b| end(&a, b)) / side);
        let [rows, columns] = [1, 0].map(|axis| low[axis].floor() as i64..=high[axis].floor() as i64);
        // A grid that has grown beyond any limit since the first is passed over.
        if (high - low).product() > 4.0 * Costmap::MOST_CELLS as f64 {
            return;
        }
        for row in rows {
            let cells = columns.clone().map(|column| (row, column));
            for cell in cells.filter(|&cell| value(cell) == Some(Costmap::LETHAL) && !is_hidden(centre(cell, side))) {
                self.cells.entry(cell).or_default();
            }
            for (&cell, votes) in self.cells.range_mut((row, *columns.start())..=(row, *columns.end())) {
                let Some(value) = value(cell).filter(|_| !is_hidden(centre(cell, side))) else { continue };
                votes.is_occupied = value == Costmap::LETHAL;
                votes.looks += 1;
                votes.occupied += u32::from(votes.is_occupied);
            }
        }
    }

    /// The obstacles as boxes of whole cells, and how many cells were left out because `body` touches them at `start`.
    pub fn boxes(&self, body: &Shape, start: Pose) -> (Vec<[f64; 4]>, usize) {
        let counts = |votes: &Votes| {
            f64::from(votes.occupied) >= f64::from(votes.looks) * if votes.is_occupied { LASTING } else { FLICKERING }
        };
        let (side, frame) = (self.resolution, start.frame());
        let (touched, mut left): (BTreeSet<Cell>, BTreeSet<Cell>) = (self.cells.iter())
            .filter(|(_, votes)| counts(votes))
            .map(|(&cell, _)| cell)
            .partition(|&cell| body.distance_to_square(&frame, centre(cell, side), side / 2.0) <= side / 10.0);
        let mut boxes = Vec::new();
        while let Some(&(bottom, first)) = left.first() {
            let columns =
                first..first + (first..).take_while(|&column| left.contains(&(bottom, column))).count() as i64;
            let is_whole = |&row: &i64| columns.clone().all(|column| left.contains(&(row, column)));
            let top = bottom + (bottom..).take_while(is_whole).count() as i64;
            for row in bottom..top {
                for column in columns.clone() {
                    left.remove(&(row, column));
                }
            }
            boxes.push([first, bottom, columns.end, top].map(|edge| edge as f64 * side));
        }
        (boxes, touched.len())
    }
}

/// A hair beyond the true centre, so that a grid which lies half a cell off is always read on the same side.
fn centre((row, column): Cell, side: f64) -> Point {
    Point::new(column as f64, row as f64).add_scalar(0.501) * side
}
