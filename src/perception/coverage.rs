//! Where the beams have been, and how long ago.

use super::beams::Reading;
use super::scan::Scan;
use crate::geometry::{Point, Pose, Shape};
use crate::world::{Costmap, Sight};

pub(super) const UNKNOWN: i8 = -1;

/// An upright grid that follows the robot in whole cells.
#[derive(Debug)]
pub(crate) struct Coverage {
    /// The ticks since a beam or the robot was in each cell. It is unknown if none has been.
    pub grid: Costmap,
    /// The tick of the latest scan.
    tick: Option<f64>,
}

impl Coverage {
    pub fn new(width: f64, height: f64, resolution: f64) -> Self {
        let [width, height] = [width, height].map(|side| ((side / resolution).round() as usize).max(1));
        let cells = vec![UNKNOWN; width * height];
        Self { grid: Costmap { origin: Pose::default(), resolution, width, height, cells }, tick: None }
    }

    /// `point` in cells from the grid's corner.
    pub(super) fn in_cells(&self, point: Point) -> Point {
        (point - self.grid.origin.position()) / self.grid.resolution
    }

    pub(super) fn centre_of(&self, column: usize, row: usize) -> Point {
        self.grid.origin.position() + Point::new(column as f64 + 0.5, row as f64 + 0.5) * self.grid.resolution
    }

    /// Moves to a robot of outline `body`. No beam reaches under it, but nothing else can be there.
    pub fn follow(&mut self, robot: &Pose, body: &Shape) {
        self.centre_on(robot.position());
        let ([columns, rows], frame) = (self.grid.window(robot.position(), body.outer_radius()), robot.frame());
        let is_under = |point: Point| body.least_distance(point) <= 0.0 && body.distance(point) <= 0.0;
        for (row, column) in rows.flat_map(|row| columns.clone().map(move |column| (row, column))) {
            let at = row * self.grid.width + column;
            if self.grid.cells[at] != 0 && is_under(frame.to_local(self.centre_of(column, row))) {
                self.grid.cells[at] = 0;
            }
        }
    }

    fn centre_on(&mut self, robot: Point) {
        let Costmap { resolution, width, height, .. } = self.grid;
        let corner = (robot / resolution - Point::new(width as f64, height as f64) / 2.0).map(f64::round) * resolution;
        let shift = self.in_cells(corner).map(|cells| cells.round() as isize);
        self.grid.origin = Pose::at(corner, 0.0);
        if shift.x == 0 && shift.y == 0 {
            return;
        }
        let old = std::mem::replace(&mut self.grid.cells, vec![UNKNOWN; width * height]);
        let kept = width.saturating_sub(shift.x.unsigned_abs());
        let (from, to) = if shift.x > 0 { (width - kept, 0) } else { (0, width - kept) };
        for (row, cells) in self.grid.cells.chunks_exact_mut(width).enumerate() {
            if let Some(old_row) = row.checked_add_signed(shift.y).filter(|&old_row| old_row < height) {
                cells[to..][..kept].copy_from_slice(&old[old_row * width + from..][..kept]);
            }
        }
    }

    /// Notes the cells that the beams have crossed as seen, up to the range `farthest`. A beam counts if it says
    /// `least` or more.
    pub fn look(&mut self, scan: &Scan, farthest: f64, least: Reading) {
        let Costmap { resolution, width, height, .. } = self.grid;
        let tick = (scan.time / Sight::TICK).floor();
        let ticks = (tick - *self.tick.get_or_insert(tick)) as i8;
        if ticks > 0 {
            self.tick = Some(tick);
            self.grid.cells.iter_mut().for_each(|age| *age = if *age < 0 { *age } else { age.saturating_add(ticks) });
        }
        // The rays are a cell apart at the window's side.
        for (eye, direction, length) in scan.crossed(2.0 / width.max(height) as f64, least) {
            let start = self.in_cells(eye);
            let (mut first, mut end) = (0.0_f64, (length.min(farthest) / resolution).min((width + height) as f64));
            for (axis, cells) in [width, height].into_iter().enumerate() {
                let [a, b] = [0.0, cells as f64].map(|edge| (edge - start[axis]) / direction[axis]);
                (first, end) = (first.max(a.min(b)), end.min(a.max(b)));
            }
            // In fixed point, with 32 bits for the fraction of a cell.
            let fixed = |point: Point| [point.x, point.y].map(|cells| (cells * (1_u64 << 32) as f64) as i64);
            let ([mut x, mut y], [dx, dy]) = (fixed(start + direction * first), fixed(direction));
            for _ in 0..(end - first).ceil() as u32 {
                let [column, row] = [x, y].map(|place| (place >> 32) as usize);
                if column < width && row < height {
                    self.grid.cells[row * width + column] = 0;
                }
                (x, y) = (x.wrapping_add(dx), y.wrapping_add(dy));
            }
        }
    }
}
