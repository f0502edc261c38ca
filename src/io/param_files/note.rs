//! What loading has to tell a person.

use std::fmt;

/// What a note is about, the gravest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, serde::Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Topic {
    /// Values that are unsafe or contradict each other.
    Unsafe,
    /// A likely mistake.
    Slip,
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
}

impl Note {
    pub(super) fn new(topic: Topic, key: impl Into<String>, text: impl Into<String>) -> Self {
        Self { topic, key: key.into(), text: text.into() }
    }

    /// Whether it calls for the user's attention.
    pub fn is_warning(&self) -> bool {
        self.topic <= Topic::Assumed
    }
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.key, self.text)
    }
}
