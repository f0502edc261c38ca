//! Rosbags: reading them, replaying them through the controller, and recording new ones.

mod error;
mod read;
mod record;
mod replay;
#[cfg(test)]
mod tests;

pub(crate) use read::Bag;
pub(crate) use record::Recorder;
pub(crate) use replay::{
    Choice, Cycle, Motion, OdometrySurvey, Replay, Role, Summary, has_own_clock, without_parameters,
};
