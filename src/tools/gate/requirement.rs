//! `--require 'FIELD>=VALUE'`.

use std::cmp::Ordering::{self, Equal, Greater, Less};
use std::fmt;
use std::str::FromStr;

use serde_json::Value;
use strum::VariantNames;

use super::line::{Earlier, Line};
use crate::tools::sim::Outcome;

/// Each sign, and how a value may compare with the bound. A sign stands before any that it begins with.
const SIGNS: [(&str, &[Ordering]); 7] = [
    (">=", &[Greater, Equal]),
    ("<=", &[Less, Equal]),
    ("==", &[Equal]),
    ("!=", &[Less, Greater]),
    (">", &[Greater]),
    ("<", &[Less]),
    ("=", &[Equal]),
];

#[derive(Clone, Debug)]
pub(crate) struct Requirement {
    text: String,
    field: String,
    allowed: &'static [Ordering],
    bound: Value,
}

impl FromStr for Requirement {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let form = "it must have the form FIELD>=VALUE, with one of >=, <=, >, <, == and !=; put it in quotes, or the \
                    shell takes > for a file to write";
        let (field, rest) = text.split_at(text.find(['<', '>', '=', '!']).ok_or(form)?);
        let (sign, allowed) = SIGNS.into_iter().find(|(sign, _)| rest.starts_with(sign)).ok_or(form)?;
        let (field, written) = (field.trim(), rest[sign.len()..].trim());
        let example = serde_json::json!(Line { baseline: Some(Earlier::default()), ..Line::default() });
        let is_ordering = allowed.contains(&Less) != allowed.contains(&Greater);
        let number = written.parse().ok().and_then(serde_json::Number::from_f64).map(Value::Number);
        let bound = match value_of(&example, field) {
            None | Some(Value::Object(_)) => return Err(unknown_field(field, &example)),
            Some(Value::Array(_)) => return Err(format!("{field} is a list; name an item, as in {field}[0]")),
            Some(Value::Number(_)) => number.ok_or(format!("{field} is a number, but {written:?} is none"))?,
            Some(Value::Null) if is_ordering && number.is_some() => number.unwrap_or_default(),
            Some(_) if is_ordering => return Err(format!("{field} is no number, so it takes only == and !=")),
            Some(_) if written == "null" => Value::Null,
            Some(_) => written.trim_matches(['"', '\'']).into(),
        };
        if field.ends_with("outcome") && !Outcome::VARIANTS.iter().any(|&word| bound == word) {
            return Err(format!("{written:?} is no outcome; they are {}", Outcome::VARIANTS.join(", ")));
        }
        Ok(Self { text: format!("{field}{sign}{written}"), field: field.into(), allowed, bound })
    }
}

impl fmt::Display for Requirement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.text.fmt(f)
    }
}

impl Requirement {
    pub fn needs_baseline(&self) -> bool {
        self.field.starts_with("baseline")
    }

    /// In words, how the JSON of a [`Line`] misses it, if it does.
    pub fn miss(&self, line: &Value) -> Option<String> {
        let value = value_of(line, &self.field).unwrap_or(&Value::Null);
        let holds = match value.as_f64().zip(self.bound.as_f64()) {
            Some((value, bound)) => value.partial_cmp(&bound).is_some_and(|order| self.allowed.contains(&order)),
            None if *value == self.bound => self.allowed.contains(&Equal),
            None => self.allowed == [Less, Greater],
        };
        (!holds).then(|| format!("{self} is missed: it is {value}"))
    }

    /// How far a number is on the right side of a bound that it is to be above or below, as a share of the larger.
    pub fn slack(&self, line: &Value) -> Option<f64> {
        let (value, bound) = (value_of(line, &self.field)?.as_f64()?, self.bound.as_f64()?);
        let side = f64::from(self.allowed.iter().map(|&order| order as i8).sum::<i8>());
        (side != 0.0 && bound != 0.0).then(|| side * (value - bound) / value.abs().max(bound.abs()))
    }
}

/// `field` may lead further in, as `start[0]` and `baseline.time_s` do.
fn value_of<'a>(line: &'a Value, field: &str) -> Option<&'a Value> {
    line.pointer(&format!("/{}", field.replace(['.', '['], "/").replace(']', "")))
}

fn unknown_field(field: &str, example: &Value) -> String {
    let names = |object: &Value| object.as_object().into_iter().flat_map(|it| it.keys().cloned()).collect::<Vec<_>>();
    let mut known = names(example);
    known.retain(|name| name != "baseline");
    known.extend(names(&example["baseline"]).iter().map(|name| format!("baseline.{name}")));
    let likeness = |name: &&String| strsim::jaro_winkler(name, &field.to_lowercase());
    let likely = known.iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b))).filter(|name| likeness(name) > 0.8);
    let hint = likely.map_or(String::new(), |name| format!("; is it meant to be `{name}`"));
    format!(
        "there is no field `{field}`{hint}{} The fields are {}",
        if hint.is_empty() { "." } else { "?" },
        known.join(", ")
    )
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn each_sign_means_what_it_says() {
        let line = json!({"time_s": 2.0, "outcome": "reached", "who_moved": null, "start": [1.0, -1.0, 0.0]});
        let holds = |text: &str| text.parse::<Requirement>().unwrap().miss(&line).is_none();
        for text in ["time_s>=2", " time_s <= 2e0", "time_s>1", "time_s=2", "outcome==reached", "start[1]<0"] {
            assert!(holds(text), "{text}");
        }
        for text in ["time_s>2", "time_s<2", "time_s!=2", "time_s>=2.01", "outcome!=reached", "who_moved==robot"] {
            assert!(!holds(text), "{text}");
        }
        assert!(holds("who_moved==null") && holds("who_moved!=robot"));
    }

    #[test]
    fn what_could_never_be_judged_is_refused() {
        let cases = [
            ("min_clearence_m>=0.1", "meant to be `min_clearance_m`"),
            ("min_clearance_m", "quotes"),
            ("time_s<=fast", "\"fast\""),
            ("time_s<=nan", "\"nan\""),
            ("time_s=>1", "\">1\""),
            ("outcome==arrived", "reached, collided"),
            ("planner>dwa", "only =="),
            ("start>0", "start[0]"),
        ];
        for (text, words) in cases {
            let error = text.parse::<Requirement>().unwrap_err();
            assert!(error.contains(words), "{text}: {error}");
        }
    }
}
