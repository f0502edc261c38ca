//! Which of the space round the robot its sensors have seen.

use std::sync::Arc;

use super::{Costmap, World};
use crate::geometry::Point;

/// Among people, space stays seen for this long, s. In that time somebody can walk into it from a few steps away.
const MEMORY: f64 = 2.0;
/// That does not hold for a point whose way has this cosine with the heading, or a robot that looks only ahead could
/// not steer at all.
const FORWARDS: f64 = 0.7;

#[derive(Debug, Default)]
pub(crate) struct Sight {
    /// An upright grid of the ticks since a beam reached each cell, negative if none has. With no sensor there is none.
    pub ages: Option<Arc<Costmap>>,
    /// Whether people are about, who may have walked into what was seen to be free.
    pub fades: bool,
}

impl Sight {
    /// In seconds.
    pub const TICK: f64 = 0.25;

    /// For a point of the outline that moves into a cell of this `age` along the unit vector `way`, in the robot's frame.
    #[inline]
    pub fn is_unseen(&self, age: i8, way: Point) -> bool {
        age < 0 || (self.fades && way.x < FORWARDS && f64::from(age) > MEMORY / Self::TICK)
    }
}

impl World {
    /// Whether `point` is unseen, and further than `rim` from obstacles. What lies beside an occupied cell is the inside
    /// of an obstacle, which the margin keeps the robot from.
    #[inline]
    pub fn is_unseen(&self, point: Point, way: Point, rim: f64) -> bool {
        let Some(grid) = &self.sight.ages else { return false };
        let at = (point - grid.origin.position()) / grid.resolution;
        let is_inside = at.min() >= 0.0 && at.x < grid.width as f64 && at.y < grid.height as f64;
        is_inside
            && self.sight.is_unseen(grid.cells[at.y as usize * grid.width + at.x as usize], way)
            && self.field.distance(point) > rim
    }
}
