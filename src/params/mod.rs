//! The parameters: one declaration each, and the reading of users' files.

#[macro_use]
mod declare;
mod access;
mod declaration;
mod kind;
mod load;
mod note;
mod peers;
#[cfg(test)]
mod reference;
mod setting;
mod setup;
mod sources;
pub(crate) mod table;
#[cfg(test)]
mod tests;
mod value;

pub(crate) use declaration::{Declaration, Home};
pub(crate) use kind::Kind;
pub(crate) use note::{Note, Topic};
pub(crate) use setup::Setup;
pub(crate) use sources::Sources;
pub use table::Params;
pub(crate) use table::{dwa::Dwa, goal::Goal, robot::Robot, teb::Teb};
pub(crate) use table::{robot::Planner, teb::FootprintModel};
pub use value::Value;
