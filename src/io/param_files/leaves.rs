//! A YAML tree as a flat list of values, each with its node and its dotted name.

use crate::params::Value;
use crate::params::yaml::Yaml;

/// The most values in a parameter file, those of other nodes included.
const MOST_LEAVES: usize = 20_000;
/// The longest name, with those of its node and namespace, in bytes.
const LONGEST_NAME: usize = 512;

/// One value of a parameter file.
pub(super) struct Leaf {
    /// The node's name, split at each `/`. A file without `ros__parameters` has none.
    pub node: Option<Vec<String>>,
    pub name: String,
    pub value: Value,
    /// Whether it stands under `ros_parameters`, with one underscore.
    pub lacks_underscore: bool,
}

/// The values in the file's order.
pub(super) fn leaves(yaml: &Yaml) -> Result<Vec<Leaf>, String> {
    match yaml {
        Yaml::Map(_) => {
            let mut found = Vec::new();
            collect(yaml, &mut Vec::new(), &mut found).map(|()| found)
        }
        Yaml::Null => Err("is empty".into()),
        _ => Err("is not a parameter file: it has no `name: value` lines at its top level".into()),
    }
}

fn collect<'a>(yaml: &'a Yaml, path: &mut Vec<&'a str>, found: &mut Vec<Leaf>) -> Result<(), String> {
    if path.iter().map(|key| key.len() + 1).sum::<usize>() > LONGEST_NAME {
        return Err(format!("has a name longer than the limit of {LONGEST_NAME} bytes"));
    }
    let Yaml::Map(pairs) = yaml else {
        if found.len() == MOST_LEAVES {
            return Err(format!("has more than the limit of {MOST_LEAVES} parameters"));
        }
        found.push(leaf(path, Value::from_yaml(yaml)));
        return Ok(());
    };
    for (key, value) in pairs {
        path.push(key.trim());
        collect(value, path, found)?;
        path.pop();
    }
    Ok(())
}

fn leaf(path: &[&str], value: Value) -> Leaf {
    let split = |keys: &[&str]| -> Vec<String> {
        keys.iter().flat_map(|key| key.split('/')).filter(|part| !part.is_empty()).map(String::from).collect()
    };
    // One underscore is a common slip, and can mean nothing else.
    match path.iter().position(|key| matches!(*key, "ros__parameters" | "ros_parameters")) {
        Some(at) => Leaf {
            node: Some(split(&path[..at])),
            name: path[at + 1..].join("."),
            value,
            lacks_underscore: path[at] == "ros_parameters",
        },
        None => Leaf { node: None, name: split(path).join("."), value, lacks_underscore: false },
    }
}
