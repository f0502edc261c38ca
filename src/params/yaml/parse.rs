//! YAML, within limits.

use serde::de::DeserializeSeed;

use super::Yaml;
use super::tree::{Builder, MOST_DEPTH, Spent};

/// The size of the largest text file, in bytes.
pub(crate) const MOST_BYTES: usize = 4 << 20;

/// Reads YAML text into `T`. The error names the key, the cause and the line.
#[cfg(any(feature = "tools", test))]
pub(crate) fn from_yaml<T: serde::de::DeserializeOwned>(text: &str) -> Result<T, String> {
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
            "has brackets nested deeper than the limit of {MOST_DEPTH} levels, or too many with quotes inside"
        ));
    }
    Ok(())
}

/// Whether this looks like a space, or like nothing, but is part of a word to YAML.
fn is_false_space(letter: char) -> bool {
    !letter.is_ascii() && (letter.is_whitespace() || matches!(letter, '\u{200b}' | '\u{fffd}'))
}

/// A no-break space, as pasted from a web page, would become part of a key and silently move that key elsewhere.
fn check_indentation(text: &str) -> Result<(), String> {
    match text.lines().position(|line| line.trim_start_matches(' ').starts_with(is_false_space)) {
        Some(at) => Err(format!("line {} is indented with a no-break space or the like; use plain spaces", at + 1)),
        None => Ok(()),
    }
}

/// The parser's message, after the cause where it is a common one.
fn explain(error: &serde_norway::Error, text: &str) -> String {
    if error.to_string() == "repetition limit exceeded" {
        return "its aliases repeat more than the limit of 100 times its own size".into();
    }
    let number = error.location().map_or(1, |place| place.line().max(1));
    let cause = |line: &str| match line.trim_start_matches(' ') {
        line if line.starts_with('\t') => Some("is indented with a tab; YAML needs spaces"),
        line if line.starts_with("```") => Some("is a Markdown fence; take it out"),
        line if line.starts_with("{%") => Some("is a template's, which must be filled in first"),
        line if line.split('#').next()?.contains(is_false_space) => Some("has a no-break space; use a plain one"),
        _ => None,
    };
    // The parser notices a fault only at the next key.
    let mut suspects = text.lines().enumerate().take(number).skip(number.saturating_sub(10));
    let found = suspects.find_map(|(at, line)| Some(format!("line {} {}: ", at + 1, cause(line)?)));
    format!("{}{error}", found.unwrap_or_default())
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
    fn what_comes_with_pasted_text_is_named() {
        assert!(refusal("a:\n\tb: 1").starts_with("line 2 is indented with a tab"));
        assert!(refusal("a:\u{a0}1\nb: 2").starts_with("line 1 has a no-break space"));
        assert!(refusal("```yaml\na: 1\n```").starts_with("line 1 is a Markdown fence"));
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
        assert!(refusal(&laughs).contains("aliases repeat more than the limit"));
        let long = format!("a: &a {}\nb: [{}]", "x".repeat(1 << 20), "*a, ".repeat(100));
        assert!(refusal(&long).contains("16 MiB of text"));
    }
}
