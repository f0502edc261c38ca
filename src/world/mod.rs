//! What is round the robot.

mod cells;
mod costmap;
mod field;
mod obstacle;
mod surroundings;
mod transform;

pub use costmap::Costmap;
pub(crate) use field::{DiscLanes, LANES};
pub use obstacle::Obstacle;
pub(crate) use surroundings::World;
