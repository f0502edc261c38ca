//! A picture's file. It replaces an earlier picture, and nothing else.

use std::fs;
use std::path::Path;

use tiny_skia::Pixmap;

use super::canvas::Canvas;
use super::legend;
use crate::error::{InputError, require};
use crate::tools::sim::contact::Rect;

/// Refuses a `path` at which there is anything but a picture of ours. A map is often a PNG file too.
pub(crate) fn check_picture_path(path: &Path) -> Result<(), InputError> {
    if let Some(file) = path.parent().filter(|folder| folder.is_file()) {
        let cause = "it is a file of another kind, which is not overwritten; give FILE.png or a folder";
        return Err(InputError(format!("{}: {cause}", file.display())));
    }
    let Ok(existing) = path.metadata() else { return Ok(()) };
    let is_picture = || {
        image::image_dimensions(path).is_ok_and(Canvas::could_measure)
            && Pixmap::load_png(path).is_ok_and(|pixmap| legend::is_on(&pixmap))
    };
    require(existing.is_file() && (existing.len() == 0 || is_picture()), || {
        format!("{}: it exists and is not a picture of a run, so the picture does not overwrite it", path.display())
    })
}

/// Writes what `draw` puts on a canvas that shows `view`.
pub(super) fn save(view: Rect, path: &Path, draw: impl FnOnce(&mut Canvas)) -> Result<(), InputError> {
    let failed = |cause: &dyn std::fmt::Display| InputError(format!("{}: {cause}", path.display()));
    let mut canvas = Canvas::new(view).ok_or_else(|| failed(&"there is nothing to draw"))?;
    draw(&mut canvas);
    check_picture_path(path)?;
    path.parent().map_or(Ok(()), fs::create_dir_all).map_err(|error| failed(&error))?;
    canvas.pixmap.save_png(path).map_err(|error| failed(&error))
}
