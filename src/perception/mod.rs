//! From what the sensors give to the grid and the moving obstacles that the controller drives by.
//!
//! A [`Scan`] is one sweep of a laser, placed in the world. The [`Window`] remembers what scans have shown, and
//! [`overlay`] adds a map's walls to it. The [`Tracker`] finds what moves, in scans or in successive costmaps, and
//! [`without_moving`] takes that out of the grid. Nothing here knows a message type.

mod erase;
mod overlay;
mod scan;
mod tracker;
mod window;
#[cfg(any(feature = "tools", test))]
pub(crate) mod workloads;

pub(crate) use erase::without_moving;
pub(crate) use overlay::overlay;
pub(crate) use scan::{Beams, Mount, Scan};
pub(crate) use tracker::Tracker;
pub(crate) use window::{Window, doubt_beyond};
