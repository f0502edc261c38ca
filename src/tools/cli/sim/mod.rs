//! `tautline sim`.

mod args;
mod command;
mod drive;
mod outputs;
mod results;
mod tasks;

pub(super) use args::Args;
pub(super) use command::run;
pub(super) use tasks::{Job, Tasks};
