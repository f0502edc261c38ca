//! ROS 2 messages as plain structs, with their fields in the order of the wire.

mod cdr;
mod cloud;
mod geometry;
mod navigation;
mod own;
mod visual;

pub(crate) use cdr::Cdr;
#[cfg(any(feature = "tools", test))]
pub(crate) use cdr::LARGEST_MESSAGE;
pub(crate) use cloud::*;
pub(crate) use geometry::*;
pub(crate) use navigation::*;
pub(crate) use own::*;
pub(crate) use visual::*;
