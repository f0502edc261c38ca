//! Finds a trace's columns, and reads numbers as people write them.

use crate::io::table::{Row, rows};

pub(super) const COLUMNS: [&str; 10] = ["t", "x", "y", "yaw", "vx", "vy", "wz", "cmd_vx", "cmd_vy", "cmd_wz"];
/// In a replay's trace these moved the robot, and the `cmd` columns did not.
const RECORDED: [(usize, &str); 2] = [(7, "recorded_vx"), (9, "recorded_wz")];
/// The header is among so many rows.
const MOST_ABOVE: usize = 100;
/// What a cell holds that has no value.
const BLANKS: [&str; 15] =
    ["", "nan", "-nan", ".nan", "na", "n/a", "#n/a", "n.a.", "null", "none", "-", "--", "–", "—", "\\n"];

/// Where the columns stand, and in what units.
pub(super) struct Layout {
    pub separator: u8,
    /// How many rows come before the data.
    pub header_rows: usize,
    pub width: usize,
    pub names: [&'static str; COLUMNS.len()],
    /// A sideways column may be absent.
    pub places: [Option<usize>; COLUMNS.len()],
    pub scales: [f64; COLUMNS.len()],
    pub is_replay: bool,
}

impl Layout {
    /// Takes the first row that names every column, alone or with a row of groups above it, such as `cmd` over `vx`.
    pub fn find(text: &str) -> Result<Self, String> {
        let mut nearest = (0, COLUMNS[0]);
        for separator in *b",;\t| " {
            let top: Vec<Row> = rows(text, separator).take(MOST_ABOVE).map(|(_, cells)| cells).collect();
            for (at, row) in top.iter().enumerate() {
                let above = at.checked_sub(1).map(|at| &top[at]);
                let layout = Self::new(separator, at + 1, row, above);
                let missing: Vec<_> = layout.missing().collect();
                match missing[..] {
                    [] => return layout.with_units(row, top.get(at + 1)),
                    [first, ..] if COLUMNS.len() - missing.len() > nearest.0 => {
                        nearest = (COLUMNS.len() - missing.len(), first)
                    }
                    _ => {}
                }
            }
        }
        match nearest {
            (0, _) => Err("is empty".into()),
            (_, name) => Err(format!("has no column {name}; a trace's header is {}", COLUMNS.join(","))),
        }
    }

    fn new(separator: u8, header_rows: usize, row: &Row, above: Option<&Row>) -> Self {
        // A merged cell is saved as its text and then empty cells, to the right or below.
        let mut group = String::new();
        let headings: Vec<[String; 2]> = (row.iter().enumerate())
            .map(|(place, cell)| {
                let over = plain(above.and_then(|above| above.get(place)).map_or("", String::as_str));
                let own = if cell.is_empty() { over.clone() } else { plain(cell) };
                if !over.is_empty() {
                    group = over;
                }
                [format!("{group}{own}"), own]
            })
            .collect();
        let place = |name: &str| {
            let name = plain(name);
            let with = |spelling: usize| headings.iter().position(|heading| heading[spelling] == name);
            with(1).or_else(|| with(0)).or_else(|| headings.iter().position(|it| name == "t" && it[1] == "time"))
        };
        let (mut names, is_replay) = (COLUMNS, place(RECORDED[0].1).is_some());
        RECORDED.iter().filter(|_| is_replay).for_each(|&(column, name)| names[column] = name);
        let places = names.map(|name| place(name).filter(|_| !is_replay || name != "cmd_vy"));
        Self { separator, header_rows, width: row.len(), names, places, scales: [1.0; COLUMNS.len()], is_replay }
    }

    fn missing(&self) -> impl Iterator<Item = &'static str> {
        let named = self.names.into_iter().zip(self.places);
        named.filter(|(name, place)| place.is_none() && !name.ends_with("vy")).map(|(name, _)| name)
    }

    /// A unit stands in brackets after a name, or in a row of words under the header.
    fn with_units(mut self, header: &Row, below: Option<&Row>) -> Result<Self, String> {
        let is_words = |row: &&Row| row.len() > 1 && row.iter().all(|cell| number(cell).is_none());
        let below = below.filter(is_words);
        self.header_rows += usize::from(below.is_some());
        for (column, place) in self.places.iter().enumerate() {
            let Some(place) = *place else { continue };
            let in_brackets = header[place].split_once(['(', '[']).map(|(_, unit)| unit);
            let under = below.and_then(|row| scale(row.get(place)?));
            let unknown = || format!("the unit of {:?} is not known; give seconds, metres and radians", header[place]);
            self.scales[column] =
                in_brackets.map(|unit| scale(unit).ok_or_else(unknown)).transpose()?.or(under).unwrap_or(1.0);
        }
        Ok(self)
    }
}

/// A heading without its unit, its case and what parts its words.
fn plain(heading: &str) -> String {
    let name = heading.split(['(', '[']).next().unwrap_or_default();
    name.chars().filter(|letter| letter.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// What a unit is in seconds, metres and radians.
fn scale(unit: &str) -> Option<f64> {
    let unit = unit.trim_matches(|letter: char| "()[] ".contains(letter)).to_lowercase();
    Some(match unit.strip_suffix("/s").unwrap_or(&unit) {
        "s" | "sec" | "seconds" | "m" | "metres" | "meters" | "rad" | "radians" | "1" => 1.0,
        "cm" => 1e-2,
        "ms" | "mm" => 1e-3,
        "us" | "µs" => 1e-6,
        "ns" => 1e-9,
        "deg" | "degrees" | "°" => 1f64.to_radians(),
        "km/h" => 1.0 / 3.6,
        _ => return None,
    })
}

pub(super) fn is_blank(cell: &str) -> bool {
    BLANKS.iter().any(|blank| blank.eq_ignore_ascii_case(cell))
}

/// A finite number, with any minus sign, and a decimal point or comma. Of a point and a comma, the later is that.
pub(super) fn number(cell: &str) -> Option<f64> {
    let tidied = || {
        let is_padding = |letter: char| letter.is_whitespace() || "'’\"=".contains(letter);
        let mut digits = cell.replace(is_padding, "").replace(['\u{2212}', '\u{2013}'], "-");
        if let (Some(point), Some(comma)) = (digits.rfind('.'), digits.rfind(',')) {
            digits = digits.replace(if point < comma { '.' } else { ',' }, "");
        }
        let negated = digits.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).or(digits.strip_suffix('-'));
        negated.map_or(digits.clone(), |size| format!("-{size}")).replace(',', ".").parse().ok()
    };
    cell.parse().ok().or_else(tidied).filter(|number: &f64| number.is_finite())
}
