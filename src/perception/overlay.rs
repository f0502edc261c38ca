//! Copies a static map's walls into a window.

use std::ops::Range;

use crate::geometry::{Point, Pose};
use crate::world::Costmap;

/// A map's wall this near to a scanned obstacle, m, is that obstacle, misplaced by the error of localisation.
const SAME_OBSTACLE: f64 = 0.3;

/// Adds the walls of `map`, whose frame is at `map_frame` in the window's, where the scans in `window` show none.
pub(crate) fn overlay(window: &mut Costmap, map: &Costmap, map_frame: &Pose) {
    let mut walls = covered_cells(window, map, map_frame);
    let (reach, width) = ((SAME_OBSTACLE / window.resolution).round() as usize, window.width);
    let around = |middle: usize, cells: usize| middle.saturating_sub(reach)..(middle + reach + 1).min(cells);
    walls.retain(|at| {
        let mut rows = around(at / width, window.height).map(|row| &window.cells[row * width..][..width]);
        !rows.any(|row| row[around(at % width, width)].contains(&Costmap::LETHAL))
    });
    walls.into_iter().for_each(|at| window.cells[at] = Costmap::LETHAL);
}

/// The cells of `window` that lie under occupied cells of `map`.
///
/// It goes from the finer grid's cells to the coarser's, so a thin wall stays closed at any angle and resolution.
fn covered_cells(window: &Costmap, map: &Costmap, map_frame: &Pose) -> Vec<usize> {
    let map_in_window = window.origin.inverse().compose(&map_frame.compose(&map.origin));
    let (forth, back) = (map_in_window.frame(), map_in_window.inverse().frame());
    let middle = |column: usize, row: usize, side: f64| Point::new(column as f64 + 0.5, row as f64 + 0.5) * side;
    if map.resolution > window.resolution {
        let place = |at: usize| back.to_world(middle(at % window.width, at / window.width, window.resolution));
        let is_wall = |at: &usize| index(map, place(*at)).is_some_and(|at| map.cells[at] == Costmap::LETHAL);
        return (0..window.cells.len()).filter(is_wall).collect();
    }
    let (width, height) = (window.width as f64 * window.resolution, window.height as f64 * window.resolution);
    let corners = [[0.0, 0.0], [width, 0.0], [0.0, height], [width, height]];
    let corners = corners.map(|corner| back.to_world(corner.into()) / map.resolution);
    let columns = span(corners.map(|corner| corner.x), map.width);
    let cells =
        span(corners.map(|corner| corner.y), map.height).flat_map(|row| columns.clone().map(move |at| (at, row)));
    let walls = cells.filter(|(column, row)| map.cells[row * map.width + column] == Costmap::LETHAL);
    walls.filter_map(|(column, row)| index(window, forth.to_world(middle(column, row, map.resolution)))).collect()
}

/// The cell at `point`, which is given in metres from the grid's corner.
fn index(grid: &Costmap, point: Point) -> Option<usize> {
    let (x, y) = (point.x / grid.resolution, point.y / grid.resolution);
    (x >= 0.0 && y >= 0.0 && x < grid.width as f64 && y < grid.height as f64)
        .then(|| y as usize * grid.width + x as usize)
}

/// Those of `cells` cells in a line that lie between the least and the greatest of `places`.
fn span(places: [f64; 4], cells: usize) -> Range<usize> {
    let least = places.into_iter().fold(f64::INFINITY, f64::min);
    let greatest = places.into_iter().fold(f64::NEG_INFINITY, f64::max);
    least as usize..(greatest.ceil() as usize).min(cells)
}
