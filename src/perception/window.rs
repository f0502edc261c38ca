//! What the lasers have shown of the space round the robot: occupied, free or unseen.
//!
//! An occupied cell remembers the very point that was hit, and is freed when beams pass through that point. How many
//! scans that takes depends on how good the evidence is, so that noise goes at once and a dark obstacle stays.

use super::scan::{Passage, Scan};
use crate::geometry::{Point, Pose, Shape};
use crate::world::Costmap;

const UNKNOWN: i8 = -1;
/// Lasers that are mounted within this height of each other see the same things, m. Otherwise one may look over what
/// the other has hit.
const SAME_HEIGHT: f64 = 0.05;
/// A hit within this many cells of an old one is the same surface, measured anew.
const SAME_SURFACE: usize = 2;
/// With no echo at all, a cell is freed after this many scans in a row and this long, s.
const NO_ECHO_SCANS: u8 = 3;
const NO_ECHO_TIME: f64 = 0.5;

/// An occupied cell.
#[derive(Clone, Copy, Debug)]
struct Mark {
    point: Point,
    /// That of the laser.
    height: f64,
    /// The track that the hit belonged to, or zero.
    track: u64,
    /// How many scans in a row have looked through it, and when the first did.
    misses: u8,
    missed_since: f64,
}

/// An upright grid that follows the robot in whole cells.
#[derive(Debug)]
pub(crate) struct Window {
    /// Zero where a beam or the robot has been, and unknown elsewhere.
    sight: Costmap,
    marks: Vec<Mark>,
    /// Kept for its memory.
    spare: Vec<Mark>,
    /// While a scan is drawn, whether it has hit each cell.
    hit: Vec<bool>,
}

/// Makes the free cells of the upright `grid` unknown if they are farther than `range` from `eye`.
pub(crate) fn doubt_beyond(grid: &mut Costmap, eye: Point, range: f64) {
    let (eye, range) = ((eye - grid.origin.position()) / grid.resolution, range / grid.resolution);
    for (row, cells) in grid.cells.chunks_exact_mut(grid.width).enumerate() {
        let half = (range.powi(2) - (row as f64 + 0.5 - eye.y).powi(2)).max(0.0).sqrt();
        let [first, end] = [eye.x - half, eye.x + half].map(|edge| (edge.round() as usize).min(cells.len()));
        let (near, after) = cells.split_at_mut(end);
        near[..first].iter_mut().chain(after).filter(|cell| **cell == 0).for_each(|cell| *cell = UNKNOWN);
    }
}

impl Window {
    pub fn new(width: f64, height: f64, resolution: f64) -> Self {
        let [width, height] = [width, height].map(|side| ((side / resolution).round() as usize).max(1));
        let cells = vec![UNKNOWN; width * height];
        let sight = Costmap { origin: Pose::default(), resolution, width, height, cells };
        Self { sight, marks: Vec::new(), spare: Vec::new(), hit: vec![false; width * height] }
    }

    /// The occupied cells. All others are free in it, seen or not.
    pub fn grid(&self) -> Costmap {
        self.marked(Costmap { cells: vec![0; self.hit.len()], ..self.sight })
    }

    /// The same, with the cells that no beam has reached as unknown.
    pub fn sight(&self) -> Costmap {
        self.marked(self.sight.clone())
    }

    fn marked(&self, mut grid: Costmap) -> Costmap {
        self.marks.iter().filter_map(|mark| self.index(mark.point)).for_each(|at| grid.cells[at] = Costmap::LETHAL);
        grid
    }

    /// `point` in cells from the grid's corner.
    fn in_cells(&self, point: Point) -> Point {
        (point - self.sight.origin.position()) / self.sight.resolution
    }

    fn index(&self, point: Point) -> Option<usize> {
        self.index_in_cells(self.in_cells(point))
    }

    #[inline]
    fn index_in_cells(&self, at: Point) -> Option<usize> {
        let Costmap { width, height, .. } = self.sight;
        let inside = at.x >= 0.0 && at.y >= 0.0 && at.x < width as f64 && at.y < height as f64;
        inside.then(|| at.y as u32 as usize * width + at.x as u32 as usize)
    }

    /// Moves the window to a robot of outline `body`. No beam reaches under it, but nothing else can be there.
    pub fn follow(&mut self, robot: &Pose, body: &Shape) {
        self.centre_on(robot.position());
        let Costmap { origin, resolution, width, height, .. } = self.sight;
        let (centre, reach, frame) = (self.in_cells(robot.position()), body.outer_radius() / resolution, robot.frame());
        let depth = |column: usize, row: usize| {
            let middle = origin.position() + Point::new(column as f64 + 0.5, row as f64 + 0.5) * resolution;
            -body.distance(frame.to_local(middle))
        };
        let span = |centre: f64, cells: usize| (centre - reach) as usize..((centre + reach + 1.0) as usize).min(cells);
        for (row, column) in span(centre.y, height).flat_map(|row| span(centre.x, width).map(move |at| (row, at))) {
            let cell = &mut self.sight.cells[row * width + column];
            if *cell != 0 && depth(column, row) >= 0.0 {
                *cell = 0;
            }
        }
        let mut marks = std::mem::take(&mut self.marks);
        marks.retain(|mark| {
            let is_near = (mark.point - frame.origin).norm_squared() < body.outer_radius().powi(2);
            self.index(mark.point).is_some_and(|at| !is_near || depth(at % width, at / width) <= resolution)
        });
        self.marks = marks;
    }

    fn centre_on(&mut self, robot: Point) {
        let Costmap { resolution, width, height, .. } = self.sight;
        let corner = (robot / resolution - Point::new(width as f64, height as f64) / 2.0).map(f64::round) * resolution;
        let shift = self.in_cells(corner).map(|cells| cells.round() as isize);
        self.sight.origin = Pose::at(corner, 0.0);
        if shift.x == 0 && shift.y == 0 {
            return;
        }
        let old = std::mem::replace(&mut self.sight.cells, vec![UNKNOWN; width * height]);
        let kept = width.saturating_sub(shift.x.unsigned_abs());
        let (from, to) = if shift.x > 0 { (width - kept, 0) } else { (0, width - kept) };
        for (row, cells) in self.sight.cells.chunks_exact_mut(width).enumerate() {
            if let Some(old_row) = row.checked_add_signed(shift.y).filter(|&old_row| old_row < height) {
                cells[to..][..kept].copy_from_slice(&old[old_row * width + from..][..kept]);
            }
        }
    }

    /// Draws `scan`, whose hits belong to `tracks`, as far as that list goes. The hits of tracks that move are left
    /// out, and so is all that those have drawn before.
    pub fn draw(&mut self, scan: &Scan, tracks: &[u64], moves: impl Fn(u64) -> bool) {
        self.look(scan);
        let mut old = std::mem::replace(&mut self.marks, std::mem::take(&mut self.spare));
        for (hit, &track) in scan.hits.iter().zip(tracks.iter().chain(std::iter::repeat(&0))) {
            if let Some(at) = self.index(hit.point).filter(|&at| !self.hit[at] && !moves(track)) {
                self.hit[at] = true;
                self.marks.push(Mark { point: hit.point, height: scan.height, track, misses: 0, missed_since: 0.0 });
            }
        }
        let new = self.marks.len();
        old.retain_mut(|mark| !moves(mark.track) && self.survives(mark, scan));
        self.marks.append(&mut old);
        self.spare = old;
        for mark in 0..new {
            if let Some(at) = self.index(self.marks[mark].point) {
                self.hit[at] = false;
            }
        }
    }

    /// Whether an old mark is still needed after `scan`.
    fn survives(&self, mark: &mut Mark, scan: &Scan) -> bool {
        let Some(at) = self.index(mark.point) else { return false };
        if (mark.height - scan.height).abs() > SAME_HEIGHT {
            return true;
        } else if self.hit[at] {
            return false;
        }
        let passage = scan.passage(mark.point, 0.0);
        if passage == Passage::Hidden {
            return true;
        }
        if mark.misses == 0 {
            mark.missed_since = scan.time;
        }
        mark.misses = mark.misses.saturating_add(1);
        match (passage == Passage::Echo, self.is_beside_hit(at)) {
            (true, true) => false,
            (true, false) | (false, true) => mark.misses < 2,
            (false, false) => mark.misses < NO_ECHO_SCANS || scan.time - mark.missed_since < NO_ECHO_TIME,
        }
    }

    fn is_beside_hit(&self, at: usize) -> bool {
        let Costmap { width, height, .. } = self.sight;
        let around = |at: usize, cells: usize| at.saturating_sub(SAME_SURFACE)..(at + SAME_SURFACE + 1).min(cells);
        around(at / width, height).any(|row| self.hit[row * width..][around(at % width, width)].contains(&true))
    }

    /// Notes the cells that the beams have crossed as seen.
    fn look(&mut self, scan: &Scan) {
        let Costmap { resolution, width, height, .. } = self.sight;
        // The rays are a cell apart at the window's side.
        for (eye, direction, length) in scan.crossed(2.0 / width.max(height) as f64) {
            let (start, mut was_inside) = (self.in_cells(eye), false);
            for step in 0..((length / resolution) as u32 + 1).min((width + height) as u32) {
                match self.index_in_cells(start + direction * f64::from(step)) {
                    Some(at) => (self.sight.cells[at], was_inside) = (0, true),
                    None if was_inside => break,
                    None => {}
                }
            }
        }
    }
}
