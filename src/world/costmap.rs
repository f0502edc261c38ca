//! The local costmap, as it arrives.

use std::ops::Range;

use crate::error::{InputError, in_range, require};
use crate::geometry::{Point, Pose};
use crate::params::table::costmap;

/// An occupancy grid with the values of `nav_msgs/OccupancyGrid`.
///
/// 100 is an obstacle and negative values are unknown. Costs from 1 to 99 are no obstacle, but the robot avoids them.
#[derive(Clone, Debug, PartialEq)]
pub struct Costmap {
    pub(crate) origin: Pose,
    pub(crate) resolution: f64,
    pub(crate) width: usize,
    pub(crate) height: usize,
    pub(crate) cells: Vec<i8>,
}

impl Costmap {
    pub(crate) const LETHAL: i8 = 100;
    pub(crate) const MOST_CELLS: usize = costmap::MOST_CELLS;
    pub(crate) const LONGEST_SIDE: usize = costmap::LONGEST_SIDE;

    /// A grid of `width` × `height` cells, row by row from the corner at `origin`, which may be rotated.
    ///
    /// # Errors
    /// If a number is not finite or out of range, or `cells` does not fit the size.
    pub fn new(origin: Pose, resolution: f64, width: usize, height: usize, cells: Vec<i8>) -> Result<Self, InputError> {
        Self::check_size(resolution, width, height)?;
        require(in_range(&[origin.x, origin.y, origin.yaw]), || "the grid's origin is not a usable pose".into())?;
        require(cells.len() == width * height, || {
            format!("a {width} x {height} grid has {} cells of data", cells.len())
        })?;
        Ok(Self { origin, resolution, width, height, cells })
    }

    /// Whether a grid of this size would be taken, for callers that are about to allocate one.
    pub(crate) fn check_size(resolution: f64, width: usize, height: usize) -> Result<(), InputError> {
        require((0.001..=10.0).contains(&resolution), || {
            format!("the grid's resolution is {resolution} m, but must be from 0.001 to 10")
        })?;
        require(width > 0 && height > 0, || format!("the grid is empty ({width} x {height})"))?;
        require(width.max(height) <= Self::LONGEST_SIDE && width * height <= Self::MOST_CELLS, || {
            let (side, cells) = (Self::LONGEST_SIDE, Self::MOST_CELLS);
            format!("a {width} x {height} grid is over the limit of {cells} cells, or {side} a side")
        })
    }

    /// All its columns and rows.
    pub(crate) fn all(&self) -> [Range<usize>; 2] {
        [0..self.width, 0..self.height]
    }

    /// The columns and rows within `radius` of `centre`, or of the grid's nearest point to that.
    pub(crate) fn window(&self, centre: Point, radius: f64) -> [Range<usize>; 2] {
        let (centre, radius) = (self.origin.frame().to_local(centre) / self.resolution, radius / self.resolution);
        [(centre.x, self.width), (centre.y, self.height)].map(|(centre, cells)| {
            let centre = centre.clamp(0.0, (cells - 1) as f64);
            (centre - radius) as usize..((centre + radius + 1.0) as usize).min(cells)
        })
    }

    /// Becomes a copy of these columns and rows of `other`, in the memory that it has.
    pub(crate) fn copy_from(&mut self, other: &Self, [columns, rows]: &[Range<usize>; 2]) {
        self.cells.clear();
        rows.clone().for_each(|row| self.cells.extend(&other.cells[row * other.width..][columns.clone()]));
        let corner = Point::new(columns.start as f64, rows.start as f64) * other.resolution;
        self.origin = Pose::at(other.origin.frame().to_world(corner), other.origin.yaw);
        (self.resolution, self.width, self.height) = (other.resolution, columns.len(), rows.len());
    }

    /// Overwrites the `width` × `height` cells from column `x` and row `y`, as `map_msgs/OccupancyGridUpdate` does.
    pub(crate) fn update(
        &mut self,
        x: usize,
        y: usize,
        width: usize,
        height: usize,
        cells: &[i8],
    ) -> Result<(), InputError> {
        require(x.saturating_add(width) <= self.width && y.saturating_add(height) <= self.height, || {
            format!("a {width} x {height} update at ({x}, {y}) lies outside the {} x {} grid", self.width, self.height)
        })?;
        require(cells.len() == width * height, || {
            format!("a {width} x {height} update has {} cells of data", cells.len())
        })?;
        for (row, new) in cells.chunks_exact(width.max(1)).enumerate() {
            self.cells[(y + row) * self.width + x..][..width].copy_from_slice(new);
        }
        Ok(())
    }
}

impl Costmap {
    /// 8 m square about the origin in 5 cm cells, occupied where `occupied` holds for a cell's centre.
    #[cfg(any(feature = "tools", test))]
    pub(crate) fn drawn(occupied: impl Fn(f64, f64) -> bool) -> Self {
        let centre = |cell: i32| f64::from(cell) * 0.05 - 3.975;
        let cells = (0..160 * 160).map(|i| Self::LETHAL * i8::from(occupied(centre(i % 160), centre(i / 160))));
        Self { origin: Pose::new(-4.0, -4.0, 0.0), resolution: 0.05, width: 160, height: 160, cells: cells.collect() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn grids_that_make_no_sense_are_refused() {
        let grid = |resolution, width, cells| Costmap::new(Pose::default(), resolution, width, 2, vec![0; cells]);
        assert!(grid(0.05, 2, 4).is_ok());
        for refused in
            [grid(0.0, 2, 4), grid(f64::NAN, 2, 4), grid(0.05, 2, 3), grid(0.05, 0, 0), grid(0.05, usize::MAX, 4)]
        {
            assert!(refused.is_err());
        }
    }

    #[test]
    fn an_update_changes_its_rectangle_or_nothing() {
        let mut grid = Costmap::new(Pose::default(), 0.05, 3, 2, vec![0; 6]).unwrap();
        assert!(grid.update(2, 0, 2, 1, &[9, 9]).is_err());
        grid.update(1, 1, 2, 1, &[7, 8]).unwrap();
        assert_eq!(grid.cells, [0, 0, 0, 0, 7, 8]);
    }
}
