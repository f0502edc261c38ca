//! A table of stations as a spreadsheet saves it, and the headings and numbers that people write.

/// A station as it is written: a heading and a value for each of its fields.
pub(super) type Record = Vec<(String, String)>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Column {
    Name,
    X,
    Y,
    Yaw,
}

impl Column {
    /// How well `heading` names this column, if it does. Less is better.
    fn rank(self, heading: &str) -> Option<(usize, usize)> {
        let names: &[&str] = match self {
            Self::Name => &["name", "station", "label", "id"],
            Self::X => &["x"],
            Self::Y => &["y"],
            Self::Yaw => &["yaw", "theta", "heading", "angle", "orientation", "θ"],
        };
        let words = words(heading);
        Some((names.iter().position(|name| words.iter().any(|word| word == name))?, words.len()))
    }
}

fn words(text: &str) -> Vec<String> {
    let text = text.to_lowercase().replace('°', " deg ");
    text.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty()).map(String::from).collect()
}

/// What a unit is in metres or radians.
fn unit(word: &str) -> Option<f64> {
    match word {
        "m" | "metres" | "meters" | "rad" | "radians" => Some(1.0),
        "cm" => Some(0.01),
        "mm" => Some(0.001),
        "ft" | "feet" => Some(0.3048),
        "deg" | "degree" | "degrees" => Some(1f64.to_radians()),
        _ => None,
    }
}

/// The heading and the value of a field, unless it is absent or empty.
pub(super) fn field(record: &Record, column: Column) -> Option<&(String, String)> {
    let ranked = record.iter().filter_map(|field| Some((column.rank(&field.0)?, field)));
    ranked.min_by_key(|(rank, _)| *rank).map(|(_, field)| field).filter(|(_, value)| !value.is_empty())
}

/// The number in `text`, in metres or radians, and whether it or its `heading` states a unit.
pub(super) fn quantity(heading: &str, text: &str) -> Option<(f64, bool)> {
    let digits = text.trim_end_matches(|letter: char| letter.is_alphabetic() || letter == '°');
    let stated = match words(&text[digits.len()..]).first() {
        Some(own) => Some(unit(own)?),
        None => words(heading).iter().find_map(|word| unit(word)),
    };
    let mut digits = digits.trim().trim_start_matches('\'').replace(['\u{2212}', '\u{2013}'], "-");
    // Of a point and a comma, the later is the decimal sign.
    if let (Some(point), Some(comma)) = (digits.rfind('.'), digits.rfind(',')) {
        digits = digits.replace(if point < comma { '.' } else { ',' }, "");
    }
    let number: f64 = digits.replace(',', ".").parse().ok()?;
    Some((number * stated.unwrap_or(1.0), stated.is_some()))
}

/// The rows under the header, which is the first row with an x and a y. With none, the columns are name, x, y and yaw.
pub(super) fn records(text: &str) -> Result<Vec<Record>, String> {
    let tables = [b';', b'\t', b',', b'|'].map(|separator| rows(text, separator));
    let is_header = |row: &Vec<String>| {
        let [x, y] = [Column::X, Column::Y].map(|column| row.iter().position(|cell| column.rank(cell).is_some()));
        x.is_some() && y.is_some() && x != y && row.iter().all(|cell| quantity("", cell).is_none())
    };
    let is_plain =
        |row: &Vec<String>| (3..=4).contains(&row.len()) && row[1..3].iter().all(|cell| quantity("", cell).is_some());
    let headed = tables.iter().find_map(|rows| {
        let at = rows.iter().position(is_header)?;
        Some((rows[at].clone(), &rows[at + 1..]))
    });
    // Three numbers could be x, y and yaw as well as a name, x and y.
    let has_name = |row: &Vec<String>| row.len() == 4 || quantity("", &row[0]).is_none();
    let plain = tables.iter().find(|rows| rows.first().is_some_and(|row| is_plain(row) && has_name(row)));
    let plain = plain.map(|rows| (["name", "x", "y", "yaw"].map(String::from).to_vec(), &rows[..]));
    let (mut header, mut rows) = headed.or(plain).ok_or("it has no header with the columns name, x, y and yaw")?;
    let is_unit = |cell: &String| words(cell).iter().all(|word| unit(word).is_some());
    if let Some((units, rest)) = rows.split_first().filter(|(row, _)| row.iter().all(is_unit)) {
        header.iter_mut().zip(units).for_each(|(heading, unit)| *heading += &format!(" {unit}"));
        rows = rest;
    }
    let is = |column: Column, heading: &String| column.rank(heading).is_some();
    if !header.iter().any(|heading| is(Column::Name, heading))
        && let Some(first) =
            header.iter_mut().find(|it| ![Column::X, Column::Y, Column::Yaw].iter().any(|&c| is(c, it)))
    {
        *first = "name".into();
    }
    let record = |row: &Vec<String>| {
        let mut record: Record = header.iter().cloned().zip(row.iter().cloned()).collect();
        // Its cells have slid, as they do after a decimal comma with no quotes.
        if row.iter().skip(header.len()).any(|cell| !cell.is_empty()) {
            record.insert(0, ("x".into(), format!("in a row of {} cells, not {}", row.len(), header.len())));
        }
        record
    };
    Ok(rows.iter().filter(|row| !is_header(row)).map(record).collect())
}

/// Those that are not blank.
fn rows(text: &str, separator: u8) -> Vec<Vec<String>> {
    crate::io::table::rows(text, separator).map(|(_, row)| row).filter(|row| !row[0].starts_with("sep=")).collect()
}
