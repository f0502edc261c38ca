//! A value of a course file with its key, so that each refusal can name it.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::ops::RangeInclusive;

use crate::error::{FARTHEST, InputError};
use crate::geometry::{Point, Pose};
use crate::params::Value;
use crate::params::yaml::Yaml;

pub(super) type Read<T> = Result<T, InputError>;

#[derive(Clone, Debug)]
pub(super) struct Node<'a> {
    key: String,
    yaml: &'a Yaml,
}

impl<'a> Node<'a> {
    pub fn root(yaml: &'a Yaml) -> Self {
        Self { key: String::new(), yaml }
    }

    pub fn error(&self, cause: impl Display) -> InputError {
        InputError(if self.key.is_empty() { cause.to_string() } else { format!("{}: {cause}", self.key) })
    }

    /// The error for a value that is not what is `wanted`.
    pub fn unlike(&self, wanted: impl Display) -> InputError {
        let found = match self.yaml {
            Yaml::Null => "empty".into(),
            Yaml::Bool(flag) => flag.to_string(),
            Yaml::Int(number) => number.to_string(),
            Yaml::Float(number) => format!("{number:?}"),
            Yaml::Text(text) => format!("{:?}", text.chars().take(40).collect::<String>()),
            Yaml::List(items) => format!("a list of {}", items.len()),
            Yaml::Map(_) => "a set of keys".into(),
        };
        self.error(format!("it is {found}, but must be {wanted}"))
    }

    fn pairs(&self) -> Read<&'a [(String, Yaml)]> {
        match self.yaml {
            Yaml::Map(pairs) => Ok(pairs),
            _ => Err(self.unlike("a set of `key: value` pairs")),
        }
    }

    fn child(&self, key: &str, yaml: &'a Yaml) -> Self {
        Self { key: if self.key.is_empty() { key.into() } else { format!("{}.{key}", self.key) }, yaml }
    }

    /// What `read` makes of the value under `key`, if there is one.
    pub fn optional<T>(&self, key: &str, read: impl FnOnce(&Self) -> Read<T>) -> Read<Option<T>> {
        let mut values = self.pairs()?.iter().filter(|(name, _)| name == key).map(|(_, value)| value);
        let Some(node) = values.next().map(|first| self.child(key, first)) else { return Ok(None) };
        if values.any(|other| other != node.yaml) {
            return Err(node.error("it is given twice, with different values"));
        }
        read(&node).map(Some)
    }

    pub fn required<T>(&self, key: &str, read: impl FnOnce(&Self) -> Read<T>) -> Read<T> {
        self.optional(key, read)?.ok_or_else(|| self.child(key, self.yaml).error("it is missing"))
    }

    pub fn number_or(&self, key: &str, default: f64, range: RangeInclusive<f64>) -> Read<f64> {
        Ok(self.optional(key, |node| node.number(range))?.unwrap_or(default))
    }

    pub fn flag_or(&self, key: &str, default: bool) -> Read<bool> {
        Ok(self.optional(key, Self::flag)?.unwrap_or(default))
    }

    /// A complaint about each key that is not among `known`.
    pub fn unknown_keys(&self, known: &[&str]) -> Read<impl Iterator<Item = InputError>> {
        let unknown = self.pairs()?.iter().filter(|(key, _)| !known.contains(&key.as_str()));
        Ok(unknown.map(|(key, value)| {
            let key: String = key.chars().take(60).collect();
            let likely = known
                .iter()
                .find(|name| strsim::damerau_levenshtein(name, &key.to_lowercase()) <= 2.min(name.len() / 3));
            let hint = likely.map_or(String::new(), |name| format!("; is it meant to be `{name}`?"));
            self.child(&key, value).error(format!("there is no such key{hint}"))
        }))
    }

    pub fn only_keys(&self, known: &[&str]) -> Read<()> {
        self.unknown_keys(known)?.next().map_or(Ok(()), Err)
    }

    /// What `read` makes of each item of a list, whose length must be in `lengths`.
    pub fn list<T>(&self, lengths: RangeInclusive<usize>, read: impl Fn(&Self) -> Read<T>) -> Read<Vec<T>> {
        match self.yaml {
            Yaml::List(items) if lengths.contains(&items.len()) => items
                .iter()
                .enumerate()
                .map(|(i, yaml)| read(&Self { key: format!("{}[{i}]", self.key), yaml }))
                .collect(),
            _ if lengths.start() == lengths.end() => Err(self.unlike(format!("a list of {}", lengths.end()))),
            _ => Err(self.unlike(format!("a list of {} to {}", lengths.start(), lengths.end()))),
        }
    }

    /// A number in quotes is one too, as it is to map_server.
    pub fn number(&self, range: RangeInclusive<f64>) -> Read<f64> {
        let number = match self.yaml {
            Yaml::Int(number) => Some(*number as f64),
            Yaml::Float(number) => Some(*number),
            Yaml::Text(text) => text.trim().parse().ok(),
            _ => None,
        };
        let wanted = || self.unlike(format!("a number from {} to {}", range.start(), range.end()));
        number.filter(|number| range.contains(number)).ok_or_else(wanted)
    }

    /// Whether it is "not a number", as YAML or C writes that.
    pub fn is_nan(&self) -> bool {
        match self.yaml {
            Yaml::Float(number) => number.is_nan(),
            Yaml::Text(text) => text.trim().trim_start_matches(['-', '+', '.']).eq_ignore_ascii_case("nan"),
            _ => false,
        }
    }

    pub fn coordinate(&self) -> Read<f64> {
        self.number(-FARTHEST..=FARTHEST)
    }

    pub fn numbers<const N: usize>(&self, read: impl Fn(&Self) -> Read<f64>) -> Read<[f64; N]> {
        let numbers = self.list(N..=N, read)?;
        Ok(std::array::from_fn(|i| numbers[i]))
    }

    pub fn point(&self) -> Read<Point> {
        self.numbers::<2>(Self::coordinate).map(Point::from)
    }

    pub fn pose(&self) -> Read<Pose> {
        self.numbers(Self::coordinate).map(|[x, y, yaw]| Pose::new(x, y, yaw))
    }

    pub fn flag(&self) -> Read<bool> {
        match self.yaml {
            Yaml::Bool(flag) => Ok(*flag),
            Yaml::Text(text) if ["true", "yes", "on"].contains(&text.trim().to_lowercase().as_str()) => Ok(true),
            Yaml::Text(text) if ["false", "no", "off"].contains(&text.trim().to_lowercase().as_str()) => Ok(false),
            _ => match self.number(0.0..=1.0) {
                Ok(number) if number.fract() == 0.0 => Ok(number == 1.0),
                _ => Err(self.unlike("true, false, 1 or 0")),
            },
        }
    }

    /// The value of each key, for the parameters to check.
    pub fn values(&self) -> Read<BTreeMap<String, Value>> {
        let value = |(key, yaml): &'a (String, Yaml)| match yaml {
            Yaml::Null | Yaml::Map(_) => Err(self.child(key, yaml).unlike("a number, true or false, text or a list")),
            _ => Ok((key.clone(), Value::from_yaml(yaml))),
        };
        self.pairs()?.iter().map(value).collect()
    }

    pub fn text(&self) -> Read<&'a str> {
        match self.yaml {
            Yaml::Text(text) => Ok(text.trim()),
            _ => Err(self.unlike("text")),
        }
    }
}
