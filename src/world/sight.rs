//! Which of the space round the robot its sensors have seen.

use std::sync::Arc;

use super::Costmap;
use crate::geometry::Point;

/// Among people, space stays seen for this long, s. In that time somebody can walk into it from a few steps away.
const MEMORY: f64 = 2.0;
/// That does not hold for a point whose way has this cosine with the heading, or a robot that looks only ahead could
/// not steer at all.
const FORWARDS: f64 = 0.7;

#[derive(Clone, Debug, Default)]
pub(crate) struct Sight {
    /// An upright grid of the ticks since a beam reached each cell, negative if none has. With no sensor there is none.
    pub ages: Option<Arc<Costmap>>,
    /// Whether people are about, who may have walked into what was seen to be free.
    pub fades: bool,
    /// Where something small has just appeared that is not yet known to move.
    pub newcomers: Vec<Point>,
}

impl Sight {
    /// In seconds.
    pub const TICK: f64 = 0.25;

    /// For a point of the outline that moves into a cell of this `age` along the unit vector `way`, in the robot's frame.
    #[inline]
    pub fn is_unseen(&self, age: i8, way: Point) -> bool {
        age < 0 || (self.fades && way.x < FORWARDS && f64::from(age) > MEMORY / Self::TICK)
    }

    /// The same for the cell at `point`. Beyond the grid, nothing is known to be unseen.
    #[inline]
    pub(super) fn is_unseen_at(&self, point: Point, way: Point) -> bool {
        let Some(grid) = &self.ages else { return false };
        let at = (point - grid.origin.position()) / grid.resolution;
        let is_inside = at.min() >= 0.0 && at.x < grid.width as f64 && at.y < grid.height as f64;
        is_inside && self.is_unseen(grid.cells[at.y as usize * grid.width + at.x as usize], way)
    }
}
