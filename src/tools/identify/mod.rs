//! `tautline identify`: how a base really obeys, found from recordings of any controller.
//!
//! A [`Recording`] holds commands and odometry, from a bag or a trace. [`Findings`] fits a model to each axis (`fit`),
//! looks for a dead band and for sliding, and says how sure each figure is. The model is driven by the recorded commands,
//! so whatever the controller did to them, its limits and its smoothing, is not taken for the base's doing.
//! An [`Overlay`] is the parameter file that follows, and [`page`] plots it all.

mod axis;
mod columns;
mod dead_band;
mod findings;
mod fit;
mod model;
mod overlay;
mod page;
mod recording;
mod stretch;
#[cfg(test)]
mod tests;
mod text;
mod trace;
mod traction;

pub(crate) use findings::Findings;
pub(crate) use overlay::Overlay;
pub(crate) use page::page;
pub(crate) use recording::Recording;
pub(crate) use trace::{read_trace, traces_at};
