//! The Dynamic Window Approach (Fox, Burgard and Thrun).
//!
//! Each cycle it samples the velocities that one period's acceleration reaches, rolls each out on its arc, and takes
//! the best from which the robot can still stop.

mod costs;
mod objective;
mod planner;
mod rollout;
mod smoothing;
mod window;

#[cfg(test)]
mod tests;

pub(crate) use planner::DwaPlanner;
