//! A parameter file that a command writes, to go on top of the user's.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use crate::error::InputError;
use crate::io::destination::Destination;
use crate::io::text::read_text;
use crate::params::yaml::{Yaml, parse_yaml};

/// The last line, before the checksum of all others. It tells a file that was edited, which is the user's from then on.
const SEAL: &str = "# checksum ";
const USUAL_NODE: &str = "controller_server";

/// The overlays of one command.
#[derive(Clone, Copy)]
pub(super) struct OverlayFile {
    /// The first line.
    pub heading: &'static str,
    /// Such a file, in words.
    pub kind: &'static str,
    /// The comment in a file that sets nothing.
    pub if_empty: &'static str,
}

impl OverlayFile {
    /// The text that gives `controllers`, by their ids, these values in the section `node`.
    pub fn text(&self, node: &str, controllers: &[(String, Vec<(&'static str, f64)>)]) -> String {
        let mut text = format!("{}{}:\n  ros__parameters:\n", self.heading, key(node));
        for (id, values) in controllers.iter().filter(|(_, values)| !values.is_empty()) {
            writeln!(text, "    {}:", key(id)).ok();
            text.extend(values.iter().map(|(name, value)| format!("      {name}: {value:?}\n")));
        }
        if controllers.iter().all(|(_, values)| values.is_empty()) {
            writeln!(text, "    {{}} # {}", self.if_empty).ok();
        }
        let checksum = checksum(&text);
        format!("{text}{SEAL}{checksum}\n")
    }

    /// Makes sure now that the file can be written later.
    pub fn destination(self, path: &Path) -> Result<Destination, InputError> {
        Destination::judged_by(path, self.kind, move |path| {
            let text = read_text(path).unwrap_or_default();
            let sealed = text.rsplit_once(SEAL);
            Ok(sealed.is_some_and(|(body, sum)| body.starts_with(self.heading) && sum.trim() == checksum(body)))
        })
    }
}

/// The section in which the user's `files` have the controller `id`.
pub(super) fn node_in(files: &[PathBuf], id: &str) -> String {
    let node = files.iter().find_map(|file| node_of(&parse_yaml(&read_text(file).ok()?).ok()?, id));
    node.filter(|node| !node.is_empty()).unwrap_or_else(|| USUAL_NODE.into())
}

/// The name, with its namespaces, of the first section that holds the controller `id`. ROS matches sections by it.
fn node_of(yaml: &Yaml, id: &str) -> Option<String> {
    let Yaml::Map(pairs) = yaml else { return None };
    let is_ours = |name: &str| name.split('.').next() == Some(id) || name == "controller_plugins";
    pairs.iter().find_map(|(name, value)| match value {
        Yaml::Map(own) if name == "ros__parameters" => own.iter().any(|(name, _)| is_ours(name)).then(String::new),
        _ => node_of(value, id)
            .map(|rest| format!("{name}/{}", rest.trim_start_matches('/')).trim_end_matches('/').into()),
    })
}

/// A name as a key of YAML.
fn key(name: &str) -> String {
    let is_plain = name.chars().all(|letter| letter.is_ascii_alphanumeric() || "_/".contains(letter));
    if is_plain { name.into() } else { serde_json::Value::from(name).to_string() }
}

fn checksum(text: &str) -> String {
    let mut crc = flate2::Crc::new();
    crc.update(text.as_bytes());
    format!("{:08x}", crc.sum())
}
