//! Cuts a scan or a costmap into connected pieces.

use std::ops::Range;

use crate::geometry::Point;
use crate::perception::scan::Scan;
use crate::world::Costmap;

/// A piece that is longer than this, m, is taken for a wall.
const LONGEST: f64 = 1.2;
/// Hits that follow each other are one piece if they are within this distance, m, and the spread of two beams.
const GAP: f64 = 0.1;
/// Farther hits are not tracked, m. Legs there fall between the beams, and nobody from there arrives soon.
const FARTHEST: f64 = 12.0;
/// A lone hit where two beams would meet something of this width, m, is dust, or a beam that an edge has split.
const THINNEST: f64 = 0.08;
/// A wall is sampled at every so many hits or runs of cells.
const WALL_STRIDE: usize = 4;

#[derive(Clone, Debug)]
pub(super) struct Piece {
    /// Among the view's points.
    pub points: Range<usize>,
    pub centre: Point,
    pub width: f64,
    /// Whether it is too slight to follow by itself.
    pub is_stray: bool,
}

/// A run of occupied cells along a row.
#[derive(Clone, Debug)]
struct Run {
    row: usize,
    columns: Range<usize>,
    /// An earlier run of the same patch, or itself.
    parent: usize,
}

#[derive(Debug, Default)]
pub(super) struct Pieces {
    /// A scan's hits, or the ends of a costmap's runs.
    pub points: Vec<Point>,
    /// How far what a point stands for reaches beyond it.
    pub grain: f64,
    pub small: Vec<Piece>,
    /// Some of the points of the pieces that are not small.
    pub walls: Vec<Point>,
    runs: Vec<Run>,
}

impl Pieces {
    fn clear(&mut self, grain: f64) {
        self.points.clear();
        self.small.clear();
        self.walls.clear();
        self.grain = grain;
    }

    pub fn cut_scan(&mut self, scan: &Scan) {
        self.clear(0.0);
        let spread = 2.0 * scan.spacing();
        for hits in scan.hits.chunk_by(|a, b| (a.point - b.point).norm_squared() < (GAP + a.range * spread).powi(2)) {
            let first = self.points.len();
            self.points.extend(hits.iter().map(|hit| hit.point));
            if let Some(piece) = self.close(first, hits[0].range < FARTHEST) {
                piece.is_stray = hits.len() == 1 && hits[0].range * spread < THINNEST;
                // The outermost beams graze a round thing, or a pair of legs, on both sides of its centre.
                piece.centre = hits[0].point.lerp(&hits[hits.len() - 1].point, 0.5);
            }
        }
    }

    pub fn cut_costmap(&mut self, grid: &Costmap) {
        self.clear(grid.resolution / 2.0);
        let mut runs = std::mem::take(&mut self.runs);
        find_patches(grid, &mut runs);
        let frame = grid.origin.frame();
        for patch in runs.chunk_by(|a, b| a.parent == b.parent) {
            let (first, mut sum, mut cells) = (self.points.len(), Point::zeros(), 0.0);
            for Run { row, columns, .. } in patch {
                let place =
                    |column| frame.to_world(Point::new(column as f64 + 0.5, *row as f64 + 0.5) * grid.resolution);
                let ends = [columns.start, columns.end - 1].map(place);
                self.points.extend(ends);
                sum += ends[0].lerp(&ends[1], 0.5) * columns.len() as f64;
                cells += columns.len() as f64;
            }
            // What the window's edge cuts off changes its shape as the window rolls.
            let is_inside = |run: &Run| {
                run.row > 0 && run.row + 1 < grid.height && run.columns.start > 0 && run.columns.end < grid.width
            };
            if let Some(piece) = self.close(first, patch.iter().all(is_inside)) {
                piece.centre = sum / cells;
            }
        }
        self.runs = runs;
    }

    /// Ends the piece that began at the point `first`, and returns it if it is small and `can_be_followed`.
    fn close(&mut self, first: usize, can_be_followed: bool) -> Option<&mut Piece> {
        let points = &self.points[first..];
        let centre = points.iter().sum::<Point>() / points.len() as f64;
        let width = 2.0 * points.iter().map(|point| (point - centre).norm_squared()).fold(0.0, f64::max).sqrt();
        if width > LONGEST {
            self.walls.extend(points.iter().step_by(WALL_STRIDE));
        }
        if width > LONGEST || !can_be_followed {
            return None;
        }
        self.small.push(Piece { points: first..self.points.len(), centre, width, is_stray: false });
        self.small.last_mut()
    }
}

/// Fills `runs` with the occupied cells, patch by patch. The runs of one patch have one parent.
fn find_patches(grid: &Costmap, runs: &mut Vec<Run>) {
    runs.clear();
    let mut below = 0;
    for (row, cells) in grid.cells.chunks_exact(grid.width).enumerate() {
        let (first, mut column) = (runs.len(), 0);
        while let Some(start) = next_occupied(cells, column) {
            column = start + cells[start..].iter().take_while(|&&cell| cell >= Costmap::LETHAL).count();
            let new = runs.len();
            runs.push(Run { row, columns: start..column, parent: new });
            while below < first && runs[below].columns.end < start {
                below += 1;
            }
            for other in below..first {
                if runs[other].columns.start > column {
                    break;
                }
                let (a, b) = (root(runs, other), root(runs, new));
                runs[a.max(b)].parent = a.min(b);
            }
        }
        below = first;
    }
    for run in 0..runs.len() {
        runs[run].parent = runs[runs[run].parent].parent;
    }
    runs.sort_unstable_by_key(|run| (run.parent, run.row, run.columns.start));
}

/// The first occupied cell at or after `from`. Free ones are skipped a block at a time.
fn next_occupied(cells: &[i8], from: usize) -> Option<usize> {
    const BLOCK: usize = 16;
    let is_free = |block: &&[i8; BLOCK]| block.iter().fold(true, |free, &cell| free & (cell < Costmap::LETHAL));
    let from = from + BLOCK * cells[from..].as_chunks::<BLOCK>().0.iter().take_while(is_free).count();
    cells[from..].iter().position(|&cell| cell >= Costmap::LETHAL).map(|offset| from + offset)
}

fn root(runs: &mut [Run], mut run: usize) -> usize {
    while runs[run].parent != run {
        runs[run].parent = runs[runs[run].parent].parent;
        run = runs[run].parent;
    }
    run
}
