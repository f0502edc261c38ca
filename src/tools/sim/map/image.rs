//! Reading a map's image as Nav2's map_server does since Jazzy.

use std::io::{BufRead, Seek};

use image::{ColorType, ImageDecoder, ImageFormat, ImageReader, Limits};
use strum::EnumString;

use super::grid::{FREE, Grid, OCCUPIED, UNKNOWN, filled};
use crate::error::{InputError, require};
use crate::geometry::Pose;

/// The most that a decoder may hold beside the pixels, in bytes. A TIFF decoder holds them all once more.
const MOST_DECODING: u64 = 4 * Grid::MOST_CELLS as u64;

/// map_server's `mode`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, EnumString)]
#[strum(ascii_case_insensitive)]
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
    /// The grid that an image file stands for.
    pub fn read(&self, mut file: impl BufRead + Seek, origin: Pose, resolution: f64) -> Result<Grid, InputError> {
        if image::guess_format(file.fill_buf().map_err(unreadable)?).is_ok_and(|format| format == ImageFormat::Jpeg) {
            check_jpeg_ends(&mut file)?;
        }
        let (mut reader, mut limits) =
            (ImageReader::new(file).with_guessed_format().map_err(unreadable)?, Limits::default());
        limits.max_alloc = Some(MOST_DECODING);
        reader.limits(limits);
        let decoder = reader.into_decoder().map_err(unreadable)?;
        // The size is checked before any pixel is decoded.
        let ((width, height), colours) = (decoder.dimensions(), decoder.color_type());
        let mut grid = Grid::new(origin, resolution, width as usize, height as usize)?;
        let mut pixels = filled(decoder.total_bytes() as usize, 0)?;
        decoder.read_image(&mut pixels).map_err(unreadable)?;

        let by_shade: Vec<i8> = (0..=255).map(|shade| self.cell(shade)).collect();
        let cells = grid.cells.chunks_exact_mut(grid.width).rev().flatten();
        if colours == ColorType::L8 {
            cells.zip(pixels).for_each(|(cell, shade)| *cell = by_shade[usize::from(shade)]);
            return Ok(grid);
        }
        let (size, channels) = (usize::from(colours.bytes_per_pixel()), usize::from(colours.channel_count()));
        let depth = size / channels;
        for (cell, pixel) in cells.zip(pixels.chunks_exact(size)) {
            let channel = |index: usize| level(&pixel[index * depth..][..depth]);
            let shade = if colours.has_color() { luma([0, 1, 2].map(channel)) } else { channel(0) };
            let is_clear = colours.has_alpha() && channel(channels - 1) < 255;
            *cell = if is_clear && self.mode != Mode::Raw { UNKNOWN } else { by_shade[shade] };
        }
        Ok(grid)
    }

    /// The cell for a shade from 0 (black) to 255. map_server compares in single precision.
    fn cell(&self, shade: u8) -> i8 {
        let occupancy = if self.negate { f32::from(shade) / 255.0 } else { 1.0 - f32::from(shade) / 255.0 };
        let (free, occupied) = (self.free_thresh as f32, self.occupied_thresh as f32);
        match self.mode {
            Mode::Raw if shade <= 100 => shade as i8,
            Mode::Raw => UNKNOWN,
            _ if occupancy <= free => FREE,
            _ if occupancy >= occupied => OCCUPIED,
            Mode::Trinary => UNKNOWN,
            Mode::Scale => (100.0 * (occupancy - free) / (occupied - free)).round() as i8,
        }
    }
}

/// The grey of a colour by Rec. 601, in the whole numbers of GraphicsMagick, which map_server reads images with.
fn luma([red, green, blue]: [usize; 3]) -> usize {
    (306 * red + 601 * green + 117 * blue) >> 10
}

fn unreadable(cause: impl std::fmt::Display) -> InputError {
    InputError(format!("not a whole PNG, PGM, BMP, JPEG or TIFF image: {cause}"))
}

/// A channel of 8 bits, of 16, or in floating point, from 0 to 255.
fn level(bytes: &[u8]) -> usize {
    match *bytes {
        [a, b] => (usize::from(u16::from_ne_bytes([a, b])) + 128) / 257,
        [a, b, c, d] => usize::from((f32::from_ne_bytes([a, b, c, d]) * 255.0).round() as u8),
        _ => usize::from(bytes[0]),
    }
}

/// The decoder would fill the missing part of a JPEG file with grey, and so lose walls with no word.
fn check_jpeg_ends(file: &mut (impl BufRead + Seek)) -> Result<(), InputError> {
    const START_OF_SCAN: u8 = 0xda;
    const END_OF_IMAGE: u8 = 0xd9;
    let mut has_ended = false;
    while file.skip_until(0xff).map_err(unreadable)? > 0 {
        match file.fill_buf().map_err(unreadable)?.first() {
            Some(&START_OF_SCAN) => has_ended = false,
            Some(&END_OF_IMAGE) => has_ended = true,
            _ => {}
        }
    }
    require(has_ended, || unreadable("it is cut off").0)?;
    file.rewind().map_err(unreadable)
}

#[cfg(test)]
mod tests {
    use std::io::Cursor;

    use super::*;

    const USUAL: Palette = Palette { mode: Mode::Trinary, negate: false, occupied_thresh: 0.65, free_thresh: 0.196 };

    fn cells(palette: Palette, image: &[u8]) -> Result<Vec<i8>, InputError> {
        palette.read(Cursor::new(image), Pose::default(), 0.05).map(|grid| grid.cells)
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
    fn a_shade_on_a_threshold_is_occupied_or_free() {
        let whole_range = Palette { occupied_thresh: 1.0, free_thresh: 0.0, ..USUAL };
        assert_eq!(cells(whole_range, b"P2 3 1 255 0 128 255 ").unwrap(), [100, -1, 0]);
    }

    #[test]
    fn colours_count_by_their_brightness_and_transparency_is_unknown() {
        let pixels = vec![255, 0, 0, 255, 0, 255, 0, 255, 255, 255, 0, 255, 0, 0, 0, 0];
        let mut png = Cursor::new(Vec::new());
        image::RgbaImage::from_raw(4, 1, pixels).unwrap().write_to(&mut png, image::ImageFormat::Png).unwrap();
        assert_eq!(cells(USUAL, png.get_ref()).unwrap(), [100, -1, 0, -1]);
    }

    #[test]
    fn jpeg_and_tiff_read_like_png_and_are_refused_when_cut_off() {
        let image =
            image::GrayImage::from_fn(64, 64, |x, y| image::Luma([[0, 128, 254][(x / 8 + y / 8) as usize % 3]]));
        let encoded = |format| {
            let mut file = Cursor::new(Vec::new());
            image.write_to(&mut file, format).unwrap();
            file.into_inner()
        };
        for file in [ImageFormat::Jpeg, ImageFormat::Tiff].map(encoded) {
            assert_eq!(cells(USUAL, &file).unwrap(), cells(USUAL, &encoded(ImageFormat::Png)).unwrap());
            assert!(cells(USUAL, &file[..file.len() * 3 / 4]).is_err());
        }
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
