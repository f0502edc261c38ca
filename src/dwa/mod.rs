//! The Dynamic Window Approach.

mod objective;
mod pace;
mod planner;
mod rollout;
mod window;

pub(crate) use planner::DwaPlanner;
