//! From what the user wrote to parameters, with a note on each thing.

mod assignments;
mod audit;
mod audit_fields;
mod caps;
mod defaults;
mod draft;
mod guesses;
mod inactive;
mod layout;
mod monitor;
mod outcome_notes;
mod outline;
mod resolve;
mod sensors;
mod smoother;
mod unused;
mod unwise;
mod view;

pub(super) use layout::Layout;
pub(super) use resolve::{Resolved, resolve};
pub(crate) use sensors::{Sensor, is_relative};
