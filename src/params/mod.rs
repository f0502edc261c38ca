//! The parameters, with one declaration each: name, default, range and meaning.
//!
//! A line in `table/` is all that a parameter needs. It gives the field of [`Params`], the key in a file, the ROS
//! parameter, the range check and the entry in docs/parameters.md. Users' files are read in `io::param_files`.

#[macro_use]
mod declare;
mod access;
pub(crate) mod declaration;
pub(crate) mod fields;
pub(crate) mod kind;
#[cfg(test)]
mod reference;
pub(crate) mod table;
mod value;
pub(crate) mod yaml;

pub(crate) use declaration::{Declaration, Home};
pub(crate) use kind::Kind;
pub use table::Params;
pub(crate) use table::{dwa::Dwa, goal::Goal, robot::Robot, teb::Teb};
pub(crate) use table::{robot::PlannerKind, teb::FootprintModel};
pub use value::Value;
