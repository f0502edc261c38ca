//! The ROS arguments that the node reads for itself.
//!
//! rcl refuses many parameter files that Tautline reads, and r2r hands it the process's arguments as they are. So the
//! process starts itself again with its parameter arguments moved out of rcl's sight.

use std::path::Path;

use crate::error::InputError;
use crate::io::param_files::{Setup, Sources};
use crate::params::{Declaration, Home, Value};

/// The command line, sorted by who reads it.
#[derive(Debug, Default)]
pub(crate) struct Arguments {
    /// The program's name and its own options.
    pub own: Vec<String>,
    parameters: Vec<(String, String)>,
    ros: Vec<String>,
    rcl_sees_parameters: bool,
}

impl Arguments {
    pub fn sort(words: impl IntoIterator<Item = String>) -> Result<Self, InputError> {
        let (mut sorted, mut for_rcl) = (Self::default(), false);
        let mut words = words.into_iter();
        while let Some(word) = words.next() {
            match word.as_str() {
                "--ros-args" => for_rcl = true,
                "--" if for_rcl => for_rcl = false,
                "--params-file" | "--param" | "-p" => {
                    let value = words.next().ok_or_else(|| InputError(format!("{word} needs a value")))?;
                    sorted.parameters.push((word, value));
                    sorted.rcl_sees_parameters |= for_rcl;
                }
                _ if for_rcl => sorted.ros.push(word),
                _ => match word.strip_prefix("--param=") {
                    Some(value) => sorted.parameters.push(("-p".into(), value.into())),
                    None => sorted.own.push(word),
                },
            }
        }
        Ok(sorted)
    }

    /// The command line to start again with, unless this one is fit for rcl. `node` is the name before any rule.
    pub fn rewritten(&self, node: &str) -> Option<Vec<String>> {
        // rcl would take a word of its own that holds `:=` for a remapping rule, and warn of it.
        let parameters = self.parameters.iter().flat_map(|(flag, value)| match flag.as_str() {
            "--params-file" => vec![flag.clone(), value.clone()],
            _ => vec![format!("--param={value}")],
        });
        // A new name that is not said to be for one node would go to the action's hidden node too.
        let renames = |word: &str| word.starts_with("__node:=") || word.starts_with("__name:=");
        let ros = self.ros.iter().map(|word| if renames(word) { format!("{node}:{word}") } else { word.clone() });
        let is_unfit = self.rcl_sees_parameters || self.ros.iter().any(|word| renames(word));
        is_unfit.then(|| self.own.iter().cloned().chain(parameters).chain(["--ros-args".into()]).chain(ros).collect())
    }

    /// What the files and values come to for the node whose full name is `node`.
    pub fn load(&self, node: &str) -> Result<Setup, InputError> {
        let mut sources = Sources::for_node(node);
        if stamps_commands(&std::env::var("ROS_DISTRO").unwrap_or_else(|_| super::BUILT_FOR.into())) {
            sources.add_value("enable_stamped_cmd_vel", true.into());
        }
        for (flag, text) in &self.parameters {
            if flag == "--params-file" {
                sources.add_file(Path::new(text))?;
                continue;
            }
            let (name, value) =
                text.split_once(":=").ok_or_else(|| InputError(format!("{flag} {text}: write it as NAME:=VALUE")))?;
            let Some(name) = meant_for(node, name) else { continue };
            // A launch file may give every node a parameter that only some know, so an unknown one is no error.
            match Declaration::find(name) {
                Some(known) if known.home() != Home::Server => sources.add_override(name, Value::parse(value)),
                _ => sources.add_value(name, Value::parse(value)),
            }
        }
        sources.load()
    }

    /// The absolute name that a `-r` rule gives to `name`. rcl does not apply rules to names that are derived from it.
    pub fn remapped(&self, node: &str, name: &str) -> Option<String> {
        self.ros.windows(2).filter(|pair| matches!(pair[0].as_str(), "-r" | "--remap")).find_map(|pair| {
            let rule = pair[1].replace("rostopic://", "");
            let (from, to) = rule.split_once(":=")?;
            (absolute(node, meant_for(node, from)?) == absolute(node, name)).then(|| absolute(node, to))
        })
    }

    /// The absolute name that `name` comes to.
    pub fn resolve(&self, node: &str, name: &str) -> String {
        self.remapped(node, name).unwrap_or_else(|| absolute(node, name))
    }
}

/// Whether this release's Nav2 takes commands as TwistStamped unless it is told otherwise. Releases go by the alphabet.
fn stamps_commands(distro: &str) -> bool {
    distro >= "kilted" && distro != "unknown"
}

fn absolute(node: &str, name: &str) -> String {
    match name.strip_prefix('~') {
        Some(private) => format!("{node}{private}"),
        None if name.starts_with('/') => name.into(),
        None => format!("{}/{name}", node.rsplit_once('/').map_or("", |(namespace, _)| namespace)),
    }
}

/// `[NODE:]NAME` without its first part, unless that names another node.
fn meant_for<'a>(node: &str, name: &'a str) -> Option<&'a str> {
    match name.split_once(':') {
        Some((target, name)) => (node == target || node.rsplit('/').next() == Some(target)).then_some(name),
        None => Some(name),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sort(line: &str) -> Arguments {
        Arguments::sort(line.split(' ').map(String::from)).unwrap()
    }

    #[test]
    fn parameters_are_hidden_from_rcl_in_one_restart() {
        let first = sort("node --ros-args --params-file f -r __node:=b -p c:=1 -- --base demo");
        let line = first.rewritten("server").unwrap().join(" ");
        assert_eq!(line, "node --base demo --params-file f --param=c:=1 --ros-args -r server:__node:=b");
        assert_eq!(sort(&line).rewritten("server"), None);
        assert_eq!(sort(&line).parameters, first.parameters);
    }

    #[test]
    fn a_value_for_another_node_is_passed_over() {
        let arguments = sort("node --ros-args -p controller_server:max_vel_x:=0.7 -p other:max_vel_x:=0.9");
        assert_eq!(arguments.load("/robot/controller_server").unwrap().params().robot.max_vel_x, 0.7);
    }

    #[test]
    fn a_rule_matches_the_relative_and_the_absolute_name() {
        let arguments = sort("node --ros-args -r other:a:=no -r a:=one --remap /robot/b:=~/two");
        let remapped = |name| arguments.remapped("/robot/controller_server", name);
        assert_eq!(
            [remapped("a"), remapped("b"), remapped("c")],
            [Some("/robot/one".into()), Some("/robot/controller_server/two".into()), None]
        );
    }
}
