//! The control cycle, the guard, and the goal and progress checks.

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
mod mission;
mod pilot;
mod reason;
mod steering;
mod sweep;
mod watch;

#[cfg(test)]
mod tests;

pub use api::Controller;
#[cfg(feature = "ros")]
pub(crate) use brakes::Brakes;
pub use decision::{Candidate, Decision, Input, SpeedLimit, State, Verdict};
pub(crate) use guard::Guard;
pub use reason::Reason;
pub(crate) use reason::{Hazard, Why};
pub(crate) use sweep::Scene;
