//! Reads the CSV files of `--trace`, also after a spreadsheet or a logger has had its way with them.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use super::columns::{COLUMNS, Layout, is_blank, number};
use super::recording::{Recording, Sample};
use crate::error::{InputError, in_range};
use crate::geometry::{Pose, Twist};
use crate::io::table::{Row, rows};
use crate::io::text::decode_any_size;

/// About four hours of the simulator's rows.
const MOST_BYTES: u64 = 256 << 20;
/// A file with another ending is a trace if so many of its first bytes hold the header.
const TELLING_BYTES: u64 = 4096;

/// The traces that `path` stands for: itself, or those in a folder that is no bag. None if it is for the bag reader.
pub(crate) fn traces_at(path: &Path) -> Vec<PathBuf> {
    let has_ending = |path: &Path, endings: &[&str]| {
        path.extension().is_some_and(|ending| endings.iter().any(|known| ending.eq_ignore_ascii_case(known)))
    };
    let Ok(entries) = path.read_dir() else {
        let mut start = Vec::new();
        let has_header = path.is_file()
            && File::open(path).and_then(|file| file.take(TELLING_BYTES).read_to_end(&mut start)).is_ok()
            && decode_any_size(&start).is_ok_and(|text| Layout::find(&text).is_ok());
        return if has_header || has_ending(path, &["csv", "tsv", "txt"]) { vec![path.into()] } else { Vec::new() };
    };
    let mut files: Vec<PathBuf> = entries.filter_map(|entry| Some(entry.ok()?.path())).collect();
    let is_bag = files.iter().any(|file| has_ending(file, &["mcap", "db3", "bag", "zstd", "zst"]));
    // A Mac and an open spreadsheet leave files of their own beside a user's.
    let is_hidden = |file: &Path| file.file_name().is_some_and(|name| name.to_string_lossy().starts_with(['.', '~']));
    files.retain(|file| !is_bag && has_ending(file, &["csv", "tsv"]) && !is_hidden(file));
    files.sort();
    files
}

/// The error names the file, the line and the column.
pub(crate) fn read_trace(path: &Path) -> Result<Recording, InputError> {
    let failed = |cause: &dyn std::fmt::Display| InputError(format!("{}: {cause}", path.display()));
    let mut bytes = Vec::new();
    File::open(path).and_then(|file| file.take(MOST_BYTES + 1).read_to_end(&mut bytes)).map_err(|it| failed(&it))?;
    if bytes.len() as u64 > MOST_BYTES {
        return Err(failed(&format!("is larger than the limit of {} MiB", MOST_BYTES >> 20)));
    }
    let name = path.file_stem().unwrap_or_default().to_string_lossy().into();
    decode_any_size(&bytes).and_then(|text| parse(name, &text)).map_err(|cause| failed(&cause))
}

/// The rows that were left out for one reason: how many, and the line of the first.
#[derive(Default)]
struct LeftOut(Option<(usize, u64)>);

impl LeftOut {
    fn add(&mut self, line: u64) {
        self.0.get_or_insert((0, line)).0 += 1;
    }

    fn note(&self, what: &str) -> Option<String> {
        self.0.map(|(count, line)| format!("{what} in {count} of its rows, first in line {line}; that is left out"))
    }
}

/// A row's command was sent at the time of the row before: it is the one that the step to this row began with.
pub(super) fn parse(name: String, text: &str) -> Result<Recording, String> {
    let layout = Layout::find(text)?;
    let mut recording = Recording { name, ..Recording::default() };
    if layout.is_replay {
        let note = "it is a replay's trace, which has the times of the cycles; the bag itself gives a truer delay";
        recording.notes.push(note.into());
    }
    let (mut blank, mut words) = (LeftOut::default(), LeftOut::default());
    let (mut before, mut last) = (None::<f64>, [Some(0.0); COLUMNS.len()]);
    let mut rows = rows(text, layout.separator).skip(layout.header_rows).peekable();
    while let Some((line, cells)) = rows.next() {
        let is_cut = rows.peek().is_none() && !text.ends_with('\n') && cells.len() < layout.width;
        if is_cut && before.is_some() {
            recording.notes.push("its last row is cut off, and is left out".into());
            break;
        }
        // A remark, a total, or the header once more.
        if cells.iter().find(|cell| !cell.is_empty()).is_some_and(|first| is_label(first, &cells, &layout)) {
            words.add(line);
            continue;
        }
        let mut row = read_row(&layout, &cells).map_err(|cause| format!("line {line}: {cause}"))?;
        // Most bases have no sideways speed, and loggers leave it out.
        for column in [5, 8] {
            row[column] = row[column].or(last[column]);
        }
        if row.contains(&None) {
            blank.add(line);
        }
        let [Some(time), x, y, yaw, vx, vy, wz, command @ ..] = row else { continue };
        if before.is_some_and(|before| time <= before) {
            if row == last {
                continue;
            }
            return Err(format!("line {line}: t is {time}, no later than in the row before; give each run a file"));
        }
        if let [Some(vx), Some(vy), Some(wz)] = command {
            recording.commands.push((before.unwrap_or(time), Twist::new(vx, vy, wz)));
        }
        if let [Some(x), Some(y), Some(yaw), Some(vx), Some(vy), Some(wz)] = [x, y, yaw, vx, vy, wz] {
            recording.samples.push(Sample { time, pose: Pose::new(x, y, yaw), velocity: Twist::new(vx, vy, wz) });
        }
        (before, last) = (Some(time), row);
    }
    recording
        .notes
        .extend(blank.note("a value is empty or NaN").into_iter().chain(words.note("there is text for numbers")));
    let ([first, second, ..], [command, ..]) = (&recording.samples[..], &mut recording.commands[..]) else {
        return Err("has fewer than two rows with a pose and a velocity, or none with a command".into());
    };
    if command.0 == first.time {
        command.0 -= second.time - first.time;
    }
    Ok(recording)
}

/// Whether a row whose first filled cell is `first` is no row of data.
fn is_label(first: &str, cells: &Row, layout: &Layout) -> bool {
    let has_time = layout.places[0].and_then(|place| number(cells.get(place)?)).is_some();
    !has_time && !is_blank(first) && !first.contains(char::is_numeric)
        || first.starts_with('#') && !is_blank(first)
        || !has_time && cells.iter().filter(|cell| !cell.is_empty()).count() < COLUMNS.len() / 2
}

/// The values in the order of [`COLUMNS`], in seconds, metres and radians. A blank cell gives none.
fn read_row(layout: &Layout, cells: &Row) -> Result<[Option<f64>; COLUMNS.len()], String> {
    let mut row = [Some(0.0); COLUMNS.len()];
    if cells.iter().skip(layout.width).any(|cell| number(cell).is_some()) {
        let (found, width) = (cells.len(), layout.width);
        return Err(format!("has {found} cells, and the header {width}; a decimal comma needs quotes or semicolons"));
    }
    for (column, value) in row.iter_mut().enumerate() {
        let Some(place) = layout.places[column] else { continue };
        let (cell, name) = (cells.get(place).map_or("", String::as_str), layout.names[column]);
        // Times may count from 1970, which is beyond the range of a length or a speed.
        let is_sound = |number: &f64| in_range(&[if column == 0 { number / 1e6 } else { *number }]);
        *value = number(cell).map(|number| number * layout.scales[column]).filter(is_sound);
        if value.is_none() && !is_blank(cell) {
            return Err(format!("{name} is {:.40}, which is no usable number", format!("{cell:?}")));
        }
    }
    Ok(row)
}
