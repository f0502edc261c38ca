//! The parameters: one declaration each, and the reading of users' files.

#[macro_use]
mod declare;
mod table;

pub use table::Params;
pub(crate) use table::{dwa::Dwa, goal::Goal, robot::Robot, teb::Teb};
pub(crate) use table::{robot::Planner, teb::FootprintModel};
