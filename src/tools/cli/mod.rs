//! The command line.

mod app;
mod bags;
mod check;
mod check_bag;
mod failure;
mod flags;
mod identify;
mod manual;
#[cfg(feature = "ros")]
pub mod node;
mod replay;
mod sim;
mod terminal;
mod trace;
mod tune;

pub use app::main;
use failure::Failure;
use flags::RunFlags;
use terminal::{progress_bar, say};
use trace::Trace;
