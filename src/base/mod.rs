//! The robot: its body, its limits and how it obeys.

mod body;
mod lag;
mod limits;
mod motion;

pub(crate) use body::{Body, Discs};
pub(crate) use lag::Lag;
pub(crate) use limits::{Limits, stopping_speed};
pub(crate) use motion::{Commands, Motion};
