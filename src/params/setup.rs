//! What the sources come to.

use super::{Declaration, Home, Note, Params, Sources, Value};
use crate::InputError;

/// The parameters of every controller, goal checker and progress checker, and the notes on them.
#[derive(Clone, Debug)]
pub(crate) struct Setup {
    sources: Sources,
    params: Params,
    notes: Vec<Note>,
}

impl Setup {
    pub(super) fn new(sources: Sources) -> Result<Self, InputError> {
        let mut params = Params::default();
        for (key, value) in &sources.entries {
            let bare = key.split_once('.').map_or("", |(_, name)| name);
            if let Some(declaration) = Declaration::find(key).or(Declaration::find(bare)) {
                params.store(declaration.name, value).map_err(|cause| InputError(format!("{key}: {cause}")))?;
            }
        }
        params.check_together().map_err(InputError)?;
        Ok(Self { sources, params, notes: Vec::new() })
    }

    /// The parameters with the first controller, goal checker and progress checker.
    pub fn params(&self) -> &Params {
        &self.params
    }

    /// The ids of the entries of one kind, never empty for controllers and checkers.
    pub fn ids(&self, home: Home) -> Vec<&str> {
        match home {
            Home::Controller => vec!["FollowPath"],
            Home::GoalChecker => vec!["goal_checker"],
            Home::ProgressChecker => vec!["progress_checker"],
            Home::Server | Home::Costmap => Vec::new(),
        }
    }

    /// The parameters with these entries. An empty id selects the first.
    pub fn select(&self, controller: &str, goal_checker: &str, progress_checker: &str) -> Result<Params, InputError> {
        let homes = [Home::Controller, Home::GoalChecker, Home::ProgressChecker];
        for (id, home) in [controller, goal_checker, progress_checker].into_iter().zip(homes) {
            if !id.is_empty() && !self.ids(home).contains(&id) {
                return Err(InputError(format!("there is no {id}")));
            }
        }
        Ok(self.params.clone())
    }

    /// Every parameter under its ROS name, such as `FollowPath.max_vel_x`, with the value in effect.
    pub fn list(&self) -> Vec<(String, &'static Declaration, Value)> {
        let name = |declaration: &Declaration| match (declaration.home(), self.ids(declaration.home()).first()) {
            (Home::Costmap, _) => format!("local_costmap.{}", declaration.name),
            (_, Some(id)) => format!("{id}.{}", declaration.name),
            (_, None) => declaration.name.to_string(),
        };
        self.params.list().map(|(declaration, value)| (name(declaration), declaration, value)).collect()
    }

    /// Changes parameters by their ROS names, all or none.
    pub fn set(&mut self, changes: impl IntoIterator<Item = (String, Value)>) -> Result<(), InputError> {
        let mut sources = self.sources.clone();
        for (name, value) in changes {
            sources.add_override(&name, value);
        }
        *self = sources.load()?;
        Ok(())
    }

    pub fn notes(&self) -> &[Note] {
        &self.notes
    }

    /// The notes that call for the user's attention.
    pub fn warnings(&self) -> impl Iterator<Item = &Note> {
        self.notes.iter().filter(|note| note.is_warning())
    }
}
