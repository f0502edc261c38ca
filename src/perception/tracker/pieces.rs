//! Cuts a scan or a costmap into connected pieces.

use std::ops::Range;

use crate::geometry::Point;
use crate::perception::scan::Scan;
use crate::world::{Cells, Costmap};

/// A piece that is longer than the first, m, is bulky: a vehicle or a wall. One longer than the second is a wall.
pub(super) const BULKY: f64 = 1.2;
const LONGEST: f64 = 5.0;
/// Hits that follow each other are one piece if they are within this distance, m, and the spread of two beams.
const GAP: f64 = 0.1;
/// Farther hits are not tracked, m. Legs there fall between the beams, and nobody from there arrives soon.
const FARTHEST: f64 = 12.0;
/// Farther cells are not tracked, m, so that a large costmap costs little more than a usual one.
const FARTHEST_CELL: f64 = 6.0;
/// A lone hit where two beams would meet something of this width, m, is dust, or a beam that an edge has split.
const THINNEST: f64 = 0.08;
/// A laser sees legs, and the body above them is at least this wide each way, m.
pub(super) const LEAST_RADIUS: f64 = 0.25;
/// A wall is sampled at every so many hits or runs of cells.
pub(super) const WALL_STRIDE: usize = 4;

#[derive(Clone, Debug)]
pub(super) struct Piece {
    /// Among the view's points.
    pub points: Range<usize>,
    pub centre: Point,
    pub width: f64,
    /// Whether it is too slight to follow by itself.
    pub is_stray: bool,
}

impl Piece {
    pub fn is_bulky(&self) -> bool {
        self.width > BULKY
    }
}

/// The runs of cells of one island.
#[derive(Clone, Copy, Debug, Default)]
struct Patch {
    /// Where its next point goes among the view's, and how many it has.
    next: usize,
    points: usize,
    sum: Point,
    cells: f64,
}

#[derive(Debug, Default)]
pub(super) struct Pieces {
    /// A scan's hits, or the ends of a costmap's runs.
    pub points: Vec<Point>,
    /// How far what a point stands for reaches beyond it, m.
    pub point_radius: f64,
    /// Those that can be followed.
    pub followed: Vec<Piece>,
    /// Some of the points of the walls.
    pub walls: Vec<Point>,
    cells: Cells,
    /// For each run of cells, the island that it is the first of, if any.
    patches: Vec<Patch>,
    /// The part of a large costmap that is looked at.
    part: Option<Costmap>,
}

impl Pieces {
    fn clear(&mut self, point_radius: f64) {
        self.points.clear();
        self.followed.clear();
        self.walls.clear();
        self.point_radius = point_radius;
    }

    pub fn cut_scan(&mut self, scan: &Scan) {
        self.clear(0.0);
        let spread = 2.0 * scan.fan.spacing();
        for hits in scan.hits.chunk_by(|a, b| (a.point - b.point).norm_squared() < (GAP + a.range * spread).powi(2)) {
            let first = self.points.len();
            self.points.extend(hits.iter().map(|hit| hit.point));
            if let Some(piece) = self.close(first..self.points.len(), hits[0].range < FARTHEST) {
                piece.is_stray = hits.len() == 1 && hits[0].range * spread < THINNEST;
                // The outermost beams graze a round thing, or a pair of legs, on both sides of its centre.
                piece.centre = hits[0].point.lerp(&hits[hits.len() - 1].point, 0.5);
            }
        }
    }

    /// Cuts what lies round a `robot`.
    pub fn cut_costmap(&mut self, grid: &Costmap, robot: Point) {
        self.clear(grid.resolution / 2.0);
        let (window, mut grid) = (grid.window(robot, FARTHEST_CELL), grid);
        if window != grid.all() {
            let part = self.part.get_or_insert_with(|| Costmap { cells: Vec::new(), ..*grid });
            part.copy_from(grid, &window);
            grid = part;
        }
        self.cells.rebuild(grid, false, &[]);
        let mut patches = std::mem::take(&mut self.patches);
        patches.clear();
        for (island, ..) in self.cells.runs() {
            patches.push(Patch::default());
            patches[island].points += 2;
        }
        let count = patches.iter_mut().fold(0, |next, patch| {
            patch.next = next;
            next + patch.points
        });
        self.points.resize(count, Point::zeros());
        let Cells { frame, resolution, .. } = self.cells;
        for (island, row, columns) in self.cells.runs() {
            let place = |column| frame.to_world(Point::new(f64::from(column) + 0.5, row as f64 + 0.5) * resolution);
            let (patch, ends) = (&mut patches[island], [columns.start, columns.end - 1].map(place));
            self.points[patch.next..][..2].copy_from_slice(&ends);
            patch.sum += ends[0].lerp(&ends[1], 0.5) * columns.len() as f64;
            (patch.next, patch.cells) = (patch.next + 2, patch.cells + columns.len() as f64);
        }
        for patch in patches.iter().filter(|patch| patch.points > 0) {
            if let Some(piece) = self.close(patch.next - patch.points..patch.next, true) {
                piece.centre = patch.sum / patch.cells;
            }
        }
        for piece in self.followed.iter_mut().filter(|piece| !piece.is_bulky()) {
            piece.centre = uncut_centre(&self.cells, &self.points[piece.points.clone()], piece.centre);
        }
        self.patches = patches;
    }

    /// Makes a piece of this `range` of the points, and returns it if it is no wall and `can_be_followed`.
    fn close(&mut self, range: Range<usize>, can_be_followed: bool) -> Option<&mut Piece> {
        let points = &self.points[range.clone()];
        let centre = points.iter().sum::<Point>() / points.len() as f64;
        let width = 2.0 * points.iter().map(|point| (point - centre).norm_squared()).fold(0.0, f64::max).sqrt();
        if width > LONGEST || (width > BULKY && !can_be_followed) {
            self.walls.extend(points.iter().step_by(WALL_STRIDE));
        }
        if width > LONGEST || !can_be_followed {
            return None;
        }
        self.followed.push(Piece { points: range, centre, width, is_stray: false });
        self.followed.last_mut()
    }
}

/// The `centroid` of a piece, or a place just behind its inner end where the grid's edge cuts it. The centroid of what
/// comes into a rolling costmap would seem to stand still.
fn uncut_centre(grid: &Cells, points: &[Point], centroid: Point) -> Point {
    let (frame, size) = (grid.frame, Point::from(grid.size.map(|cells| cells as f64 * grid.resolution)));
    let places = points.iter().map(|&point| frame.to_local(point));
    let (low, high) = places.fold((size, Point::zeros()), |(low, high), at| (at.inf(&low), at.sup(&high)));
    let mut centre = frame.to_local(centroid);
    for axis in 0..2 {
        if low[axis] < grid.resolution {
            centre[axis] = high[axis] - LEAST_RADIUS;
        } else if high[axis] > size[axis] - grid.resolution {
            centre[axis] = low[axis] + LEAST_RADIUS;
        }
    }
    frame.to_world(centre)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_comes_in_over_the_edge_of_a_costmap_moves_at_its_own_speed() {
        for way in [Point::x(), -Point::y()] {
            let centres = [4.2, 3.9].map(|distance| {
                let (mut pieces, centre) = (Pieces::default(), way * distance);
                pieces.cut_costmap(&Costmap::drawn(|x, y| (Point::new(x, y) - centre).norm() < 0.4), Point::zeros());
                pieces.followed[0].centre
            });
            assert!((centres[0] - centres[1] - way * 0.3).norm() < 0.01, "{centres:?}");
        }
    }
}
