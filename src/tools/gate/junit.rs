//! The file of `--junit`: a test case for each trip.

use std::io;
use std::path::Path;

use quick_xml::Writer;
use quick_xml::events::{BytesDecl, BytesText, Event};

use super::line::Line;
use crate::error::InputError;
use crate::io::destination::Destination;

const NAME: &str = "tautline sim";

pub(crate) struct Junit(Destination);

impl Junit {
    /// No file is changed before [`Self::save`].
    pub fn create(path: &Path) -> Result<Self, InputError> {
        let is_ours =
            |start: &str| start.starts_with("<?xml") && start.contains(&format!("<testsuites name=\"{NAME}\""));
        Destination::new(path, "a JUnit file of Tautline's", is_ours).map(Self)
    }

    pub fn save(&self, lines: &[Line]) -> Result<(), InputError> {
        self.0.write([document(lines).map_err(|error| self.0.failed(&error))?])
    }
}

fn document(lines: &[Line]) -> io::Result<Vec<u8>> {
    let (tests, failures) = (lines.len().to_string(), lines.iter().filter(|line| !line.passes()).count().to_string());
    let totals = [("name", NAME), ("tests", &tests), ("failures", &failures), ("errors", "0")];
    let mut writer = Writer::new_with_indent(Vec::new(), ' ', 2);
    writer.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)))?;
    writer.create_element("testsuites").with_attributes(totals).write_inner_content(|writer| {
        let suite = writer.create_element("testsuite").with_attributes(totals);
        suite.write_inner_content(|writer| lines.iter().try_for_each(|line| case(writer, line))).map(drop)
    })?;
    Ok([writer.into_inner(), b"\n".into()].concat())
}

/// Each missed requirement is a failure. So is a goal that was not reached, where nothing else fails the trip.
fn case(writer: &mut Writer<Vec<u8>>, line: &Line) -> io::Result<()> {
    let (summary, outcome): (_, &str) = (&line.summary, line.summary.outcome.into());
    let ending = legal(&format!("{outcome}: {}", summary.reason));
    let mut failures: Vec<_> = line.missed.iter().map(|miss| ("requirement", legal(miss))).collect();
    if failures.is_empty() && !line.is_reached() {
        failures.push((outcome, ending.clone()));
    }
    let (name, class) = (legal(&line.own_title()), format!("tautline.{}", summary.planner));
    let attributes = [("name", &name[..]), ("classname", &class), ("time", &summary.time_s.to_string())];
    writer.create_element("testcase").with_attributes(attributes).write_inner_content(|writer| {
        for (kind, message) in &failures {
            let failure = writer.create_element("failure").with_attributes([("type", *kind), ("message", message)]);
            failure.write_text_content(BytesText::new(&ending))?;
        }
        let json = legal(&serde_json::to_string(line)?);
        writer.create_element("system-out").write_text_content(BytesText::new(&json)).map(drop)
    })?;
    Ok(())
}

/// `text` without the characters that XML cannot hold, even escaped.
fn legal(text: &str) -> String {
    text.replace(|letter: char| letter.is_control() || matches!(letter, '\u{fffe}' | '\u{ffff}'), "\u{fffd}")
}
