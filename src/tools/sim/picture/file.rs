//! A picture's file. It replaces an earlier picture, and nothing else.

use std::path::Path;

use image::ImageReader;
use tiny_skia::Pixmap;

use super::canvas::Canvas;
use super::legend;
use crate::error::InputError;
use crate::io::destination::Destination;
use crate::tools::sim::contact::Rect;

/// Refuses a `path` at which there is anything but a picture of ours. A map is often a PNG file too.
pub(crate) fn check_picture_path(path: &Path) -> Result<(), InputError> {
    destination(path).map(drop)
}

fn destination(path: &Path) -> Result<Destination, InputError> {
    Destination::judged_by(path, "a picture of a run", |path| {
        let size = ImageReader::open(path)?.with_guessed_format()?.into_dimensions();
        Ok(size.is_ok_and(Canvas::could_measure) && Pixmap::load_png(path).is_ok_and(|pixmap| legend::is_on(&pixmap)))
    })
}

/// Writes what `draw` puts on a canvas that shows `view`.
pub(super) fn save(view: Rect, path: &Path, draw: impl FnOnce(&mut Canvas)) -> Result<(), InputError> {
    let destination = destination(path)?;
    let mut canvas = Canvas::new(view).ok_or_else(|| destination.failed(&"there is nothing to draw"))?;
    draw(&mut canvas);
    destination.write([canvas.pixmap.encode_png().map_err(|error| destination.failed(&error))?])
}
