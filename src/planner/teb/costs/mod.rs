//! The terms of the band's cost, a file each. A term is a weighted sum of squared residuals.

mod acceleration;
mod anchor;
mod crabbing;
mod forward_drive;
mod moving_obstacle;
mod non_holonomic;
mod obstacle;
mod path_length;
mod penalty;
mod placement;
mod soft_cost;
mod sum;
mod term;
mod time;
mod traction;
mod turning_radius;
mod velocity;
mod via_point;

#[cfg(test)]
mod tests;

pub(super) use soft_cost::toll;
pub(super) use sum::evaluate;
pub(super) use term::{Breakdown, Term};
