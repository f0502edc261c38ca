//! What the shells' perception adds to a cycle: the space that has not been seen.

use std::sync::Arc;

use super::Controller;
use crate::world::{Costmap, Obstacle};

impl Controller {
    /// Takes a grid whose unknown cells are those that no beam has reached, or none if that is not known.
    pub(crate) fn set_sight(&mut self, sight: Option<Arc<Costmap>>) {
        self.world.sight.0 = sight;
    }

    /// The obstacles that it was last told of, published or tracked.
    pub(crate) fn obstacles(&self) -> &[Obstacle] {
        self.world.obstacles()
    }
}
