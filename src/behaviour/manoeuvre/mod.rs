//! The way out of tight places: a search over poses for a few simple moves, driven slowly one after another.
//!
//! Both planners work near one line from the robot to the local goal, so neither finds that the robot must first back
//! out of a slot, turn the long way round or make a three-point turn.

mod drive;
mod moves;
mod search;
mod target;

pub(crate) use drive::{Manoeuvre, Step};
