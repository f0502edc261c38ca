//! The colours of speeds, and the strip that explains them and the scale.

use tiny_skia::Pixmap;

use super::canvas::{Canvas, Colour, FOOTER};
use crate::geometry::Point;

const INK: Colour = [51, 65, 85, 255];
/// Where the scale bar begins, and its greatest length, in pixels.
const BAR: (f64, f64) = (330.0, 150.0);
/// From rest to top speed.
const RAMP: [[f64; 3]; 4] = [[49., 46., 160.], [168., 40., 150.], [235., 90., 70.], [250., 175., 35.]];

/// The colour for a `share` of the top speed.
pub(super) fn speed_colour(share: f64) -> Colour {
    let place = share.clamp(0.0, 1.0) * (RAMP.len() - 1) as f64;
    let low = (place as usize).min(RAMP.len() - 2);
    let channel = |i: usize| (RAMP[low][i] + (RAMP[low + 1][i] - RAMP[low][i]) * (place - low as f64)) as u8;
    [channel(0), channel(1), channel(2), 255]
}

/// Draws a scale bar, and the ramp from rest to `top_speed` if there is one.
pub(super) fn draw(canvas: &mut Canvas, top_speed: Option<f64>) {
    let (corner, scale) = (canvas.view.low, canvas.scale);
    let at = move |right: f64, up: f64| corner + Point::new(right, up - FOOTER / 2.0) / scale;
    canvas.line([at(0.0, 0.0), at(f64::from(canvas.pixmap.width()), 0.0)], FOOTER as f32, [255; 4]);

    if let Some(top_speed) = top_speed {
        write(canvas, "0", at(18.0, -6.0));
        for step in (0..140).map(f64::from) {
            canvas.line([at(42.0 + step, 0.0), at(43.0 + step, 0.0)], 9.0, speed_colour(step / 139.0));
        }
        write(canvas, &format!("{top_speed:.2} m/s"), at(198.0, -6.0));
    }

    let metres = round_length(BAR.1 / scale);
    let (left, right) = (BAR.0, BAR.0 + metres * scale);
    canvas.line([at(left, 5.0), at(left, -3.0), at(right, -3.0), at(right, 5.0)], 1.6, INK);
    write(canvas, &format!("{} m", metres as f32), at(right + 12.0, -6.0));
}

/// Whether `pixmap` ends in the white strip with the scale bar, as every picture does.
pub(super) fn is_on(pixmap: &Pixmap) -> bool {
    let red = |x: u32, up: u32| Some(pixmap.pixel(x, pixmap.height().checked_sub(up)?)?.red());
    let has_bar = red(BAR.0 as u32, FOOTER as u32 / 2 + 1).is_some_and(|red| (INK[0]..160).contains(&red));
    has_bar && (0..pixmap.width()).all(|x| red(x, FOOTER as u32 / 5) == Some(255))
}

/// The greatest of 1, 2 and 5 times a power of ten that is no more than `most`.
pub(super) fn round_length(most: f64) -> f64 {
    let decade = 10f64.powf(most.log10().floor());
    [5.0, 2.0].map(|factor| factor * decade).into_iter().find(|&length| length <= most).unwrap_or(decade)
}

/// Writes `text` from its lower left corner on, with no font but [`strokes`].
pub(super) fn write(canvas: &mut Canvas, text: &str, mut corner: Point) {
    let unit = 1.6 / canvas.scale;
    for letter in text.chars() {
        let point = |pair: &[u8]| corner + Point::new(f64::from(pair[0] - b'0'), f64::from(pair[1] - b'0')) * unit;
        for stroke in strokes(letter).split_whitespace() {
            canvas.line(stroke.as_bytes().chunks_exact(2).map(point), 1.5, INK);
        }
        corner.x += unit
            * match letter {
                '.' | ' ' => 3.5,
                'm' => 8.0,
                _ => 6.5,
            };
    }
}

/// The lines of a letter, each as the digits of its points' x and y.
fn strokes(letter: char) -> &'static str {
    match letter {
        '0' => "103041473818070110",
        '1' => "162820",
        '2' => "071838474501004040",
        '3' => "07183847453424 344341301001",
        '4' => "30380242",
        '5' => "480804153544413000",
        '6' => "38180601103041443515 1504",
        '7' => "084810",
        '8' => "14050718384745341403011030414334",
        '9' => "103042473818070413334445",
        '.' => "001011",
        '-' => "0444",
        '/' => "0048",
        'm' => "0005 0415253430 3445556460",
        's' => "443515041332413010 1001",
        _ => "",
    }
}
