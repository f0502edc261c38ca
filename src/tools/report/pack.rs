//! Numbers and text in the forms that the page reads. `page/data.js` undoes them.

use std::collections::HashMap;
use std::io::{self, Write};

use flate2::Compression;
use flate2::write::ZlibEncoder;
use serde::Serialize;

/// Text from outside is cut after this many characters.
const LONGEST_TEXT: usize = 600;

/// `value` in whole thousandths: millimetres, milliradians or milliseconds.
pub(super) fn milli(value: f64) -> i64 {
    // JavaScript holds these, and their differences, exactly.
    (value * 1e3).round().clamp(-1e15, 1e15) as i64
}

/// `value` to four significant digits.
pub(super) fn rounded(value: f64) -> f32 {
    if value.abs() < 1e-6 {
        return 0.0;
    }
    let scale = 10f64.powi(3 - value.abs().log10().floor() as i32);
    ((value * scale).round() / scale) as f32
}

/// Each value less the last one that is there. Small numbers pack well.
pub(super) fn differences(values: impl Iterator<Item = Option<i64>>) -> Vec<Option<i64>> {
    let mut last = 0;
    values.map(|value| value.map(|value| value - std::mem::replace(&mut last, value))).collect()
}

/// Points as x, y, x, y, … in millimetres, each less the one before.
pub(super) fn path(points: impl Iterator<Item = [f64; 2]>) -> Vec<i64> {
    let mut last = [0; 2];
    let step = |point: [f64; 2]| {
        let before = std::mem::replace(&mut last, point.map(milli));
        [last[0] - before[0], last[1] - before[1]]
    };
    points.flat_map(step).collect()
}

/// At most `most` of `items`, evenly spread, with the first and the last.
pub(super) fn spread<T>(items: &[T], most: usize) -> impl Iterator<Item = &T> {
    let count = items.len().min(most);
    (0..count).map(move |i| &items[i * (items.len() - 1) / (count - 1).max(1)])
}

pub(super) fn clipped(mut text: String) -> String {
    if let Some((end, _)) = text.char_indices().nth(LONGEST_TEXT) {
        text.replace_range(end.., "…");
    }
    text
}

/// Texts that are written once and referred to by their place.
#[derive(Default, Serialize)]
#[serde(transparent)]
pub(super) struct Texts<'a> {
    list: Vec<&'a str>,
    #[serde(skip)]
    places: HashMap<&'a str, usize>,
}

impl<'a> Texts<'a> {
    pub fn place(&mut self, text: &'a str) -> usize {
        *self.places.entry(text).or_insert_with(|| {
            self.list.push(text);
            self.list.len() - 1
        })
    }
}

/// JSON in zlib's format, which a browser inflates by itself.
pub(super) fn packed(data: &impl Serialize) -> io::Result<Vec<u8>> {
    let mut encoder = io::BufWriter::new(ZlibEncoder::new(Vec::new(), Compression::new(4)));
    serde_json::to_writer(&mut encoder, data)?;
    encoder.flush()?;
    encoder.into_inner()?.finish()
}

/// JSON that can stand in a `<script>` element, whatever its strings hold.
pub(super) fn inert(data: &serde_json::Value) -> String {
    data.to_string().replace('<', "\\u003c")
}
