//! Users' parameter files: Tautline's own, Nav2's with any controller, and ROS 1's.
//!
//! [`Sources`] gathers files and overrides. Loading them gives a [`Setup`]: the parameters of each controller, and a
//! [`Note`] on every key that was translated, assumed or found to do nothing.

mod leaves;
mod load;
#[cfg(any(feature = "tools", test))]
mod mends;
mod note;
mod peers;
mod sections;
mod setting;
mod setup;
mod sources;
#[cfg(test)]
mod tests;

pub(crate) use load::{Sensor, is_relative};
#[cfg(any(feature = "tools", test))]
pub(crate) use mends::Mends;
pub(crate) use note::{Note, Topic};
pub(crate) use setup::Setup;
pub(crate) use sources::Sources;
