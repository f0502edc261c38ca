//! The Dynamic Window Approach.

mod objective;
mod pace;
mod planner;
mod rollout;
mod window;

#[cfg(test)]
mod tests;

pub(crate) use planner::DwaPlanner;
