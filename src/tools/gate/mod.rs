//! Judging runs for a sign-off: requirements on their figures, an earlier run to compare with, and a JUnit file.

mod baseline;
mod junit;
mod line;
mod requirement;

pub(crate) use baseline::Baseline;
pub(crate) use junit::Junit;
pub(crate) use line::{Earlier, Line};
pub(crate) use requirement::Requirement;
