//! A window of obstacles round the robot, drawn from laser scans.

use nalgebra::{Isometry3, Vector3};

use super::msg::LaserScan;
use crate::error::{InputError, require};
use crate::geometry::{Point, Pose, Shape};
use crate::world::Costmap;

pub(super) const MOST_BEAMS: usize = 100_000;
const UNKNOWN: i8 = -1;

pub(super) fn check(scan: &LaserScan) -> Result<(), InputError> {
    let LaserScan { angle_min, angle_increment, range_min, range_max, ranges, .. } = scan;
    require(ranges.len() <= MOST_BEAMS, || format!("it has {} beams, over the limit of {MOST_BEAMS}", ranges.len()))?;
    require(angle_min.is_finite() && angle_increment.is_finite(), || "its angles are not finite".into())?;
    require(*angle_increment != 0.0 || ranges.len() < 2, || "its angle_increment is zero".into())?;
    require(range_min.is_finite() && range_min.max(0.0) < *range_max, || {
        format!("its ranges are said to run from {range_min} to {range_max}")
    })?;
    require(ranges.iter().any(|range| range >= range_min && *range > 0.0), || "it holds no valid range".into())
}

/// An upright grid that follows the robot in whole cells. It remembers an obstacle until a beam passes through it,
/// the robot stands on it or it leaves the window. What is hidden or out of the sensor's sweep counts as free.
#[derive(Debug)]
pub(super) struct Window(Costmap);

/// Makes the free cells of the upright `grid` unknown if they are farther than `range` from `eye`.
pub(super) fn doubt_beyond(grid: &mut Costmap, eye: Point, range: f64) {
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
        Self(Costmap { origin: Pose::default(), resolution, width, height, cells: vec![0; width * height] })
    }

    pub fn grid(&self) -> &Costmap {
        &self.0
    }

    /// `point` in cells from the grid's corner.
    fn in_cells(&self, point: Point) -> Point {
        (point - self.0.origin.position()) / self.0.resolution
    }

    fn cell(&mut self, at: Point) -> Option<&mut i8> {
        let Costmap { width, height, cells, .. } = &mut self.0;
        let inside = at.x >= 0.0 && at.y >= 0.0 && at.x < *width as f64 && at.y < *height as f64;
        inside.then(|| &mut cells[at.y as usize * *width + at.x as usize])
    }

    pub fn centre_on(&mut self, robot: Point) {
        let Costmap { resolution, width, height, .. } = self.0;
        let corner = (robot / resolution - Point::new(width as f64, height as f64) / 2.0).map(f64::round) * resolution;
        let shift = self.in_cells(corner).map(|cells| cells.round() as isize);
        self.0.origin = Pose::at(corner, 0.0);
        if shift.x == 0 && shift.y == 0 {
            return;
        }
        let old = std::mem::replace(&mut self.0.cells, vec![0; width * height]);
        let kept = width.saturating_sub(shift.x.unsigned_abs());
        let (from, to) = if shift.x > 0 { (width - kept, 0) } else { (0, width - kept) };
        for (row, cells) in self.0.cells.chunks_exact_mut(width).enumerate() {
            if let Some(old_row) = row.checked_add_signed(shift.y).filter(|&old_row| old_row < height) {
                cells[to..][..kept].copy_from_slice(&old[old_row * width + from..][..kept]);
            }
        }
    }

    /// Draws a scan that was taken from `sensor` while the robot, of outline `body`, was at `robot`.
    pub fn draw(&mut self, scan: &LaserScan, sensor: &Isometry3<f64>, robot: &Pose, body: &Shape, min_range: f64) {
        self.clear_under(robot, body);
        let (eye, frame) = (sensor.translation.vector.xy(), robot.frame());
        let (nearest, farthest) = (f64::from(scan.range_min).max(min_range).max(1e-3), f64::from(scan.range_max));
        let mut hits = Vec::with_capacity(scan.ranges.len());
        for (beam, range) in scan.ranges.iter().map(|&range| f64::from(range)).enumerate() {
            let (sin, cos) = (f64::from(scan.angle_min) + beam as f64 * f64::from(scan.angle_increment)).sin_cos();
            let direction = (sensor * Vector3::new(cos, sin, 0.0)).xy();
            let start = eye + direction * nearest;
            if range >= nearest {
                self.clear_along(start, direction, range.min(farthest) - nearest);
                // Many drivers give the greatest range for no return.
                hits.extend((range < farthest).then(|| eye + direction * range));
            } else if range == f64::NEG_INFINITY && body.distance(frame.to_local(start)) > 0.0 {
                // Too near to measure (REP 117).
                hits.push(start);
            }
        }
        for hit in hits {
            if let Some(cell) = self.cell(self.in_cells(hit)) {
                *cell = Costmap::LETHAL;
            }
        }
    }

    /// Frees the cells along a beam.
    fn clear_along(&mut self, start: Point, direction: Point, length: f64) {
        let (start, most) = (self.in_cells(start), self.0.width + self.0.height);
        let mut was_inside = false;
        for step in 0..((length / self.0.resolution).ceil() as usize).min(most) {
            match self.cell(start + direction * step as f64) {
                Some(cell) => (*cell, was_inside) = (0, true),
                None if was_inside => break,
                None => {}
            }
        }
    }

    /// Frees the cells under the robot, where no beam reaches.
    fn clear_under(&mut self, robot: &Pose, body: &Shape) {
        let Costmap { origin, resolution, width, height, .. } = self.0;
        let (centre, reach, frame) = (self.in_cells(robot.position()), body.outer_radius() / resolution, robot.frame());
        let span = |centre: f64, cells: usize| (centre - reach) as usize..((centre + reach + 1.0) as usize).min(cells);
        for row in span(centre.y, height) {
            for column in span(centre.x, width) {
                let middle = origin.position() + Point::new(column as f64 + 0.5, row as f64 + 0.5) * resolution;
                let cell = &mut self.0.cells[row * width + column];
                if *cell != 0 && body.distance(frame.to_local(middle)) < -resolution {
                    *cell = 0;
                }
            }
        }
    }
}
