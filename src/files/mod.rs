//! Reading the text files that users write: parameters, courses, maps and bag metadata.

mod text;
mod tree;
mod yaml;

pub(crate) use text::{decode, read_text};
pub(crate) use tree::Yaml;
#[cfg(test)]
pub(crate) use yaml::from_yaml;
pub(crate) use yaml::{parse_yaml, read_yaml};
