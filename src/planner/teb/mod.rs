//! The Timed Elastic Band.

mod band;
mod command;
mod costs;
mod gap_clearance;
mod homotopy;
mod model;
mod optimiser;
mod parallel;
mod planner;
mod problem;
mod seed;
mod segment;
mod solver;
pub(crate) mod workloads;

#[cfg(test)]
mod tests;

pub(crate) use planner::TebPlanner;
