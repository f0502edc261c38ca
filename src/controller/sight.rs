//! What the shells' perception adds to a cycle: the space that has not been seen, and what has only just been.

use std::sync::Arc;

use super::Controller;
use crate::geometry::Point;
use crate::world::{Costmap, Obstacle};

impl Controller {
    /// Takes the age of what is known of each cell, or none if there is no sensor to tell it, and the `newcomers`.
    pub(crate) fn set_sight(&mut self, ages: Option<Arc<Costmap>>, newcomers: &[Point]) {
        self.world.sight.ages = ages;
        newcomers.clone_into(&mut self.world.sight.newcomers);
    }

    /// The obstacles that it was last told of, published or tracked.
    pub(crate) fn obstacles(&self) -> &[Obstacle] {
        self.world.obstacles()
    }
}
