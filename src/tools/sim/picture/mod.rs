//! A run as a PNG picture.

mod canvas;
mod legend;
mod run;

pub(crate) use run::Picture;
