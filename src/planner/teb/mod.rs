//! The Timed Elastic Band (Rösmann et al.).
//!
//! A band is a chain of poses with the time between them. Each cycle the bands of the last are carried over, one is
//! added for a new way round the obstacles, all are optimised by Levenberg-Marquardt, and the best is driven.

mod band;
mod command;
mod costs;
mod fixed_terms;
mod gap_clearance;
mod homotopy;
mod lateral_bounds;
mod optimiser;
mod parallel;
mod planner;
mod problem;
mod seed;
mod segment;
mod solver;
mod via_points;
#[cfg(any(feature = "tools", test))]
pub(crate) mod workloads;

#[cfg(test)]
mod tests;

pub(crate) use planner::TebPlanner;
