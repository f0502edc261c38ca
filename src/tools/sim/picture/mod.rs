//! A run as a PNG picture.

mod canvas;
mod file;
mod legend;
mod run;
mod survey;
mod terrain;

pub(crate) use file::check_picture_path;
pub(crate) use run::Picture;
pub(crate) use survey::save_survey;
