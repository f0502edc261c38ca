//! The exact distance to the nearest marked cell, by branch and bound over ever larger blocks.

use super::Grid;
use crate::geometry::Point;
use crate::tools::sim::contact::{Outline, Rect};

/// For each block of 1, 2, 4, … cells a side, whether it holds a marked cell.
#[derive(Clone, Debug)]
pub(in crate::tools::sim) struct Pyramid {
    /// From the cells up to one block for all.
    levels: Vec<Level>,
}

#[derive(Clone, Debug)]
struct Level {
    side: f64,
    width: usize,
    height: usize,
    marked: Vec<bool>,
}

impl Level {
    fn coarser(&self) -> Self {
        let (width, height) = (self.width.div_ceil(2), self.height.div_ceil(2));
        let mut marked = vec![false; width * height];
        for (row, cells) in self.marked.chunks_exact(self.width).enumerate() {
            for (block, pair) in marked[row / 2 * width..].iter_mut().zip(cells.chunks(2)) {
                *block |= pair[0] | pair[pair.len() - 1];
            }
        }
        Self { side: 2.0 * self.side, width, height, marked }
    }

    fn marked_square(&self, column: usize, row: usize) -> Option<Rect> {
        let low = Point::new(column as f64 * self.side, row as f64 * self.side);
        let is_marked = column < self.width && row < self.height && self.marked[row * self.width + column];
        is_marked.then(|| Rect { low, high: Point::new(low.x + self.side, low.y + self.side) })
    }
}

impl Pyramid {
    pub fn new(grid: &Grid, is_marked: impl Fn(i8) -> bool) -> Self {
        let marked = grid.cells.iter().map(|&cell| is_marked(cell)).collect();
        let cells = Level { side: grid.resolution, width: grid.width, height: grid.height, marked };
        let coarser = |level: &Level| (level.marked.len() > 1).then(|| level.coarser());
        Self { levels: std::iter::successors(Some(cells), coarser).collect() }
    }

    /// The distance from an outline in the grid's local frame to the nearest marked square, or `at_most` if that is less.
    pub fn distance(&self, local: &Outline, at_most: f64) -> f64 {
        self.descend(self.levels.len() - 1, [0, 0], local, at_most)
    }

    /// Looks into the two by two blocks of `level` from `first` on, the nearest first.
    fn descend(&self, level: usize, first: [usize; 2], local: &Outline, mut least: f64) -> f64 {
        let mut blocks = [[0, 0], [1, 0], [0, 1], [1, 1]].map(|[right, up]| {
            let (column, row) = (first[0] + right, first[1] + up);
            let square = self.levels[level].marked_square(column, row);
            (square.map_or(f64::INFINITY, |square| local.least_distance_to_rect(&square)), column, row)
        });
        blocks.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        for (bound, column, row) in blocks {
            if bound >= least {
                break;
            } else if level > 0 {
                least = self.descend(level - 1, [2 * column, 2 * row], local, least);
            } else if let Some(square) = self.levels[0].marked_square(column, row) {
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
    use crate::tools::sim::map::OCCUPIED;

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
            let found = Pyramid::new(&grid, |cell| cell == OCCUPIED).distance(&outline, 5.0);
            assert!((found - distances.fold(5.0, f64::min)).abs() < 1e-12);
        }
    }
}
