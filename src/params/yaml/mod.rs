//! YAML as users write it, within limits of size and depth. A parameter's value may itself be YAML text.

mod parse;
mod tree;

#[cfg(any(feature = "tools", test))]
pub(crate) use parse::from_yaml;
pub(crate) use parse::{MOST_BYTES, parse_yaml};
pub(crate) use tree::Yaml;
