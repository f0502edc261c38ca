//! The control cycle, the guard, and the goal and progress checks.

mod active_goal;
mod api;
mod arrival;
#[cfg(feature = "ros")]
mod brakes;
mod close_range;
mod cycle;
mod decision;
mod escape;
mod evade;
mod guard;
mod pilot;
mod reason;
mod sweep;

#[cfg(test)]
mod tests;

pub use api::Controller;
#[cfg(feature = "ros")]
pub(crate) use brakes::Brakes;
pub use decision::{Decision, State};
pub(crate) use guard::Guard;
pub use reason::Reason;
pub(crate) use reason::{Hazard, ReasonKind};
pub(crate) use sweep::Scene;
