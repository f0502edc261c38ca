//! `tautline sim`.

mod args;
mod command;
mod job;
mod outputs;
mod results;

pub(super) use args::Args;
pub(super) use command::run;
