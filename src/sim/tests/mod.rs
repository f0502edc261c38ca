//! Tests that drive the controller in the simulator.

#[macro_use]
mod run;

mod field;
mod limits;
mod shared;
