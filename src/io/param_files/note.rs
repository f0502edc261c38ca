//! What loading has to tell a person.

use std::fmt;

use crate::params::Value;

pub(super) const CONTROLLER_NODE: &[&str] = &["controller_server"];
pub(super) const COSTMAP_NODE: &[&str] = &["local_costmap", "local_costmap"];

/// What a note is about, the gravest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, serde::Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Topic {
    /// Values that are unsafe or contradict each other.
    Unsafe,
    /// A likely mistake.
    Slip,
    /// Values that are safe, but with which the robot drives worse than it could.
    Advice,
    /// Something that was left out, and what stands in for it.
    Assumed,
    /// Another planner's parameter, and what it became.
    Translated,
    /// A parameter that does nothing here.
    NoEffect,
    /// A value that was taken as it stands.
    Taken,
}

/// One finding.
#[derive(Clone, Debug, PartialEq, Eq, Hash, serde::Serialize)]
pub(crate) struct Note {
    pub topic: Topic,
    /// The key as the user wrote it, or else the parameter's name.
    pub key: String,
    pub text: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mend: Option<Mend>,
}

/// The line of a parameter file that does away with a warning.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, serde::Serialize)]
pub(crate) struct Mend {
    /// The keys above `ros__parameters`.
    pub node: &'static [&'static str],
    pub name: String,
    /// As YAML.
    pub value: String,
}

impl Note {
    pub(super) fn new(topic: Topic, key: impl Into<String>, text: impl Into<String>) -> Self {
        Self { topic, key: key.into(), text: text.into(), mend: None }
    }

    pub(super) fn mended_by(self, node: &'static [&'static str], name: &str, value: impl Into<Value>) -> Self {
        Self { mend: Some(Mend { node, name: name.into(), value: value.into().to_string() }), ..self }
    }

    /// Whether it calls for the user's attention.
    pub fn is_warning(&self) -> bool {
        self.topic <= Topic::Assumed
    }
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.key, self.text)?;
        let Some(Mend { node, name, value }) = &self.mend else { return Ok(()) };
        write!(f, ". To mend it, set `{name}: {value}` for {}", node[0])
    }
}
