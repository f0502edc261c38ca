//! YAML as users write it, within limits of size and depth. A parameter's value may itself be YAML text.

mod parse;
mod tree;

pub(crate) use parse::{MOST_BYTES, from_yaml, parse_yaml};
pub(crate) use tree::Yaml;
