//! Courses, and the reading of their files.

mod built_in;
mod load;
mod masks;
mod model;
mod node;
mod robot;
mod terrain;

pub(crate) use built_in::BUILT_IN;
pub(crate) use load::{Ends, Given};
pub(crate) use model::Course;
pub(super) use model::Waypoint;
pub(crate) use robot::BaseFile;
