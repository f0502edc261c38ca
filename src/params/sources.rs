//! Where values come from: files, flat lists and overrides.

use std::path::Path;

use super::{Setup, Value};
use crate::InputError;
use crate::files::{Yaml, parse_yaml, read_text};

/// Everything that the user has said, in order. Of two values for one name the later counts.
#[derive(Clone, Debug, Default)]
pub(crate) struct Sources {
    pub(super) node: Option<String>,
    pub(super) entries: Vec<(String, Value)>,
}

impl Sources {
    /// Sources for the node with this full name, such as `/robot1/controller_server`.
    pub fn for_node(name: &str) -> Self {
        Self { node: Some(name.into()), ..Self::default() }
    }

    pub fn add_file(&mut self, path: &Path) -> Result<(), InputError> {
        let yaml = parse_yaml(&read_text(path)?).map_err(|cause| InputError(format!("{}: {cause}", path.display())))?;
        self.flatten("", &yaml);
        Ok(())
    }

    fn flatten(&mut self, prefix: &str, yaml: &Yaml) {
        let Yaml::Map(pairs) = yaml else {
            let mine = ["controller_server", "local_costmap"].iter().any(|node| prefix.starts_with(node));
            if let Some((_, name)) = prefix.split_once("ros__parameters.").filter(|_| mine) {
                self.add_value(name.trim_end_matches('.'), Value::from_yaml(yaml));
            }
            return;
        };
        for (key, value) in pairs {
            self.flatten(&format!("{prefix}{key}."), value);
        }
    }

    /// Adds one of the node's parameters under its ROS name, as if a file held it.
    pub fn add_value(&mut self, name: &str, value: Value) {
        self.entries.push((name.into(), value));
    }

    /// Adds a value that wins over all files. The name needs no prefix. Loading fails if it is no parameter.
    pub fn add_override(&mut self, name: &str, value: Value) {
        self.add_value(name, value);
    }

    /// Adds an override that is written `NAME:=VALUE`.
    pub fn add_assignment(&mut self, text: &str) -> Result<(), InputError> {
        let (name, value) =
            text.split_once(":=").ok_or_else(|| InputError(format!("-p {text}: write it as NAME:=VALUE")))?;
        self.add_override(name.trim(), Value::parse(value));
        Ok(())
    }

    /// Works out what the values come to.
    pub fn load(&self) -> Result<Setup, InputError> {
        Setup::new(self.clone())
    }
}
