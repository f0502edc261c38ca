//! Writes a run as an MCAP bag.

mod metadata;
mod recorder;
mod schema;
mod writer;

pub(super) use recorder::GRID_TOPIC;
pub(crate) use recorder::Recorder;
