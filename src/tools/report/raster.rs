//! An occupancy grid as runs of equal cells.

use serde_json::{Value, json};

use crate::world::Costmap;

/// A browser makes a picture of this many cells a side with ease.
const LONGEST_SIDE: usize = 2048;

/// The kinds of cell, by rising weight. Inflation is no obstacle to a footprint, and counts as free.
const FREE: u8 = 0;
const UNKNOWN: u8 = 1;
const OCCUPIED: u8 = 2;

/// `grid` in at most `most` runs, each written as 3 × its length + its kind. If that takes larger cells, one is occupied
/// where any part of it is.
pub(super) fn raster(grid: &Costmap, most: usize) -> Value {
    let mut factor = grid.width.max(grid.height).div_ceil(LONGEST_SIDE).max(1);
    loop {
        let (width, cells) = (grid.width.div_ceil(factor), pooled(grid, factor));
        let runs = cells.chunk_by(|a, b| a == b).map(|run| 3 * run.len() + usize::from(run[0]));
        let runs: Vec<_> = runs.take(most + 1).collect();
        if runs.len() <= most.max(1) {
            return json!({
                "origin": [grid.origin.x, grid.origin.y, grid.origin.yaw],
                "cell": grid.resolution * factor as f64,
                "coarse": factor > 1,
                "size": [width, cells.len() / width],
                "runs": runs,
            });
        }
        factor *= 2;
    }
}

/// The weightiest kind in each square of `factor` cells a side.
fn pooled(grid: &Costmap, factor: usize) -> Vec<u8> {
    let kind = |&cell: &i8| match cell {
        ..0 => UNKNOWN,
        Costmap::LETHAL.. => OCCUPIED,
        _ => FREE,
    };
    if factor == 1 {
        return grid.cells.iter().map(kind).collect();
    }
    let width = grid.width.div_ceil(factor);
    let mut pooled = vec![FREE; width * grid.height.div_ceil(factor)];
    for (row, cells) in grid.cells.chunks(grid.width).enumerate() {
        for (square, cells) in pooled[row / factor * width..].iter_mut().zip(cells.chunks(factor)) {
            *square = cells.iter().map(kind).fold(*square, u8::max);
        }
    }
    pooled
}
