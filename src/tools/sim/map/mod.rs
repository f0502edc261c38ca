//! The map of a course.

mod grid;
mod image;
mod pyramid;

pub(super) use grid::{FREE, Grid, OCCUPIED, UNKNOWN, Window, filled};
pub(super) use image::{Mode, Palette};
pub(super) use pyramid::Pyramid;
