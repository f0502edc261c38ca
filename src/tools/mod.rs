//! What is built round the controller: the simulator, the report, the identifier of bases and the command line.
//!
//! They are behind the default feature `tools`, so that a user of the library builds none of their dependencies.

pub mod cli;
pub(crate) mod gate;
pub(crate) mod identify;
mod incident;
mod overlay_file;
pub(crate) mod report;
#[cfg(feature = "ros")]
mod ros_base;
pub(crate) mod sim;
mod tune;
pub mod workloads;
