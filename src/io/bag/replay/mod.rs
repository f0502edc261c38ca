//! Runs the controller over a bag, in open loop.

mod choice;
mod clock;
mod cycle;
mod motion;
mod player;
mod role;
mod schedule;
mod summary;

pub(crate) use choice::Choice;
pub(crate) use cycle::Cycle;
pub(crate) use motion::Motion;
pub(crate) use player::Replay;
pub(crate) use role::Role;
pub(crate) use summary::Summary;
