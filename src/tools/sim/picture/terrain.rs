//! The map, as the background of a picture.

use std::sync::Arc;

use super::canvas::{Canvas, Colour};
use crate::geometry::Point;
use crate::tools::sim::course::Course;
use crate::tools::sim::map::{Grid, OCCUPIED, UNKNOWN};

pub(super) const WALL: Colour = [45, 55, 72, 255];
const FLOOR: Colour = [247, 248, 250, 255];
const FOG: Colour = [205, 211, 220, 255];
const COSTLY: Colour = [232, 214, 160, 255];
const KEEPOUT: Colour = [244, 178, 178, 255];
const SLOW: Colour = [196, 220, 247, 255];

pub(super) fn draw(canvas: &mut Canvas, course: &Course) {
    let (map, zones) = (&course.map, &course.zones);
    let reader = |grid: Arc<Grid>| {
        let frame = grid.origin.frame();
        move |point| grid.index_at(frame.to_local(point)).map_or(0, |index| grid.cells[index])
    };
    let (cell_at, keepout) = (reader(map.clone()), zones.keepout.as_ref().map(|it| reader(it.mask().clone())));
    canvas.shade(|point| match cell_at(point) {
        OCCUPIED => WALL,
        UNKNOWN => FOG,
        _ if keepout.as_ref().is_some_and(|keepout| keepout(point) == OCCUPIED) => KEEPOUT,
        _ if zones.speed.as_ref().is_some_and(|mask| mask.limit_at(point) > Some(0.0)) => SLOW,
        cost => [0, 1, 2, 3].map(|i| FLOOR[i] - (u16::from(FLOOR[i] - COSTLY[i]) * cost as u16 / 100) as u8),
    });
    // Where cells are smaller than pixels, a thin wall would slip between the samples.
    if map.resolution * canvas.scale < 1.0 {
        walls(map).for_each(|point| canvas.dot(point, WALL));
    }
}

/// The centre of each occupied cell, in the world's frame.
pub(super) fn walls(map: &Grid) -> impl Iterator<Item = Point> {
    let frame = map.origin.frame();
    let occupied = map.cells.iter().enumerate().filter(|(_, cell)| **cell == OCCUPIED);
    occupied.map(move |(index, _)| frame.to_world(map.centre(index)))
}
