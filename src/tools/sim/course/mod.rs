//! Courses, and the reading of their files.

mod built_in;
mod load;
mod node;
mod terrain;

pub(crate) use built_in::BUILT_IN;
pub(crate) use load::{Course, Ends};
