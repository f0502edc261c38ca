//! An occupancy grid, and drawing shapes on it.

use std::ops::Range;

use crate::error::{InputError, require};
use crate::geometry::{Point, Pose};
use crate::tools::sim::contact::{Outline, Rect};
use crate::world::Costmap;

pub(in crate::tools::sim) const FREE: i8 = 0;
pub(in crate::tools::sim) const OCCUPIED: i8 = Costmap::LETHAL;
pub(in crate::tools::sim) const UNKNOWN: i8 = -1;

/// What reaches less far than this share of a cell into it only borders on it.
const BORDER: f64 = 1e-6;

/// So much is shown round the floor of a map, m.
const WALLS: f64 = 1.0;

/// `count` times `value`, or an error where the memory for a large map is not to be had.
pub(in crate::tools::sim) fn filled<T: Clone>(count: usize, value: T) -> Result<Vec<T>, InputError> {
    let mut items = Vec::new();
    let lack = |_| InputError(format!("the map needs a further {} MiB of memory", (count * size_of::<T>()) >> 20));
    items.try_reserve_exact(count).map_err(lack)?;
    items.resize(count, value);
    Ok(items)
}

/// Cells with the values of `nav_msgs/OccupancyGrid`, row by row from `origin`. "Local" is the frame of that origin.
#[derive(Clone, Debug, PartialEq)]
pub(in crate::tools::sim) struct Grid {
    pub origin: Pose,
    pub resolution: f64,
    pub width: usize,
    pub height: usize,
    pub cells: Vec<i8>,
}

/// A rectangle of a grid's cells, which has indices of its own.
#[derive(Clone, Debug, PartialEq)]
pub(in crate::tools::sim) struct Window {
    pub columns: Range<usize>,
    pub rows: Range<usize>,
}

impl Window {
    pub fn index(&self, column: usize, row: usize) -> Option<usize> {
        let is_inside = self.columns.contains(&column) && self.rows.contains(&row);
        is_inside.then(|| (row - self.rows.start) * self.columns.len() + column - self.columns.start)
    }

    /// The column and the row in the grid.
    pub fn cell(&self, index: usize) -> [usize; 2] {
        [self.columns.start + index % self.columns.len(), self.rows.start + index / self.columns.len()]
    }
}

impl Grid {
    pub const MOST_CELLS: usize = 16384 * 16384;

    /// A grid of free cells.
    pub fn new(origin: Pose, resolution: f64, width: usize, height: usize) -> Result<Self, InputError> {
        require((1..=Self::MOST_CELLS).contains(&width.saturating_mul(height)), || {
            format!("the map has {width} x {height} cells, but must have from 1 to {}", Self::MOST_CELLS)
        })?;
        Ok(Self { origin, resolution, width, height, cells: filled(width * height, FREE)? })
    }

    /// The free grid that covers `area`, with the edges of its cells on multiples of `resolution`.
    pub fn covering(area: &Rect, resolution: f64) -> Result<Self, InputError> {
        let (low, high) = ((area.low / resolution).map(f64::floor), (area.high / resolution).map(f64::ceil));
        Self::new(Pose::at(low * resolution, 0.0), resolution, (high.x - low.x) as usize, (high.y - low.y) as usize)
    }

    /// The square of a cell, in the local frame.
    pub fn square(&self, column: usize, row: usize) -> Rect {
        let low = Point::new(column as f64, row as f64) * self.resolution;
        Rect { low, high: low.add_scalar(self.resolution) }
    }

    /// The centre of the cell at `index`, in the local frame.
    pub fn centre(&self, index: usize) -> Point {
        Point::new((index % self.width) as f64 + 0.5, (index / self.width) as f64 + 0.5) * self.resolution
    }

    /// Its corners in the world's frame.
    pub fn corners(&self) -> [Point; 4] {
        let high = Point::new(self.width as f64, self.height as f64) * self.resolution;
        Rect { low: Point::zeros(), high }.corners().map(|corner| self.origin.frame().to_world(corner))
    }

    /// The least window that holds the cells which are `wanted` and `margin` cells round them. With none it is all.
    pub fn window_round(&self, wanted: impl Fn(i8) -> bool, margin: usize) -> Window {
        let (mut low, mut high) = ([usize::MAX; 2], [0; 2]);
        for (row, cells) in self.cells.chunks_exact(self.width).enumerate() {
            let Some(first) = cells.iter().position(|&cell| wanted(cell)) else { continue };
            let last = cells.iter().rposition(|&cell| wanted(cell)).unwrap_or(first);
            (low, high) = ([low[0].min(first), low[1].min(row)], [high[0].max(last), row]);
        }
        let span = |axis: usize, count: usize| match low[axis] {
            usize::MAX => 0..count,
            low => low.saturating_sub(margin)..(high[axis] + 1 + margin).min(count),
        };
        Window { columns: span(0, self.width), rows: span(1, self.height) }
    }

    pub fn rows_in(&self, window: &Window) -> impl DoubleEndedIterator<Item = &[i8]> + ExactSizeIterator {
        window.rows.clone().map(|row| &self.cells[row * self.width..][window.columns.clone()])
    }

    /// The floor and its walls. A mapper often saves far more unknown cells than those, and at times a frame round them.
    fn known_window(&self) -> Window {
        self.window_round(|cell| (FREE..OCCUPIED).contains(&cell), (WALLS / self.resolution).ceil() as usize)
    }

    /// The part of the grid that is worth showing.
    pub fn known_part(&self) -> Self {
        let window = self.known_window();
        Self {
            origin: self.origin.compose(&Pose::at(self.square(window.columns.start, window.rows.start).low, 0.0)),
            resolution: self.resolution,
            width: window.columns.len(),
            height: window.rows.len(),
            cells: self.rows_in(&window).collect::<Vec<_>>().concat(),
        }
    }

    /// The part of the world that [`Self::known_part`] lies in.
    pub fn known_extent(&self) -> Rect {
        let Window { columns, rows } = self.known_window();
        let (low, high) = (self.square(columns.start, rows.start).low, self.square(columns.end, rows.end).low);
        Rect::around(Rect { low, high }.corners().map(|corner| self.origin.frame().to_world(corner)))
    }

    /// The index of the cell that holds a local point.
    pub fn index_at(&self, local: Point) -> Option<usize> {
        let cell = local / self.resolution;
        let inside = (0.0..self.width as f64).contains(&cell.x) && (0.0..self.height as f64).contains(&cell.y);
        inside.then(|| cell.y as usize * self.width + cell.x as usize)
    }

    /// The columns (axis 0) or rows (axis 1) that reach into the stretch between two local coordinates.
    pub fn span(&self, axis: usize, low: f64, high: f64) -> Range<usize> {
        let count = [self.width, self.height][axis];
        let (first, end) = ((low / self.resolution + BORDER).floor(), (high / self.resolution - BORDER).ceil());
        (first as usize).min(count)..(end.max(first + 1.0) as usize).min(count)
    }

    /// The columns and the rows that [`Self::draw`] looks at for an outline in the local frame.
    pub fn cells_under(&self, local: &Outline) -> [Range<usize>; 2] {
        let Rect { low, high } = local.bounds().grown(self.resolution / 2.0);
        [0, 1].map(|axis| self.span(axis, low[axis], high[axis]))
    }

    /// `outline`, which is in the world's frame, in the local one.
    pub fn localise(&self, outline: &Outline) -> Outline {
        let frame = self.origin.frame();
        outline.moved(|point| frame.to_local(point))
    }

    /// Occupies each cell that an outline in the local frame reaches into.
    pub fn draw(&mut self, local: &Outline) {
        self.paint(local, OCCUPIED);
    }

    /// Raises to `value` each cell that an outline in the local frame reaches into. A cost leaves unknown cells unknown.
    ///
    /// A point or a line on the border between cells takes those on its upper and right-hand side.
    pub fn paint(&mut self, local: &Outline, value: i8) {
        let border = BORDER * self.resolution;
        let is_thin = local.vertices().len() < 3 && local.radius() <= border;
        let [columns, rows] = self.cells_under(local);
        for (column, row) in rows.flat_map(|row| columns.clone().map(move |column| (column, row))) {
            let Rect { low, high } = self.square(column, row);
            let inside =
                Rect { low: low.add_scalar(if is_thin { -border } else { border }), high: high.add_scalar(-border) };
            let cell = &mut self.cells[row * self.width + column];
            if (value == OCCUPIED || *cell != UNKNOWN) && local.distance_to_rect(&inside) <= 0.0 {
                *cell = value.max(*cell);
            }
        }
    }

    /// How far a ray in the local frame goes along a unit vector until it enters an occupied cell, if within `range`.
    pub fn cast(&self, from: Point, direction: Point, range: f64) -> Option<f64> {
        let (from, size) = (from / self.resolution, [self.width, self.height]);
        // From here on lengths are in cells. The ray is cut to the grid, and then walked from border to border.
        let (mut along, mut end) = (0.0f64, range / self.resolution);
        for axis in 0..2 {
            let [a, b] = [0.0, size[axis] as f64].map(|edge| (edge - from[axis]) / direction[axis]);
            (along, end) = (along.max(a.min(b)), end.min(a.max(b)));
        }
        let mut cell = [0, 1].map(|axis| ((from[axis] + along * direction[axis]) as usize).min(size[axis] - 1));
        let pitch = direction.map(|part| part.abs().recip());
        let mut borders = [0, 1].map(|axis| match direction[axis] {
            0.0 => f64::INFINITY,
            part => (cell[axis] as f64 + f64::from(part > 0.0) - from[axis]) / part,
        });
        while along <= end {
            if self.cells[cell[1] * self.width + cell[0]] == OCCUPIED {
                return Some(along * self.resolution);
            }
            let axis = usize::from(borders[1] < borders[0]);
            let next = cell[axis].checked_add_signed(if direction[axis] > 0.0 { 1 } else { -1 });
            cell[axis] = next.filter(|&next| next < size[axis])?;
            along = borders[axis];
            borders[axis] += pitch[axis];
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn cells_drawn(vertices: &[[f64; 2]]) -> usize {
        let mut grid = Grid::new(Pose::new(-1.0, -1.0, 0.0), 0.05, 60, 60).unwrap();
        grid.draw(&grid.localise(&Outline::new(vertices.iter().map(|&vertex| vertex.into()), 0.0)));
        grid.cells.iter().filter(|&&cell| cell == OCCUPIED).count()
    }

    #[test]
    fn shapes_on_the_borders_of_cells_take_no_more_than_they_cover() {
        assert_eq!(cells_drawn(&[[0.1, 0.1], [0.4, 0.1], [0.4, 0.3], [0.1, 0.3]]), 6 * 4);
        assert_eq!(cells_drawn(&[[0.0, 0.35], [0.99, 0.35]]), 20);
        assert_eq!(cells_drawn(&[[0.7, 0.15]]), 1);
        assert_eq!(cells_drawn(&[[9.0, -9.0]]), 0);
    }
}
