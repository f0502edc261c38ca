//! Which of the space round the robot its lasers have seen.

use std::sync::Arc;

use super::Costmap;
use crate::geometry::Point;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Seen {
    Free,
    Unseen,
    Occupied,
}

/// An upright grid whose unknown cells are those that no beam has reached. There is none beside a published costmap.
#[derive(Debug, Default)]
pub(crate) struct Sight(pub Option<Arc<Costmap>>);

impl Sight {
    /// Beyond the grid, which the guard keeps the robot inside, all is as good as occupied.
    #[inline]
    pub fn at(&self, point: Point) -> Seen {
        let Some(grid) = &self.0 else { return Seen::Free };
        let at = (point - grid.origin.position()) / grid.resolution;
        let is_inside = at.min() >= 0.0 && at.x < grid.width as f64 && at.y < grid.height as f64;
        match is_inside.then(|| grid.cells[at.y as usize * grid.width + at.x as usize]) {
            Some(..0) => Seen::Unseen,
            Some(0..Costmap::LETHAL) => Seen::Free,
            _ => Seen::Occupied,
        }
    }
}
