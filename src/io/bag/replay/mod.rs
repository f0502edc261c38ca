//! Runs the controller over a bag, in open loop.

mod caveats;
mod choice;
mod clock;
mod cycle;
mod moments;
mod motion;
mod odometry;
mod player;
mod raw_costmap;
mod role;
mod schedule;
mod summary;
mod track;

pub(crate) use caveats::without_parameters;
pub(crate) use choice::Choice;
pub(crate) use clock::has_own_clock;
pub(crate) use cycle::Cycle;
pub(crate) use motion::Motion;
pub(crate) use odometry::OdometrySurvey;
pub(crate) use player::Replay;
pub(crate) use role::Role;
pub(crate) use summary::Summary;
