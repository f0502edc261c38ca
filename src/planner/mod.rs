//! The planners, which turn the route into a velocity to aim for.
//!
//! Each is a [`Planner`] in a folder of its own, with one file for each term of its cost. None is trusted: the guard
//! checks whatever it asks for.

mod candidate;
mod custom;
pub(crate) mod dwa;
mod interface;
mod selection;
pub(crate) mod teb;

pub use candidate::{Candidate, Verdict};
pub(crate) use custom::Custom;
pub use custom::Situation;
pub(crate) use interface::Planner;
pub(crate) use selection::{selected, widest_start};
