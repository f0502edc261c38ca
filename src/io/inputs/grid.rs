//! A costmap or a map as it is published.

use std::sync::Arc;

use super::locate::or_else;
use super::msg::{OccupancyGrid, OccupancyGridUpdate};
use super::snapshot::Framed;
use crate::error::{InputError, require};
use crate::world::Costmap;

impl Framed<Costmap> {
    pub(super) fn from_grid(grid: OccupancyGrid, usual_frame: &str) -> Result<Self, InputError> {
        let frame = or_else(grid.header.frame(), usual_frame).into();
        Ok(Self { frame, value: Arc::new(grid.into_costmap()?) })
    }

    pub(super) fn update(&mut self, update: OccupancyGridUpdate) -> Result<(), InputError> {
        let frame = or_else(update.header.frame(), &self.frame);
        require(frame == &*self.frame, || format!("it is in the frame '{frame}', and the grid in '{}'", self.frame))?;
        update.apply(Arc::make_mut(&mut self.value))
    }
}
