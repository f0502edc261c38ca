//! The control cycle.

mod cycle;
mod decision;
mod reason;

pub use cycle::Controller;
pub use decision::{Candidate, Decision, Input, SpeedLimit, State, Verdict};
pub use reason::Reason;
pub(crate) use reason::{Hazard, Why};
