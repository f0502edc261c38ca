//! What is round the robot.

mod cells;
mod costmap;
mod field;
mod footprint;
mod obstacle;
mod surroundings;
mod transform;

pub use costmap::Costmap;
pub use obstacle::Obstacle;
pub(crate) use surroundings::World;
