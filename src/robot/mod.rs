//! The robot: its body, its limits and how it obeys.

mod body;
mod delay;
mod footprint_model;
mod input;
mod limits;
mod model;
mod motion;
mod steering;

pub(crate) use body::Body;
pub use input::Input;
pub use limits::SpeedLimit;
pub(crate) use limits::{Limits, stopping_speed};
pub(crate) use model::BaseModel;
pub(crate) use motion::Motion;
pub(crate) use steering::Steering;
