//! Why the controller cannot run.

use super::Topic;

/// An input that is missing, stale or unusable.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{words}")]
pub(crate) struct Wait {
    /// The input at fault; the first one, if the words name several.
    pub topic: Topic,
    pub words: String,
}

impl Wait {
    pub(super) fn tf(words: String) -> Self {
        Self { topic: Topic::Tf, words }
    }

    /// All of `waits` as one, if there are any.
    pub(super) fn all(waits: impl IntoIterator<Item = Self>) -> Option<Self> {
        waits.into_iter().reduce(|first, next| Self { words: format!("{first}; {next}"), ..first })
    }
}
