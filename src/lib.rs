//! A local controller for mobile bases: DWA and TEB behind one collision guard.

mod base;
mod controller;
mod dwa;
mod error;
mod geometry;
mod manoeuvre;
mod params;
mod plan;
mod teb;
mod world;

mod bag;
mod ffi;
mod files;
mod inputs;
mod report;
mod sim;

// The entry points of the programs and the benchmarks. They are no part of the library's interface.
#[doc(hidden)]
pub mod cli;
#[cfg(fuzzing)]
#[doc(hidden)]
#[path = "../fuzz/entries.rs"]
pub mod fuzzing;
#[cfg(feature = "ros")]
#[doc(hidden)]
pub mod ros;
#[doc(hidden)]
pub mod workloads;

pub use controller::{Candidate, Controller, Decision, Input, Reason, SpeedLimit, State, Verdict};
pub use error::InputError;
pub use geometry::{Pose, Twist};
pub use params::{Params, Value};
pub use plan::Plan;
pub use world::{Costmap, Obstacle};
