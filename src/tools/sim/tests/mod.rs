//! Tests that drive the controller in the simulator.

#[macro_use]
mod run;

mod containment;
mod courses;
mod field;
mod limits;
mod mishaps;
mod named_sensors;
mod physics;
mod properties;
mod random;
mod shared;
mod trial;
mod variations;
mod worst_case;
