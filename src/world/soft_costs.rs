//! The costmap's costs from 1 to 99: places that may be driven, but had better not be.

use super::Costmap;
use crate::geometry::{Frame, Point, Pose};

/// What a metre at the highest cost adds, in metres of free floor, at a weight of 1.
const DEAREST: f64 = 3.0;

#[derive(Debug)]
pub(crate) struct SoftCosts {
    frame: Frame,
    per_metre: f64,
    size: [usize; 2],
    /// Empty where no cell has such a cost. An obstacle counts as the highest, so that none seems cheaper than its rim.
    cells: Vec<u8>,
    /// What a metre at the highest cost adds, in metres of free floor.
    pub price: f64,
}

impl SoftCosts {
    pub(super) fn new() -> Self {
        Self { frame: Pose::default().frame(), per_metre: 1.0, size: [0, 0], cells: Vec::new(), price: 0.0 }
    }

    pub fn rebuild(&mut self, costmap: &Costmap, weight: f64) {
        (self.frame, self.per_metre) = (costmap.origin.frame(), costmap.resolution.recip());
        (self.size, self.price) = ([costmap.width, costmap.height], DEAREST * weight);
        self.cells.clear();
        self.cells.reserve(costmap.cells.len());
        let is_soft = |cell: i8| (1..Costmap::LETHAL).contains(&cell);
        if weight > 0.0 && costmap.cells.iter().fold(false, |any, &cell| any | is_soft(cell)) {
            self.cells.extend(costmap.cells.iter().map(|&cell| cell.clamp(0, Costmap::LETHAL).unsigned_abs()));
        }
    }

    pub fn is_empty(&self) -> bool {
        self.cells.is_empty()
    }

    /// The cost at `point`, from 0 to 1. Outside the grid it is that of the nearest cell.
    #[inline]
    pub fn at(&self, point: Point) -> f64 {
        if self.is_empty() {
            return 0.0;
        }
        let grid = self.frame.to_local(point) * self.per_metre;
        let [x, y] = [0, 1].map(|axis| (grid[axis] as usize).min(self.size[axis] - 1));
        f64::from(self.cells[y * self.size[0] + x]) / f64::from(Costmap::LETHAL)
    }

    /// About the highest cost within `range` of `point`.
    #[inline]
    pub fn near(&self, point: Point, range: f64) -> f64 {
        if self.is_empty() {
            return 0.0;
        }
        let corners = [[range, range], [range, -range], [-range, range], [-range, -range]];
        corners
            .map(|corner| self.at(point + self.frame.rotate(corner.into())))
            .into_iter()
            .fold(self.at(point), f64::max)
    }
}
