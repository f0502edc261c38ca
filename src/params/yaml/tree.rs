//! A YAML document as a tree of bounded size that keeps repeated keys.

use std::cell::Cell;
use std::collections::HashSet;
use std::fmt;

use serde::de::{DeserializeSeed, Deserializer, EnumAccess, Error, MapAccess, SeqAccess, VariantAccess, Visitor};

/// The deepest nesting of lists and maps.
pub(super) const MOST_DEPTH: usize = 32;
/// The most keys and values in a file, those that aliases repeat included.
pub(super) const MOST_NODES: usize = 1_000_000;
/// The most bytes of text in them.
const MOST_TEXT: usize = 16 << 20;

/// A YAML value.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Yaml {
    Null,
    Bool(bool),
    Int(i64),
    Float(f64),
    Text(String),
    List(Vec<Yaml>),
    /// In the file's order, repeated keys included.
    Map(Vec<(String, Yaml)>),
}

/// How many nodes and bytes of text a file has come to so far.
#[derive(Default)]
pub(super) struct Spent(Cell<(usize, usize)>);

/// Builds a tree, and gives up as soon as it passes a limit.
#[derive(Clone, Copy)]
pub(super) struct Builder<'a> {
    spent: &'a Spent,
    depth: usize,
}

impl<'a> Builder<'a> {
    pub fn new(spent: &'a Spent) -> Self {
        Self { spent, depth: 0 }
    }

    fn deeper<E: Error>(self) -> Result<Self, E> {
        if self.depth == MOST_DEPTH {
            return Err(E::custom(format!("nested deeper than the limit of {MOST_DEPTH} levels")));
        }
        Ok(Self { depth: self.depth + 1, ..self })
    }

    fn count<E: Error>(self, yaml: Yaml) -> Result<Yaml, E> {
        let (nodes, text) = self.spent.0.get();
        let (nodes, text) = (nodes + 1, text + if let Yaml::Text(text) = &yaml { text.len() } else { 0 });
        self.spent.0.set((nodes, text));
        if nodes > MOST_NODES || text > MOST_TEXT {
            let limit = format!("{MOST_NODES} values or {} MiB of text", MOST_TEXT >> 20);
            return Err(E::custom(format!("with its aliases written out, more than the limit of {limit}")));
        }
        Ok(yaml)
    }
}

impl<'de> DeserializeSeed<'de> for Builder<'_> {
    type Value = Yaml;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Yaml, D::Error> {
        deserializer.deserialize_any(self)
    }
}

macro_rules! scalars {
    ($($visit:ident($($value:ident: $type:ty)?) => $yaml:expr,)*) => {$(
        fn $visit<E: Error>(self $(, $value: $type)?) -> Result<Yaml, E> {
            self.count($yaml)
        }
    )*};
}

impl<'de> Visitor<'de> for Builder<'_> {
    type Value = Yaml;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a YAML value")
    }

    scalars! {
        visit_unit() => Yaml::Null,
        visit_none() => Yaml::Null,
        visit_bool(flag: bool) => Yaml::Bool(flag),
        visit_i64(number: i64) => Yaml::Int(number),
        visit_u64(number: u64) => i64::try_from(number).map_or(Yaml::Float(number as f64), Yaml::Int),
        visit_i128(number: i128) => Yaml::Float(number as f64),
        visit_u128(number: u128) => Yaml::Float(number as f64),
        visit_f64(number: f64) => Yaml::Float(number),
        visit_str(text: &str) => Yaml::Text(text.into()),
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut access: A) -> Result<Yaml, A::Error> {
        let (inner, mut items) = (self.deeper()?, Vec::new());
        while let Some(item) = access.next_element_seed(inner)? {
            items.push(item);
        }
        self.count(Yaml::List(items))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut access: A) -> Result<Yaml, A::Error> {
        let (inner, mut pairs) = (self.deeper()?, Vec::new());
        while let Some((key, value)) = access.next_entry_seed(inner, inner)? {
            let key = match key {
                Yaml::Text(text) => text,
                Yaml::Bool(flag) => flag.to_string(),
                Yaml::Int(number) => number.to_string(),
                Yaml::Float(number) => number.to_string(),
                // A template's `{{ name }}` is a map whose key is a map.
                Yaml::Null | Yaml::List(_) | Yaml::Map(_) => String::new(),
            };
            pairs.push((key, value));
        }
        self.count(Yaml::Map(merged(pairs)))
    }

    /// A tag such as ROS 1's `!degrees` changes the meaning, so the value is kept from passing for a plain one.
    fn visit_enum<A: EnumAccess<'de>>(self, access: A) -> Result<Yaml, A::Error> {
        let (tag, content) = access.variant::<String>()?;
        content.newtype_variant_seed(self.deeper()?)?;
        self.count(Yaml::Text(format!("!{tag} ...")))
    }
}

/// Puts the pairs of each `<<: *anchor` in its place, but for those whose key the map has already.
fn merged(pairs: Vec<(String, Yaml)>) -> Vec<(String, Yaml)> {
    let (merges, mut own): (Vec<_>, Vec<_>) = pairs.into_iter().partition(|(key, _)| key == "<<");
    if merges.is_empty() {
        return own;
    }
    let mut keys: HashSet<String> = own.iter().map(|(key, _)| key.clone()).collect();
    for (_, merge) in merges {
        let maps = if let Yaml::List(maps) = merge { maps } else { vec![merge] };
        for map in maps {
            if let Yaml::Map(pairs) = map {
                own.extend(pairs.into_iter().filter(|(key, _)| keys.insert(key.clone())));
            }
        }
    }
    own
}
