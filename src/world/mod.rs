//! What is round the robot.

mod costmap;
mod obstacle;

pub use costmap::Costmap;
pub use obstacle::Obstacle;
