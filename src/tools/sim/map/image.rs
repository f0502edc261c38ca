//! Reading a map's image as map_server does.

use std::io::Cursor;

use image::{DynamicImage, ImageDecoder, ImageReader};

use super::{FREE, Grid, OCCUPIED, UNKNOWN};
use crate::error::InputError;
use crate::geometry::Pose;

/// map_server's `mode`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::tools::sim) enum Mode {
    /// Shades between the thresholds are unknown.
    Trinary,
    /// Shades between the thresholds are costs, which are no obstacle.
    Scale,
    /// A shade up to 100 is the cell's value, and any other is unknown.
    Raw,
}

/// How pixels become cells.
#[derive(Clone, Copy, Debug)]
pub(in crate::tools::sim) struct Palette {
    pub mode: Mode,
    pub negate: bool,
    pub occupied_thresh: f64,
    pub free_thresh: f64,
}

impl Palette {
    /// The grid that the bytes of an image file stand for.
    pub fn read(&self, bytes: &[u8], origin: Pose, resolution: f64) -> Result<Grid, InputError> {
        let unreadable =
            |cause: &dyn std::fmt::Display| InputError(format!("not a whole PNG, PGM or BMP image: {cause}"));
        let reader = ImageReader::new(Cursor::new(bytes)).with_guessed_format().map_err(|error| unreadable(&error))?;
        let decoder = reader.into_decoder().map_err(|error| unreadable(&error))?;
        // The size is checked before any pixel is decoded.
        let (width, height) = decoder.dimensions();
        let mut grid = Grid::new(origin, resolution, width as usize, height as usize)?;
        let image = DynamicImage::from_decoder(decoder).map_err(|error| unreadable(&error))?;

        let by_sum: Vec<i8> = (0..=3 * 255).map(|sum| self.cell(f64::from(sum) / 3.0)).collect();
        let cells = grid.cells.chunks_exact_mut(grid.width).rev().flatten();
        match image {
            DynamicImage::ImageLuma8(grey) => {
                cells.zip(grey.iter()).for_each(|(cell, &shade)| *cell = by_sum[3 * usize::from(shade)]);
            }
            other => {
                for (cell, pixel) in cells.zip(other.into_rgba8().pixels()) {
                    let [red, green, blue, alpha] = pixel.0.map(usize::from);
                    *cell = if alpha < 255 && self.mode != Mode::Raw { UNKNOWN } else { by_sum[red + green + blue] };
                }
            }
        }
        Ok(grid)
    }

    /// The cell for a shade from 0 (black) to 255.
    fn cell(&self, shade: f64) -> i8 {
        let occupancy = if self.negate { shade / 255.0 } else { 1.0 - shade / 255.0 };
        match self.mode {
            Mode::Raw if shade.round() <= 100.0 => shade.round() as i8,
            Mode::Raw => UNKNOWN,
            _ if occupancy > self.occupied_thresh => OCCUPIED,
            _ if occupancy < self.free_thresh => FREE,
            Mode::Trinary => UNKNOWN,
            Mode::Scale => {
                (100.0 * (occupancy - self.free_thresh) / (self.occupied_thresh - self.free_thresh)).round() as i8
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const USUAL: Palette = Palette { mode: Mode::Trinary, negate: false, occupied_thresh: 0.65, free_thresh: 0.196 };

    fn cells(palette: Palette, image: &[u8]) -> Result<Vec<i8>, InputError> {
        palette.read(image, Pose::default(), 0.05).map(|grid| grid.cells)
    }

    #[test]
    fn each_mode_reads_the_shades_its_own_way_from_the_bottom_row_up() {
        let image = b"P2\n# a comment\n2 2\n255\n205 254\n0 100\n";
        assert_eq!(cells(USUAL, image).unwrap(), [100, -1, -1, 0]);
        assert_eq!(cells(Palette { negate: true, ..USUAL }, image).unwrap(), [0, -1, 100, 100]);
        assert_eq!(cells(Palette { mode: Mode::Scale, ..USUAL }, image).unwrap(), [100, 91, 0, 0]);
        assert_eq!(cells(Palette { mode: Mode::Raw, ..USUAL }, image).unwrap(), [0, 100, -1, -1]);
    }

    #[test]
    fn colours_are_averaged_and_transparency_is_unknown() {
        let pixels = vec![255, 0, 0, 255, 255, 255, 255, 255, 0, 0, 0, 0];
        let mut png = Cursor::new(Vec::new());
        image::RgbaImage::from_raw(3, 1, pixels).unwrap().write_to(&mut png, image::ImageFormat::Png).unwrap();
        assert_eq!(cells(USUAL, png.get_ref()).unwrap(), [100, 0, -1]);
    }

    #[test]
    fn sixteen_bit_images_read_like_eight_bit_ones() {
        assert_eq!(cells(USUAL, b"P2 3 1 65535 0 52685 65535 ").unwrap(), [100, -1, 0]);
    }

    #[test]
    fn a_huge_header_is_refused_before_its_pixels_are_read() {
        assert!(cells(USUAL, b"P5 20000 20000 255 ").unwrap_err().0.contains("20000 x 20000"));
    }

    #[test]
    fn empty_cut_off_and_foreign_files_are_refused() {
        for image in [&b""[..], b"P5 0 0 255 ", b"P5 4 4 255 abc", b"image: map.pgm"] {
            assert!(cells(USUAL, image).is_err());
        }
    }
}
