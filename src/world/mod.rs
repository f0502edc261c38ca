//! What is round the robot: the grid, its distance field, and moving obstacles.
//!
//! [`World`] answers two kinds of question. The planners look a few discs up in the distance field, which is quick.
//! The guard asks for the exact distance from the true footprint to the cells' squares.

mod cells;
mod costmap;
mod field;
mod footprint;
mod obstacle;
mod overlap;
mod sight;
mod soft_costs;
mod surroundings;
mod sweep;
mod transform;

pub(crate) use cells::Cells;
pub use costmap::Costmap;
pub(crate) use field::Field;
pub use obstacle::Obstacle;
pub(crate) use overlap::{Overlap, TOUCHING};
pub(crate) use sight::Sight;
pub(crate) use surroundings::World;
pub(crate) use sweep::Sweep;
