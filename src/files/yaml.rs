//! YAML, within limits.

use std::path::Path;

use serde::de::{DeserializeOwned, DeserializeSeed};

use super::text::MOST_BYTES;
use super::tree::{Builder, MOST_DEPTH, Spent};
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

/// Reads YAML text as it stands. Empty documents before or after the one that counts are passed over.
pub(crate) fn parse_yaml(text: &str) -> Result<Yaml, String> {
    check_cost(text)?;
    check_indentation(text)?;
    let (spent, mut found) = (Spent::default(), Yaml::Null);
    for document in serde_norway::Deserializer::from_str(text) {
        match Builder::new(&spent).deserialize(document).map_err(|error| explain(&error, text))? {
            Yaml::Null => {}
            yaml if found == Yaml::Null => found = yaml,
            _ => return Err("holds several YAML documents; take out the `---` between them".into()),
        }
    }
    Ok(found)
}

/// The parser reads a whole document before any limit can stop it, and spends time on each open bracket at each
/// token. This bounds that time from above, by taking a bracket as open unless it has surely been closed.
fn check_cost(text: &str) -> Result<(), String> {
    const MOST_COST: u64 = 200_000_000;
    if text.len() > MOST_BYTES {
        return Err(format!("is larger than the limit of {} MiB", MOST_BYTES >> 20));
    }
    let (mut open, mut perhaps_open, mut cost) = (0u64, 0, 0);
    for byte in text.bytes() {
        match byte {
            b'[' | b'{' => open += 1,
            b']' | b'}' => open = open.saturating_sub(1),
            // A quotation, a comment or a tag can hold a bracket that closes nothing.
            b'"' | b'\'' | b'#' | b'!' => perhaps_open += std::mem::take(&mut open),
            _ => {}
        }
        cost += open + perhaps_open;
    }
    if cost > MOST_COST {
        return Err(format!(
            "has brackets nested deeper than the limit of {MOST_DEPTH} levels, or too many round quotes"
        ));
    }
    Ok(())
}

/// YAML takes a no-break space, as pasted from a web page, for part of a key, which silently moves the key elsewhere.
fn check_indentation(text: &str) -> Result<(), String> {
    let is_odd = |first: char| !first.is_ascii() && (first.is_whitespace() || matches!(first, '\u{200b}' | '\u{fffd}'));
    match text.lines().position(|line| line.trim_start_matches(' ').starts_with(is_odd)) {
        Some(at) => Err(format!("line {} is indented with a no-break space or the like; use plain spaces", at + 1)),
        None => Ok(()),
    }
}

/// The parser's message, with the cause where it is a common one.
fn explain(error: &serde_norway::Error, text: &str) -> String {
    let line = error.location().and_then(|place| text.lines().nth(place.line().saturating_sub(1))).unwrap_or("");
    let hint = match line.trim_start_matches(' ') {
        line if line.starts_with('\t') => "; YAML is indented with spaces, not tabs",
        line if line.starts_with("{%") => "; this is a template, which must be filled in first",
        _ => "",
    };
    format!("{error}{hint}")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn refusal(text: &str) -> String {
        parse_yaml(text).unwrap_err()
    }

    #[test]
    fn capital_true_is_true_and_a_wrong_type_names_its_key_and_line() {
        #[derive(Debug, PartialEq, serde::Deserialize)]
        struct Map {
            negate: bool,
        }
        assert_eq!(from_yaml("negate: True"), Ok(Map { negate: true }));
        let error = from_yaml::<Map>("\nnegate: [1]").unwrap_err();
        assert!(error.starts_with("negate: ") && error.contains("line 2"), "{error}");
        assert_eq!(from_yaml::<Map>("# nothing"), Err("is empty".into()));
    }

    #[test]
    fn repeated_keys_are_kept_and_merged_ones_yield() {
        let pair = |key: &str, number| (key.to_string(), Yaml::Int(number));
        assert_eq!(parse_yaml("a: 1\na: 2"), Ok(Yaml::Map(vec![pair("a", 1), pair("a", 2)])));
        assert_eq!(parse_yaml("{<<: {a: 1, b: 2}, a: 3}"), Ok(Yaml::Map(vec![pair("a", 3), pair("b", 2)])));
    }

    #[test]
    fn only_one_document_may_say_anything() {
        assert_eq!(parse_yaml("---\n7\n---\n"), Ok(Yaml::Int(7)));
        assert!(refusal("a: 1\n---\nb: 2").contains("several YAML documents"));
    }

    #[test]
    fn tabs_and_no_break_spaces_are_named() {
        assert!(refusal("a:\n\tb: 1").contains("not tabs"));
        assert!(refusal("a:\n\u{a0}\u{a0}b: 1").contains("line 2 is indented with a no-break space"));
    }

    #[test]
    fn nesting_ends_at_its_limit() {
        let nested = |depth| "[".repeat(depth) + &"]".repeat(depth);
        assert!(parse_yaml(&nested(MOST_DEPTH)).is_ok());
        for text in [nested(MOST_DEPTH + 1), nested(1 << 20), "[\"]\",".repeat(1 << 19), "- ".repeat(1 << 16)] {
            assert!(refusal(&text).contains("deeper than the limit of 32"));
        }
        assert!(refusal("&a [*a]").contains("deeper than the limit"));
    }

    #[test]
    fn aliases_cannot_blow_a_file_up() {
        let level = |n: usize| format!("a{}: &a{} [{}]\n", n + 1, n + 1, format!("*a{n}, ").repeat(9));
        let laughs = "a0: &a0 ha\n".to_string() + &(0..12).map(level).collect::<String>();
        assert!(refusal(&laughs).contains("limit"));
        let long = format!("a: &a {}\nb: [{}]", "x".repeat(1 << 20), "*a, ".repeat(100));
        assert!(refusal(&long).contains("16 MiB of text"));
    }
}
