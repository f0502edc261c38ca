//! The public [`Controller`] and its cycle, with the goal and progress checks.
//!
//! `api.rs` holds what it is told between cycles, and `cycle.rs` the cycle itself.

mod active_goal;
mod api;
mod arrival;
#[cfg(feature = "ros")]
mod brakes;
mod cycle;
mod decision;
mod extend;
mod localiser;
#[cfg(feature = "tools")]
mod replay;
mod routing;
mod sight;
mod surroundings;
#[cfg(test)]
mod tests;
mod view;

pub use api::Controller;
#[cfg(feature = "ros")]
pub(crate) use brakes::Brakes;
pub use decision::{Decision, ReasonCode, State};

pub(crate) use crate::behaviour::ReasonKind;
