//! YAML, within limits.

use std::path::Path;

use serde::de::{DeserializeOwned, DeserializeSeed};

use super::tree::{Builder, Spent};
use super::{Yaml, read_text};
use crate::InputError;

/// Reads a YAML file into `T`. The error names the file, the key, the cause and the line.
pub(crate) fn read_yaml<T: DeserializeOwned>(path: &Path) -> Result<T, InputError> {
    from_yaml(&read_text(path)?).map_err(|cause| InputError(format!("{}: {cause}", path.display())))
}

/// Reads YAML text into `T`. The error names the key, the cause and the line.
pub(crate) fn from_yaml<T: DeserializeOwned>(text: &str) -> Result<T, String> {
    if parse_yaml(text)? == Yaml::Null {
        return Err("is empty".into());
    }
    serde_norway::from_str(text).map_err(|error| error.to_string())
}

/// Reads YAML text as it stands.
pub(crate) fn parse_yaml(text: &str) -> Result<Yaml, String> {
    let spent = Spent::default();
    Builder::new(&spent).deserialize(serde_norway::Deserializer::from_str(text)).map_err(|error| error.to_string())
}
