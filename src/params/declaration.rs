//! What is known of each parameter, and access to its value by name.

use super::kind::{Typed, brief};
use super::{Kind, Params, Value};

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
    /// Every parameter, group by group.
    pub fn all() -> impl Iterator<Item = &'static Self> {
        Params::defaults().groups().into_iter().flat_map(|(group, _)| group.declarations())
    }

    pub fn find(name: &str) -> Option<&'static Self> {
        Self::all().find(|declaration| declaration.name == name)
    }

    pub fn home(&self) -> Home {
        match self.name {
            "controller_frequency" => Home::Server,
            "free_goal_vel" => Home::Controller,
            "required_movement_radius" | "required_movement_angle" | "movement_time_allowance" => Home::ProgressChecker,
            _ => {
                let mut groups = Params::defaults().groups().into_iter();
                let own = groups.find(|(group, _)| group.declarations().iter().any(|other| other.name == self.name));
                own.map_or(Home::Controller, |(_, home)| home)
            }
        }
    }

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
