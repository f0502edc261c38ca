//! A parameter's value as a file, the command line or ROS gives it.

use std::fmt;

use crate::params::yaml::{Yaml, parse_yaml};

/// A value that has not yet been checked against a declaration.
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
#[serde(untagged, expecting = "a number, true or false, text or a list")]
#[non_exhaustive]
pub enum Value {
    /// `true` or `false`.
    Bool(bool),
    /// A whole number. It is accepted wherever a real one is.
    Int(i64),
    /// A real number.
    Float(f64),
    /// Text. It is read as YAML where the parameter is of another type.
    Text(String),
    /// A list. A footprint is a list of `[x, y]` lists.
    List(Vec<Value>),
}

impl Value {
    /// What `text` stands for on a command line: YAML where it is that, else the text itself.
    pub(crate) fn parse(text: &str) -> Self {
        match parse_yaml(text) {
            Ok(Yaml::Null | Yaml::Map(_)) | Err(_) => text.into(),
            Ok(yaml) => Self::from_yaml(&yaml),
        }
    }

    /// A missing value becomes empty text, which no number accepts. So does a map, which no parameter is.
    pub(crate) fn from_yaml(yaml: &Yaml) -> Self {
        match yaml {
            Yaml::Bool(flag) => Self::Bool(*flag),
            Yaml::Int(number) => Self::Int(*number),
            Yaml::Float(number) => Self::Float(*number),
            Yaml::Text(text) => Self::Text(text.clone()),
            Yaml::List(items) => Self::List(items.iter().map(Self::from_yaml).collect()),
            Yaml::Null | Yaml::Map(_) => Self::Text(String::new()),
        }
    }
}

impl fmt::Display for Value {
    /// Writes YAML.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bool(flag) => write!(f, "{flag}"),
            Self::Int(number) => write!(f, "{number}"),
            Self::Float(number) => write!(f, "{number:?}"),
            Self::Text(text) => write!(f, "{text:?}"),
            Self::List(items) => write!(f, "[{}]", items.iter().map(Self::to_string).collect::<Vec<_>>().join(", ")),
        }
    }
}

macro_rules! convert {
    ($($type:ty => $variant:ident,)*) => {$(
        impl From<$type> for Value {
            fn from(value: $type) -> Self {
                Self::$variant(value.into())
            }
        }
    )*};
}

convert! {
    bool => Bool,
    i32 => Int,
    i64 => Int,
    f64 => Float,
    &str => Text,
    String => Text,
}

impl<T: Into<Value>> From<Vec<T>> for Value {
    fn from(items: Vec<T>) -> Self {
        Self::List(items.into_iter().map(Into::into).collect())
    }
}

impl<T: Into<Value>, const N: usize> From<[T; N]> for Value {
    fn from(items: [T; N]) -> Self {
        Vec::from(items).into()
    }
}
