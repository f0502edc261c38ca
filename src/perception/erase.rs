//! Takes moving obstacles out of a grid, so that they are not walls as well.

use std::borrow::Cow;

use crate::geometry::Point;
use crate::world::{Costmap, Obstacle};

/// A costmap shows what the sensors saw up to this long before its stamp, s.
const COSTMAP_LAG: f64 = 0.3;
/// An obstacle's cells reach this many cells beyond its outline.
const SLACK: f64 = 1.5;

/// `grid`, which is of `time`, without the cells of those `obstacles` that move.
///
/// A patch of cells goes only if all of it lies where one of them then was, so a wall that a person brushes stays. So
/// does a post that they have just passed, if it `was_occupied` well before.
pub(crate) fn without_moving<'a>(
    grid: &'a Costmap,
    time: f64,
    obstacles: &[Obstacle],
    was_occupied: impl Fn(Point) -> bool,
) -> Cow<'a, Costmap> {
    let Costmap { resolution, width, height, .. } = *grid;
    let (frame, slack) = (grid.origin.frame(), SLACK * resolution);
    let mut covered = Vec::new();
    for obstacle in obstacles.iter().filter(|obstacle| !obstacle.stands()) {
        let (centre, radius) = obstacle.bounding_circle();
        let centre = frame.to_local(centre + obstacle.shift(time)) / resolution;
        let reach = (radius + slack + obstacle.velocity.norm() * COSTMAP_LAG) / resolution;
        let span = |centre: f64, cells: usize| (centre - reach) as usize..((centre + reach + 1.0) as usize).min(cells);
        for (row, column) in span(centre.y, height).flat_map(|row| span(centre.x, width).map(move |at| (row, at))) {
            if grid.cells[row * width + column] >= Costmap::LETHAL {
                let cell = frame.to_world(Point::new(column as f64 + 0.5, row as f64 + 0.5) * resolution);
                let held = |ago: f64| obstacle.shape.distance(cell - obstacle.shift(time - ago)) <= slack;
                if held(0.0) || ((held(COSTMAP_LAG / 2.0) || held(COSTMAP_LAG)) && !was_occupied(cell)) {
                    covered.push(row * width + column);
                }
            }
        }
    }
    if covered.is_empty() {
        return Cow::Borrowed(grid);
    }
    let mut erased = grid.clone();
    covered.iter().for_each(|&at| erased.cells[at] = 0);
    let neighbours = |at: usize| {
        let around = |middle: usize, cells: usize| middle.saturating_sub(1)..(middle + 2).min(cells);
        around(at / width, height).flat_map(move |row| around(at % width, width).map(move |at| row * width + at))
    };
    covered.retain(|&at| neighbours(at).any(|next| erased.cells[next] >= Costmap::LETHAL));
    while let Some(at) = covered.pop() {
        if erased.cells[at] != grid.cells[at] {
            erased.cells[at] = grid.cells[at];
            covered.extend(neighbours(at));
        }
    }
    Cow::Owned(erased)
}
