//! The map, as the background of a picture.

use super::canvas::{Canvas, Colour};
use crate::geometry::Point;
use crate::tools::sim::map::{Grid, OCCUPIED, UNKNOWN};

pub(super) const WALL: Colour = [45, 55, 72, 255];
const FLOOR: Colour = [247, 248, 250, 255];
const FOG: Colour = [205, 211, 220, 255];
const COSTLY: Colour = [232, 214, 160, 255];

pub(super) fn draw(canvas: &mut Canvas, map: &Grid) {
    let frame = map.origin.frame();
    canvas.shade(|point| match map.index_at(frame.to_local(point)).map_or(0, |index| map.cells[index]) {
        OCCUPIED => WALL,
        UNKNOWN => FOG,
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
