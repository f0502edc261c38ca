//! Reads the CSV files of `--trace`.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use super::recording::{Recording, Sample};
use crate::error::{InputError, in_range};
use crate::geometry::{Pose, Twist};

/// About four hours of the simulator's rows.
const MOST_BYTES: u64 = 256 << 20;
const COLUMNS: [&str; 10] = ["t", "x", "y", "yaw", "vx", "vy", "wz", "cmd_vx", "cmd_vy", "cmd_wz"];
/// In a replay's trace these moved the robot, and the `cmd` columns did not.
const RECORDED: [(usize, &str); 2] = [(7, "recorded_vx"), (9, "recorded_wz")];

/// The traces that `path` stands for: itself, or those in a folder that is no bag. None if it is for the bag reader.
pub(crate) fn traces_at(path: &Path) -> Vec<PathBuf> {
    let has_ending = |path: &Path, endings: &[&str]| {
        path.extension().is_some_and(|ending| endings.iter().any(|known| ending.eq_ignore_ascii_case(known)))
    };
    let Ok(entries) = path.read_dir() else {
        let mut start = [0; COLUMNS.len()];
        let is_read = path.is_file() && File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok();
        let is_trace = has_ending(path, &["csv", "tsv"]) || (is_read && start.starts_with(b"t,x,y,"));
        return if is_trace { vec![path.into()] } else { Vec::new() };
    };
    let mut files: Vec<PathBuf> = entries.filter_map(|entry| Some(entry.ok()?.path())).collect();
    let is_bag = files.iter().any(|file| has_ending(file, &["mcap", "db3", "bag", "zstd", "zst"]));
    files.retain(|file| !is_bag && has_ending(file, &["csv"]));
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
    parse(name, &encoding_rs::UTF_8.decode(&bytes).0.replace("\r\n", "\n")).map_err(|cause| failed(&cause))
}

/// A row's command was sent at the time of the row before: it is the one that the step to this row began with.
pub(super) fn parse(name: String, text: &str) -> Result<Recording, String> {
    let mut lines =
        (1..).zip(text.split(['\n', '\r'])).filter(|(_, line)| line.contains(char::is_alphanumeric)).peekable();
    let layout = Layout::new(lines.next().ok_or("is empty")?.1)?;
    let mut recording = Recording { name, ..Recording::default() };
    if layout.is_replay {
        let note = "it is a replay's trace, which has the times of the cycles; the bag itself gives a truer delay";
        recording.notes.push(note.into());
    }
    while let Some((number, line)) = lines.next() {
        let [time, x, y, yaw, vx, vy, wz, command @ ..] = match layout.row(line) {
            Ok(row) => row,
            Err(_) if lines.peek().is_none() && !text.ends_with(['\n', '\r']) && !recording.samples.is_empty() => {
                recording.notes.push("its last row is cut off, and is left out".into());
                break;
            }
            Err(cause) => return Err(format!("line {number}: {cause}")),
        };
        let before = recording.samples.last().map(|sample| sample.time);
        if before.is_some_and(|before| time <= before) {
            return Err(format!("line {number}: t is {time}, no later than in the row before; give each run a file"));
        }
        recording.commands.push((before.unwrap_or(time), Twist::from_axes(|axis| command[axis])));
        recording.samples.push(Sample { time, pose: Pose::new(x, y, yaw), velocity: Twist::new(vx, vy, wz) });
    }
    let [first, second, ..] = recording.samples[..] else { return Err("has fewer than two rows".into()) };
    recording.commands[0].0 -= second.time - first.time;
    Ok(recording)
}

/// Where the columns stand. A spreadsheet may have changed their order and what separates them.
struct Layout {
    separator: char,
    names: [&'static str; COLUMNS.len()],
    /// A sideways column may be absent.
    places: [Option<usize>; COLUMNS.len()],
    is_replay: bool,
}

impl Layout {
    fn new(header: &str) -> Result<Self, String> {
        let separator = [';', '\t'].into_iter().find(|&it| header.contains(it)).unwrap_or(',');
        let place = |name: &str| fields(header, separator).position(|field| field.eq_ignore_ascii_case(name));
        let (mut names, is_replay) = (COLUMNS, place(RECORDED[0].1).is_some());
        RECORDED.iter().filter(|_| is_replay).for_each(|&(column, name)| names[column] = name);
        let places = names.map(|name| place(name).filter(|_| !is_replay || name != "cmd_vy"));
        match names.iter().zip(places).find(|(name, place)| place.is_none() && !name.ends_with("vy")) {
            Some((name, _)) => Err(format!("has no column {name}; a trace's first line is {}", COLUMNS.join(","))),
            None => Ok(Self { separator, names, places, is_replay }),
        }
    }

    fn row(&self, line: &str) -> Result<[f64; COLUMNS.len()], String> {
        let (fields, mut row): (Vec<&str>, _) = (fields(line, self.separator).collect(), [0.0; COLUMNS.len()]);
        for ((value, place), name) in row.iter_mut().zip(self.places).zip(self.names) {
            let Some(place) = place else { continue };
            let field = fields.get(place).filter(|it| !it.is_empty()).ok_or_else(|| format!("{name} is missing"))?;
            // Times may count from 1970, which is beyond the range of a length or a speed.
            let is_sound = |number: &f64| in_range(&[if name == "t" { number / 1e6 } else { *number }]);
            let number = field.replace(',', ".").parse().ok().filter(is_sound);
            *value =
                number.ok_or_else(|| format!("{name} is {:.40}, which is no usable number", format!("{field:?}")))?;
        }
        Ok(row)
    }
}

fn fields(line: &str, separator: char) -> impl Iterator<Item = &str> {
    line.split(separator).map(|field| field.trim().trim_matches('"'))
}
