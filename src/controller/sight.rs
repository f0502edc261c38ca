//! What the shells' perception adds to a cycle: the space that has not been seen.

use std::sync::Arc;

use super::Controller;
use crate::world::{Costmap, Obstacle};

impl Controller {
    /// Takes the age of what is known of each cell, or none if there is no sensor to tell it.
    pub(crate) fn set_sight(&mut self, sight: Option<Arc<Costmap>>) {
        self.world.sight.ages = sight;
    }

    /// The obstacles that it was last told of, published or tracked.
    pub(crate) fn obstacles(&self) -> &[Obstacle] {
        self.world.obstacles()
    }
}
