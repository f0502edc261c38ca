//! The file of `--stations`: named places, in YAML or in a table.

use std::collections::HashMap;
use std::f64::consts::TAU;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use super::table::{self, Record};
use crate::error::{InputError, in_range, require};
use crate::geometry::{Point, wrap};
use crate::io::text::decode;
use crate::params::yaml::{MOST_BYTES, Yaml, parse_yaml};
use crate::tools::sim::course::Waypoint;

const MOST_STATIONS: usize = 2000;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Station {
    pub name: String,
    pub place: Waypoint,
}

#[derive(Clone, Debug)]
pub(crate) struct Stations {
    pub(super) path: PathBuf,
    pub(super) list: Vec<Station>,
}

impl Stations {
    /// A station that cannot be read is left out, and `skip` is told why.
    pub fn load(path: &Path, skip: &dyn Fn(String)) -> Result<Self, InputError> {
        let records = records(path).map_err(|cause| InputError(format!("{}: {cause}", path.display())))?;
        require(records.len() <= MOST_STATIONS, || {
            format!("{}: it has {} stations, over the limit of {MOST_STATIONS}", path.display(), records.len())
        })?;
        let (mut stations, mut places) = (Self { path: path.into(), list: Vec::new() }, HashMap::new());
        for (index, record) in records.iter().enumerate() {
            let name = table::field(record, table::Column::Name).map(|(_, name)| name.split_whitespace());
            let name = name.map_or(format!("#{}", index + 1), |words| words.collect::<Vec<_>>().join(" "));
            let name = name.replace(char::is_control, "\u{fffd}");
            if ["total", "totals", "sum"].contains(&name.to_lowercase().trim_end_matches(':')) {
                skip(stations.skipped(&name, "by its name it is a spreadsheet's row of sums"));
                continue;
            }
            match place(record).map(|place| (place, places.get(&name).copied())) {
                Ok((place, None)) => {
                    places.insert(name.clone(), place);
                    stations.list.push(Station { name, place });
                }
                Ok((place, Some(earlier))) if place == earlier => {}
                Ok(_) => skip(stations.skipped(&name, "an earlier station at another place has the same name")),
                Err(cause) => skip(stations.skipped(&name, &cause)),
            }
        }
        Ok(stations)
    }

    pub(super) fn skipped(&self, name: &str, cause: &str) -> String {
        format!("{}: station \"{name}\" is skipped: {cause}", self.path.display())
    }
}

fn records(path: &Path) -> Result<Vec<Record>, String> {
    let mut bytes = Vec::new();
    let read = File::open(path).and_then(|file| file.take(MOST_BYTES as u64 + 1).read_to_end(&mut bytes));
    read.map_err(|error| error.to_string())?;
    if bytes.starts_with(b"PK\x03\x04") {
        return Err("it is a workbook; save the sheet as CSV".into());
    }
    let mut text = decode(&bytes)?;
    // A spreadsheet on Windows saves CSV in its code page.
    if text.contains('\u{fffd}') && str::from_utf8(&bytes).is_err() && !bytes.contains(&0) {
        text = decode(encoding_rs::WINDOWS_1252.decode_without_bom_handling(&bytes).0.as_bytes())?;
    }
    let ending = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    match ending.as_str() {
        "yaml" | "yml" | "json" => from_yaml(&parse_yaml(&text)?),
        "csv" | "tsv" => table::records(&text),
        _ => table::records(&text).or_else(|cause| from_yaml(&parse_yaml(&text).map_err(|_| cause)?)),
    }
}

/// Stations by their names or in a list, at the top or under a key such as `stations`.
fn from_yaml(yaml: &Yaml) -> Result<Vec<Record>, String> {
    let is_collection = |yaml: &Yaml| matches!(yaml, Yaml::List(_) | Yaml::Map(_));
    let holds_them = |(key, value): &&(String, Yaml)| {
        let has_stations = match value {
            Yaml::List(items) => items.iter().any(is_collection),
            Yaml::Map(pairs) => pairs.iter().any(|(_, value)| is_collection(value)),
            _ => false,
        };
        has_stations && ["stations", "docks", "waypoints", "locations"].contains(&key.to_lowercase().as_str())
    };
    match yaml {
        Yaml::List(items) => Ok(items.iter().map(|item| fields(item, Vec::new())).collect()),
        Yaml::Map(pairs) => match pairs.iter().find(holds_them) {
            Some((_, inner)) => from_yaml(inner),
            None => Ok(pairs.iter().map(|(name, item)| fields(item, vec![("name".into(), name.clone())])).collect()),
        },
        _ => Err("it must list stations, each as `name: [x, y, yaw]`".into()),
    }
}

/// `record` with the fields of `[x, y, yaw]`, of `{x: .., y: ..}`, or of either under a key such as `pose`.
fn fields(yaml: &Yaml, mut record: Record) -> Record {
    let text = |yaml: &Yaml| match yaml {
        Yaml::Null => String::new(),
        Yaml::Bool(flag) => flag.to_string(),
        Yaml::Int(number) => number.to_string(),
        Yaml::Float(number) => number.to_string(),
        Yaml::Text(text) => text.clone(),
        Yaml::List(_) | Yaml::Map(_) => "[...]".into(),
    };
    match yaml {
        Yaml::List(items) if items.len() > 3 => record.push(("x".into(), format!("a list of {}", items.len()))),
        Yaml::List(items) => record.extend(["x", "y", "yaw"].map(String::from).into_iter().zip(items.iter().map(text))),
        Yaml::Map(pairs) => {
            for (key, value) in pairs {
                match (key.as_str(), value) {
                    ("pose" | "position", _) => record = fields(value, record),
                    (_, Yaml::List(_)) if pairs.len() == 1 => {
                        record = fields(value, vec![("name".into(), key.clone())])
                    }
                    _ => record.push((key.clone(), text(value))),
                }
            }
        }
        _ => {}
    }
    record
}

fn place(record: &Record) -> Result<Waypoint, String> {
    let read = |column| {
        let (heading, text) = table::field(record, column)?;
        let number = table::quantity(heading, text).filter(|(number, _)| in_range(&[*number]));
        Some(number.ok_or_else(|| format!("its {heading} is {:.40}, which is no usable number", format!("{text:?}"))))
    };
    let (x, _) = read(table::Column::X).ok_or("it has no x")??;
    let (y, _) = read(table::Column::Y).ok_or("it has no y")??;
    match read(table::Column::Yaw).transpose()? {
        Some((yaw, false)) if yaw.abs() > TAU + 0.01 => {
            Err(format!("its yaw is {yaw}, which is over a full turn in radians; for degrees, call the field yaw_deg"))
        }
        yaw => Ok(Waypoint { position: Point::new(x, y), yaw: yaw.map(|(yaw, _)| wrap(yaw)) }),
    }
}

#[cfg(test)]
mod tests {
    use std::cell::RefCell;

    use super::*;

    fn load(name: &str, content: &[u8]) -> (Vec<Station>, Vec<String>) {
        let (folder, skipped) = (tempfile::tempdir().unwrap(), RefCell::new(Vec::new()));
        std::fs::write(folder.path().join(name), content).unwrap();
        let stations = Stations::load(&folder.path().join(name), &|why| skipped.borrow_mut().push(why));
        (stations.unwrap().list, skipped.into_inner())
    }

    #[test]
    fn every_way_of_writing_gives_the_same_stations() {
        let place = |x, y, yaw| Waypoint { position: Point::new(x, y), yaw };
        let wanted = [("Tür, 1", place(1.5, -2.0, Some(TAU / 4.0))), ("7", place(3.0, 4.0, None))];
        let files: [(&str, &[u8]); 8] = [
            ("a.yaml", "Tür, 1: [1.5, -2, 1.5707963267948966]\n7: [3, 4]".as_bytes()),
            (
                "a.yaml",
                "stations:\n- {name: 'Tür, 1', x: 1.5, y: -2, yaw_deg: 90}\n- {name: 7, pose: [3, 4]}".as_bytes(),
            ),
            ("a.yaml", "docks:\n  Tür, 1: {frame: map, pose: [1.5, -2, 90°]}\n  7: {pose: [3, 4]}".as_bytes()),
            ("a.csv", "\u{feff}name,x,y,yaw_deg\r\n\"Tür, 1\",1.5,\u{2212}2,90\r\n,,,\r\n7,3,4,\r\n".as_bytes()),
            ("a.csv", b"sep=;\nSite A;;;\nY [m];X [m];Heading (\xb0);Station\n-2;1,5;90;T\xfcr, 1\n4;3;;7\n"),
            ("a.csv", "name\tx\ty\tyaw\n\tmm\tmm\tdeg\nTür, 1\t1500\t-2000\t90\n7\t3000\t4000".as_bytes()),
            ("a.csv", "\"Tür, 1\", 1.5, -2, 90°\n7, 3, 4".as_bytes()),
            ("a", "Tür, 1: [1.5, -2, 90 deg]\n7: [3, 4]".as_bytes()),
        ];
        for (name, content) in files {
            let wanted = wanted.map(|(name, place)| Station { name: name.into(), place }).to_vec();
            assert_eq!(load(name, content), (wanted, Vec::new()), "{}", String::from_utf8_lossy(content));
        }
    }

    #[test]
    fn a_bad_station_is_named_and_the_rest_are_kept() {
        let (list, skipped) =
            load("a.csv", b"name,x,y,yaw\nA,1,2,0\nB,one,2,0\nC,1,,0\nD,1,2,90\nA,5,5,0\nE,nan,1,0\nF,3,4");
        assert_eq!(list.iter().map(|station| &station.name[..]).collect::<Vec<_>>(), ["A", "F"]);
        let causes = [("B", "\"one\""), ("C", "no y"), ("D", "yaw_deg"), ("A", "same name"), ("E", "\"nan\"")];
        assert_eq!(skipped.len(), causes.len());
        for (message, (name, cause)) in skipped.iter().zip(causes) {
            assert!(message.contains(&format!("\"{name}\"")) && message.contains(cause), "{message}");
        }
    }
}
