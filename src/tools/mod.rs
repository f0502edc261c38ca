//! What is built round the controller: the simulator, the report, the identifier of bases and the command line.
//!
//! They are behind the default feature `tools`, so that a user of the library builds none of their dependencies.

pub mod cli;
mod identify;
pub(crate) mod report;
#[cfg(feature = "ros")]
mod ros_base;
pub(crate) mod sim;
pub mod workloads;
