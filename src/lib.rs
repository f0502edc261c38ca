//! A local controller for mobile bases: DWA and TEB behind one collision guard.

// In the order of docs/architecture.md: each imports only those above it.
mod error;

mod geometry;

mod params;

mod robot;

mod world;

mod perception;

mod route;

mod planner;

mod behaviour;

mod guard;

mod controller;

mod io;

#[cfg(feature = "tools")]
mod tools;

// The entry points of the programs and the benchmarks. They are no part of the library's interface.
#[cfg(fuzzing)]
#[doc(hidden)]
#[path = "../fuzz/entries.rs"]
pub mod fuzzing;
#[cfg(feature = "tools")]
#[doc(hidden)]
pub use tools::{cli, workloads};

pub use behaviour::Reason;
pub use controller::{Controller, Decision, State};
pub use error::InputError;
pub use geometry::{Pose, Twist};
pub use params::{Params, Value};
pub use planner::{Candidate, Verdict};
pub use robot::{Input, SpeedLimit};
pub use route::Plan;
pub use world::{Costmap, Obstacle};
