//! The page of `--report`: one HTML file that shows why the robot did what it did.
//!
//! A [`Report`] begins a [`Run`] for each course or bag, which is fed [`Cycle`] by [`Cycle`] and handed back at its end.
//! Each run has a fixed share of the file, and thins what it holds as it goes to stay within that.

mod budget;
mod cause;
mod cycle;
mod document;
mod drawing;
mod events;
mod frames;
mod pack;
mod raster;
mod run;
mod samples;
#[cfg(test)]
mod tests;

pub(crate) use cycle::{Cycle, Recorded};
pub(crate) use document::Report;
pub(crate) use run::Run;
