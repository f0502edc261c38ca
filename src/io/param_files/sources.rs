//! Where values come from: files, flat lists and overrides.

use std::path::Path;

use super::note::Note;
use super::sections::read_sections;
use super::setting::{Section, Setting, Standing};
use crate::error::InputError;
use crate::io::text::read_text;
use crate::params::Value;
use crate::params::yaml::parse_yaml;

/// Everything that the user has said, in order. Of two values for one parameter, that of the later source counts.
#[derive(Clone, Debug, Default)]
pub(crate) struct Sources {
    /// The node's full name, where there is a node.
    pub(super) node: Option<String>,
    pub(super) files: Vec<String>,
    pub(super) settings: Vec<Setting>,
    /// What was found while the files were read.
    pub(super) notes: Vec<Note>,
}

/// Overrides rank above every file and flat list, whenever they were added.
const FIRST_OVERRIDE: u64 = 1 << 32;

impl Sources {
    /// Sources for the node with this full name, such as `/robot1/controller_server`.
    #[cfg(any(test, fuzzing, feature = "ros"))]
    pub fn for_node(name: &str) -> Self {
        Self { node: Some(name.into()), ..Self::default() }
    }

    pub fn add_file(&mut self, path: &Path) -> Result<(), InputError> {
        self.add_text(&path.display().to_string(), &read_text(path)?)
    }

    /// Adds the text of the file called `file`.
    pub fn add_text(&mut self, file: &str, text: &str) -> Result<(), InputError> {
        let rank = 2 * self.files.len() as u64 + 1;
        let (settings, notes) = parse_yaml(text)
            .and_then(|yaml| read_sections(&yaml, self.node.as_deref(), file, rank))
            .map_err(|cause| InputError(format!("{file}: {cause}")))?;
        self.files.push(file.into());
        self.settings.extend(settings);
        self.notes.extend(notes);
        Ok(())
    }

    /// Adds one of the node's parameters under its ROS name, as if a file held it.
    pub fn add_value(&mut self, name: &str, value: Value) {
        self.push(name, value, Standing::Own, 2 * self.files.len() as u64);
    }

    /// Adds a value that wins over all files. The name needs no prefix. Loading fails if it is no parameter.
    pub fn add_override(&mut self, name: &str, value: Value) {
        let rank = self.settings.iter().map(|setting| setting.rank + 1).fold(FIRST_OVERRIDE, u64::max);
        self.push(name, value, Standing::Override, rank);
    }

    /// Adds an override that is written `NAME:=VALUE`.
    #[cfg(any(feature = "tools", test))]
    pub fn add_assignment(&mut self, text: &str) -> Result<(), InputError> {
        let (name, value) =
            text.split_once(":=").ok_or_else(|| InputError(format!("-p {text}: write it as NAME:=VALUE")))?;
        self.add_override(name.trim(), Value::parse(value));
        Ok(())
    }

    fn push(&mut self, name: &str, value: Value, standing: Standing, rank: u64) {
        let nodes = [
            ("local_costmap.", Section::Costmap),
            ("velocity_smoother.", Section::Smoother),
            ("collision_monitor.", Section::Monitor),
        ];
        let other = nodes.into_iter().find_map(|(prefix, section)| Some((section, name.strip_prefix(prefix)?)));
        let (section, name) = other.unwrap_or((Section::Server, name));
        // A parameter that is set again and again while the node runs must not pile up.
        if standing == Standing::Override {
            self.settings.retain(|old| (old.standing, old.section, old.name.as_str()) != (standing, section, name));
        }
        self.settings.push(Setting {
            section,
            name: name.into(),
            value,
            standing,
            file: None,
            has_ros1_form: false,
            rank,
        });
    }
}
