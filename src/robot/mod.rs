//! The robot: its body, its limits, and how its base obeys.
//!
//! A [`Response`] says how commands become motion: after a delay, with a lag, within limits, and as far as the tyres
//! grip. Nobody knows the true one, so the [`Estimator`] keeps an interval round it. The [`BaseModel`] holds that
//! interval with the commands that are on their way. The planners ask it where to plan from and within which limits,
//! and the guard asks it for the [`Envelope`] of all that those bases may do with a command.

mod body;
mod envelope;
mod estimator;
mod footprint_model;
mod history;
mod input;
mod kinematics;
mod limits;
mod model;
mod motion;
mod response;
mod shaping;
mod steering;

pub(crate) use body::Body;
pub(crate) use envelope::{Envelope, LONGEST_STOP};
pub(crate) use estimator::Estimator;
pub use input::Input;
pub(crate) use kinematics::Kinematics;
pub use limits::SpeedLimit;
pub(crate) use limits::{Limits, stopping_speed};
pub(crate) use model::BaseModel;
pub(crate) use motion::Motion;
pub(crate) use response::{Estimate, Prediction, Response};
pub(crate) use shaping::Shaper;
pub(crate) use steering::Steering;
