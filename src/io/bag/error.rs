//! Why a bag cannot be read or written.

use std::fmt::Display;
use std::path::Path;

use crate::error::InputError;

/// Its text names the file and the cause.
#[derive(Debug, thiserror::Error)]
#[error(transparent)]
pub(crate) struct BagError(#[from] InputError);

impl BagError {
    pub(super) fn new(path: &Path, cause: impl Display) -> Self {
        Self(InputError(format!("{}: {cause}", path.display())))
    }
}
