//! What the shells' perception adds to a cycle: the space that has not been seen, and what has only just been.

use super::Controller;
use crate::world::{Obstacle, Sight};

impl Controller {
    pub(crate) fn set_sight(&mut self, sight: Sight) {
        self.world.sight = sight;
    }

    /// The obstacles that it was last told of, published or tracked.
    pub(crate) fn obstacles(&self) -> &[Obstacle] {
        self.world.obstacles()
    }
}
