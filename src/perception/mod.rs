//! From what the sensors give to the grid and the moving obstacles that the controller drives by.
//!
//! A [`Sensor`] reads each sweep of a laser, or each point cloud, into a [`Scan`] that is placed in the world. The
//! [`Window`] remembers what they have shown, and [`overlay`] adds a map's walls to it. The [`Tracker`] finds what moves,
//! in scans or in successive costmaps, and [`without_moving`] takes that out of the grid. Nothing here knows a message
//! type.

mod beams;
mod cloud;
mod coverage;
mod deskew;
mod erase;
mod overlay;
mod scan;
mod sensor;
mod strip;
mod tracker;
mod window;
#[cfg(any(feature = "tools", test))]
pub(crate) mod workloads;

pub(crate) use beams::Beams;
pub(crate) use erase::without_moving;
pub(crate) use overlay::overlay;
pub(crate) use scan::Scan;
pub(crate) use sensor::{Mount, Sensor};
pub(crate) use tracker::Tracker;
pub(crate) use window::{Window, doubt_beyond};
