//! The types that parameters have, and how a value becomes one.

use std::fmt;

use super::Value;
use crate::geometry::Point;

/// The most corners of an outline.
pub(crate) const MOST_VERTICES: usize = 256;
/// No corner of an outline lies farther from the robot's centre along either axis, m.
pub(crate) const FARTHEST_VERTEX: f64 = 20.0;
/// A corner that lies less than this beyond another side is taken to lie on it, m.
const ROUNDING: f64 = 1e-3;

/// The type of a parameter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Bool,
    Int,
    Float,
    Text,
    /// One of these words.
    Choice(&'static [&'static str]),
    /// A list of texts.
    Texts,
    /// `[x, y]`.
    Point,
    /// `[[x, y], ...]`. ROS has no nested lists, so there it is that text.
    Outline,
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Bool => "true or false",
            Self::Int => "a whole number",
            Self::Float => "a number",
            Self::Text => "text",
            Self::Choice(words) => return write!(f, "one of {}", words.join(", ")),
            Self::Texts => "a list of names",
            Self::Point => "a point [x, y]",
            Self::Outline => "a list of points [[x, y], ...]",
        })
    }
}

/// A Rust type that a parameter can have.
pub(crate) trait Typed: Sized {
    const KIND: Kind;

    /// Takes every spelling whose meaning is plain, and words the reason for refusing the rest.
    fn read(value: &Value) -> Result<Self, String>;

    fn to_value(&self) -> Value;
}

/// Says that `value` is not of the type `kind`, and names the cause where it is a common one.
fn mismatch(kind: Kind, value: &Value) -> String {
    let Value::Text(text) = value else { return format!("must be {kind}, not {}", brief(value)) };
    let hint = match text.trim() {
        "" => return format!("must be {kind}, but has no value"),
        text if is_placeholder(text) => "; only a launch file can fill that in, so give the value itself",
        text if text.replacen(',', ".", 1).parse::<f64>().is_ok_and(f64::is_finite) && text.contains(',') => {
            "; write a decimal point, not a comma"
        }
        text if text.contains('#') => "; a comment needs a space before its #",
        text if !text.is_ascii() => "; it holds a character that is not ASCII",
        _ => "",
    };
    format!("must be {kind}, not {}{hint}", brief(value))
}

/// Whether `text` waits for a launch file or a template to fill it in.
pub(crate) fn is_placeholder(text: &str) -> bool {
    ["$(", "${", "{{"].iter().any(|mark| text.contains(mark))
        || text.split_once('<').is_some_and(|(_, rest)| rest.contains('>'))
}

/// `value` as YAML, cut short enough for a message.
pub(crate) fn brief(value: &Value) -> String {
    let text = value.to_string();
    match text.char_indices().nth(100) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text,
    }
}

/// Where among `words` the value stands, whatever its case.
pub(crate) fn position_among(words: &'static [&'static str], value: &Value) -> Result<usize, String> {
    let is_it = |word: &&str| matches!(value, Value::Text(text) if text.trim().eq_ignore_ascii_case(word));
    words.iter().position(is_it).ok_or_else(|| mismatch(Kind::Choice(words), value))
}

impl Typed for bool {
    const KIND: Kind = Kind::Bool;

    /// Numbers count too: `teb_autosize` is a double in teb_local_planner.
    fn read(value: &Value) -> Result<Self, String> {
        let word = match value {
            Value::Text(text) => text.trim().to_ascii_lowercase(),
            other => other.to_string(),
        };
        match word.as_str() {
            "true" | "yes" | "y" | "on" | "1" | "1.0" => Ok(true),
            "false" | "no" | "n" | "off" | "0" | "0.0" => Ok(false),
            _ => Err(mismatch(Self::KIND, value)),
        }
    }

    fn to_value(&self) -> Value {
        Value::Bool(*self)
    }
}

impl Typed for f64 {
    const KIND: Kind = Kind::Float;

    fn read(value: &Value) -> Result<Self, String> {
        let number = match value {
            Value::Float(number) => Some(*number),
            Value::Int(number) => Some(*number as f64),
            Value::Text(text) => text.trim().parse().ok(),
            Value::Bool(_) | Value::List(_) => None,
        };
        match number {
            // Adding zero turns -0.0 into 0.0.
            Some(number) if number.is_finite() => Ok(number + 0.0),
            Some(number) => Err(format!("must be a finite number, not {number}")),
            None => Err(mismatch(Self::KIND, value)),
        }
    }

    fn to_value(&self) -> Value {
        Value::Float(*self)
    }
}

impl Typed for i64 {
    const KIND: Kind = Kind::Int;

    fn read(value: &Value) -> Result<Self, String> {
        match (value, f64::read(value)) {
            (Value::Int(number), _) => Ok(*number),
            (_, Ok(number)) if number.fract() == 0.0 => Ok(number as i64),
            _ => Err(mismatch(Self::KIND, value)),
        }
    }

    fn to_value(&self) -> Value {
        Value::Int(*self)
    }
}

impl Typed for usize {
    const KIND: Kind = Kind::Int;

    fn read(value: &Value) -> Result<Self, String> {
        Self::try_from(i64::read(value)?).map_err(|_| format!("must not be negative, but is {value}"))
    }

    fn to_value(&self) -> Value {
        Value::Int(i64::try_from(*self).unwrap_or(i64::MAX))
    }
}

impl Typed for String {
    const KIND: Kind = Kind::Text;

    fn read(value: &Value) -> Result<Self, String> {
        match value {
            Value::Text(text) => Ok(text.clone()),
            Value::Int(number) => Ok(number.to_string()),
            _ => Err(mismatch(Self::KIND, value)),
        }
    }

    fn to_value(&self) -> Value {
        self.as_str().into()
    }
}

impl Typed for Vec<String> {
    const KIND: Kind = Kind::Texts;

    /// One name stands for a list of one.
    fn read(value: &Value) -> Result<Self, String> {
        match (items(value), value) {
            (Some(items), _) => items.iter().map(String::read).collect(),
            (None, Value::Text(name)) => Ok(vec![name.clone()]),
            (None, _) => Err(mismatch(Self::KIND, value)),
        }
    }

    fn to_value(&self) -> Value {
        self.clone().into()
    }
}

impl Typed for Point {
    const KIND: Kind = Kind::Point;

    fn read(value: &Value) -> Result<Self, String> {
        let Some([x, y]) = items(value).and_then(|items| <[Value; 2]>::try_from(items).ok()) else {
            return Err(mismatch(Self::KIND, value));
        };
        let point = Point::new(f64::read(&x)?, f64::read(&y)?);
        if point.amax() > FARTHEST_VERTEX {
            return Err(format!("must lie within {FARTHEST_VERTEX} m of the robot's centre, unlike {}", brief(value)));
        }
        Ok(point)
    }

    fn to_value(&self) -> Value {
        [self.x, self.y].into()
    }
}

impl Typed for Vec<Point> {
    const KIND: Kind = Kind::Outline;

    fn read(value: &Value) -> Result<Self, String> {
        let mut corners = items(value).ok_or_else(|| mismatch(Self::KIND, value))?;
        // ROS 2 has no nested lists, so some write x, y, x, y.
        if corners.iter().all(|item| matches!(item, Value::Int(_) | Value::Float(_))) {
            corners = corners.chunks(2).map(|pair| Value::List(pair.to_vec())).collect();
        }
        if corners.len() > MOST_VERTICES {
            return Err(format!("may have {MOST_VERTICES} corners at most, not {}", corners.len()));
        }
        let read = |corner| Point::read(corner).map_err(|cause| format!("each corner {cause}"));
        let outline = corners.iter().map(read).collect::<Result<Self, _>>()?;
        match outline.len() {
            1 | 2 => Err(format!("needs three corners or more, not {}", outline.len())),
            _ if crosses_itself(&outline) => Err(format!(
                "has sides that cross, so it leaves out a part of the robot. List the corners in the order that they \
                 lie round it; did you mean {}?",
                in_order_round_middle(outline).to_value()
            )),
            _ => Ok(outline),
        }
    }

    fn to_value(&self) -> Value {
        Value::List(self.iter().map(Point::to_value).collect())
    }
}

/// Whether two sides pass through each other. Sides that touch or overlap do not.
fn crosses_itself(corners: &[Point]) -> bool {
    let side = |at: usize| [corners[at], corners[(at + 1) % corners.len()]];
    let parts = |[from, to]: [Point; 2], ends: [Point; 2]| {
        let [a, b] = ends.map(|end| (to - from).perp(&(end - from)));
        a * b < 0.0 && a.abs().min(b.abs()) > ROUNDING * (to - from).norm()
    };
    (0..corners.len()).any(|i| (0..i).any(|j| parts(side(i), side(j)) && parts(side(j), side(i))))
}

/// The corners anticlockwise round their mean, from the same first one.
fn in_order_round_middle(mut corners: Vec<Point>) -> Vec<Point> {
    let middle = corners.iter().sum::<Point>() / corners.len() as f64;
    let bearing = |corner: &Point| (corner.y - middle.y).atan2(corner.x - middle.x);
    let first = bearing(&corners[0]);
    let turn = |corner: &Point| (bearing(corner) - first).rem_euclid(std::f64::consts::TAU);
    corners.sort_by(|a, b| turn(a).total_cmp(&turn(b)));
    corners
}

/// The items of a list, or of text that holds one. Empty text is an empty list, as in Nav2.
pub(crate) fn items(value: &Value) -> Option<Vec<Value>> {
    match value {
        Value::List(items) => Some(items.clone()),
        Value::Text(text) if text.trim().is_empty() => Some(Vec::new()),
        Value::Text(text) => match Value::parse(text) {
            Value::List(items) => Some(items),
            _ => None,
        },
        _ => None,
    }
}

/// `text` without the substitutions in it: `$(var prefix)odom` comes to `odom`.
pub(crate) fn without_placeholders(text: &str) -> String {
    let (mut rest, mut depth) = (String::new(), 0usize);
    for character in text.chars() {
        match character {
            '(' | '{' | '<' => depth += 1,
            ')' | '}' | '>' => depth = depth.saturating_sub(1),
            '$' => {}
            character if depth == 0 => rest.push(character),
            _ => {}
        }
    }
    rest.trim_start_matches('/').into()
}
