//! What is known of each parameter, and access to its value by name.

use super::kind::{Typed, brief};
use super::{Kind, Value};

/// One parameter.
#[derive(Debug, PartialEq)]
pub(crate) struct Declaration {
    /// Without a prefix such as `FollowPath.`.
    pub name: &'static str,
    pub kind: Kind,
    pub meaning: &'static str,
    /// The least and the greatest value of a number.
    pub range: Option<(f64, f64)>,
}

/// Where a parameter stands in a Nav2 file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Home {
    /// Directly under the node.
    Server,
    /// Under an entry of `controller_plugins`.
    Controller,
    /// Under an entry of `goal_checker_plugins`.
    GoalChecker,
    /// Under an entry of `progress_checker_plugins`.
    ProgressChecker,
    /// In the local costmap's section.
    Costmap,
}

/// A table of parameters. `declare!` implements it.
pub(crate) trait Group {
    #[cfg(test)]
    fn title(&self) -> &'static str;
    fn declarations(&self) -> &'static [Declaration];
    fn get(&self, name: &str) -> Option<Value>;
    /// Checks the type, but not the range.
    fn store(&mut self, name: &str, value: &Value) -> Result<(), String>;
}

impl Declaration {
    /// The values that it takes, in words.
    pub fn accepts(&self) -> String {
        match self.range {
            Some((least, most)) => format!("{} from {least} to {most}", self.kind),
            None => self.kind.to_string(),
        }
    }

    /// Refuses a number that is out of range.
    pub(crate) fn check_range(&self, value: &Value) -> Result<(), String> {
        match (self.range, f64::read(value)) {
            (Some((least, most)), Ok(number)) if !(least..=most).contains(&number) => {
                Err(format!("must be {}, not {}", self.accepts(), brief(value)))
            }
            _ => Ok(()),
        }
    }
}
