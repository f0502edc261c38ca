//! The planners.

mod candidate;
pub(crate) mod dwa;
pub(crate) mod teb;

pub use candidate::{Candidate, Verdict};
