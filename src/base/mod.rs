//! The robot: its body, its limits and how it obeys.

mod body;
mod limits;
mod motion;

pub(crate) use body::{Body, Discs};
pub(crate) use limits::{Limits, stopping_speed};
pub(crate) use motion::{Commands, Motion};
