//! From what the sensors give to the grid that the controller drives by.

mod overlay;

pub(crate) use overlay::overlay;
