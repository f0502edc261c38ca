//! The exact distance to the nearest marked cell, by branch and bound over ever larger blocks.

use std::sync::Arc;

use super::grid::{Grid, OCCUPIED, UNKNOWN};
use crate::geometry::Point;
use crate::tools::sim::contact::{Outline, Rect};

/// For each block of 1, 2, 4, … cells a side, whether it holds a marked cell.
#[derive(Clone, Debug, PartialEq)]
pub(in crate::tools::sim) struct Pyramid {
    grid: Arc<Grid>,
    marks_unknown: bool,
    /// From blocks of 2 cells a side up to one block for all. The grid itself is level 0.
    blocks: Arc<[Level]>,
}

#[derive(Debug, PartialEq)]
struct Level {
    width: usize,
    marked: Vec<bool>,
}

impl Level {
    /// The level above `items`, which come in rows of `width`.
    fn above<T: Copy>(items: &[T], width: usize, is_marked: impl Fn(T) -> bool) -> Self {
        let blocks = width.div_ceil(2);
        let mut marked = vec![false; blocks * (items.len() / width).div_ceil(2)];
        for (row, items) in items.chunks_exact(width).enumerate() {
            for (block, pair) in marked[row / 2 * blocks..].iter_mut().zip(items.chunks(2)) {
                *block |= is_marked(pair[0]) | is_marked(pair[pair.len() - 1]);
            }
        }
        Self { width: blocks, marked }
    }
}

impl Pyramid {
    /// Marks the occupied cells, and the unknown ones if `marks_unknown`.
    pub fn new(grid: &Arc<Grid>, marks_unknown: bool) -> Self {
        let bare = Self { grid: grid.clone(), marks_unknown, blocks: Arc::default() };
        let first = Level::above(&grid.cells, grid.width, |cell| bare.marks(cell));
        let coarser =
            |level: &Level| (level.marked.len() > 1).then(|| Level::above(&level.marked, level.width, |it| it));
        Self { blocks: std::iter::successors(Some(first), coarser).collect(), ..bare }
    }

    pub fn grid(&self) -> &Arc<Grid> {
        &self.grid
    }

    pub fn marks(&self, cell: i8) -> bool {
        (cell == OCCUPIED) | (self.marks_unknown & (cell == UNKNOWN))
    }

    fn marked_square(&self, level: usize, column: usize, row: usize) -> Option<Rect> {
        let index = |width: usize| (column < width).then_some(row * width + column);
        let is_marked = match level.checked_sub(1).map(|above| &self.blocks[above]) {
            None => self.marks(*self.grid.cells.get(index(self.grid.width)?)?),
            Some(blocks) => *blocks.marked.get(index(blocks.width)?)?,
        };
        let side = self.grid.resolution * f64::from(1u32 << level);
        let low = Point::new(column as f64 * side, row as f64 * side);
        is_marked.then(|| Rect { low, high: low.add_scalar(side) })
    }

    /// The distance from an outline in the grid's local frame to the nearest marked square, or `at_most` if that is less.
    pub fn distance(&self, local: &Outline, at_most: f64) -> f64 {
        self.descend(self.blocks.len(), [0, 0], local, at_most)
    }

    /// Looks into the two by two blocks of `level` from `first` on, the nearest first.
    fn descend(&self, level: usize, first: [usize; 2], local: &Outline, mut least: f64) -> f64 {
        let mut blocks = [[0, 0], [1, 0], [0, 1], [1, 1]].map(|[right, up]| {
            let (column, row) = (first[0] + right, first[1] + up);
            let square = self.marked_square(level, column, row);
            (square.map_or(f64::INFINITY, |square| local.least_distance_to_rect(&square)), column, row)
        });
        blocks.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        for (bound, column, row) in blocks {
            if bound >= least {
                break;
            } else if level > 0 {
                least = self.descend(level - 1, [2 * column, 2 * row], local, least);
            } else if let Some(square) = self.marked_square(0, column, row) {
                least = least.min(local.distance_to_rect(&square));
            }
        }
        least
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Pose;

    #[test]
    fn it_agrees_with_trying_every_cell() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..200 {
            let mut grid = Grid::new(Pose::default(), 0.1, random.usize(1..40), random.usize(1..40)).unwrap();
            grid.cells.fill_with(|| if random.f64() < 0.02 { OCCUPIED } else { 0 });
            let centre = Point::new(random.f64(), random.f64()) * 6.0;
            let count = random.usize(1..6);
            let outline = Outline::new((0..count).map(|_| centre - Point::new(random.f64(), random.f64())), 0.1);
            let occupied = (0..grid.cells.len()).filter(|&i| grid.cells[i] == OCCUPIED);
            let distances = occupied.map(|i| outline.distance_to_rect(&grid.square(i % grid.width, i / grid.width)));
            let found = Pyramid::new(&Arc::new(grid.clone()), false).distance(&outline, 5.0);
            assert!((found - distances.fold(5.0, f64::min)).abs() < 1e-12);
        }
    }
}
