//! What the sources come to.

use std::collections::HashSet;
use std::path::Path;

use super::load::{Layout, Resolved, Sensor, resolve};
use super::note::Note;
use super::sources::Sources;
use crate::error::InputError;
use crate::params::{Declaration, Home, Params, Value};

/// The most settings from all sources together, but for those of unrelated nodes.
const MOST_SETTINGS: usize = 5000;

/// The parameters of every controller, goal checker and progress checker, and the notes on them.
#[derive(Clone, Debug)]
pub(crate) struct Setup {
    sources: Sources,
    layout: Layout,
    /// For each entry of the layout, the parameters with it and the default entries of the other kinds.
    each: Vec<Params>,
    notes: Vec<Note>,
    sensors: Vec<Sensor>,
}

impl Setup {
    fn new(sources: Sources) -> Result<Self, InputError> {
        if let Some(beyond) = sources.settings.get(MOST_SETTINGS) {
            return Err(beyond.refuse(format!("is past the limit of {MOST_SETTINGS} parameters for the controller")));
        }
        let layout = Layout::new(&sources)?;
        let usual = layout.usual();
        let Resolved { params, mut notes, sensors } = resolve(&sources, &layout, usual)?;
        let mut each = Vec::new();
        for (index, entry) in layout.entries.iter().enumerate() {
            if usual.contains(&index) {
                each.push(params.clone());
                continue;
            }
            let Resolved { params, notes: more, .. } = resolve(&sources, &layout, layout.with(index))?;
            notes.extend(more.into_iter().filter(|note| entry.name_within(&note.key).is_some()));
            each.push(params);
        }
        notes.extend(sources.notes.iter().cloned());
        let mut seen = HashSet::new();
        notes.retain(|note| seen.insert(note.clone()));
        notes.sort_by_key(|note| note.topic);
        Ok(Self { sources, layout, each, notes, sensors })
    }

    /// The parameters with the default controller, goal checker and progress checker.
    pub fn params(&self) -> &Params {
        &self.each[0]
    }

    /// The ids of the entries of one kind, the default first. There is always a controller and each checker.
    #[cfg(any(feature = "tools", test))]
    pub fn ids(&self, home: Home) -> Vec<&str> {
        self.layout.of_kind(home).map(|(_, entry)| entry.id.as_str()).collect()
    }

    /// The parameters with these entries. An empty id selects the default.
    #[cfg(any(feature = "tools", test))]
    pub fn select(&self, controller: &str, goal_checker: &str, progress_checker: &str) -> Result<Params, InputError> {
        let selection = [
            self.index(Home::Controller, controller)?,
            self.index(Home::GoalChecker, goal_checker)?,
            self.index(Home::ProgressChecker, progress_checker)?,
        ];
        match selection.into_iter().find(|&index| self.layout.with(index) == selection) {
            Some(index) => Ok(self.each[index].clone()),
            None => Ok(resolve(&self.sources, &self.layout, selection)?.params),
        }
    }

    #[cfg(any(feature = "tools", test))]
    fn index(&self, home: Home, id: &str) -> Result<usize, InputError> {
        let found = self.layout.of_kind(home).find(|(_, entry)| id.is_empty() || entry.id == id);
        let missing = || InputError(format!("{id:?} is not among the ids: {}", self.ids(home).join(", ")));
        found.map(|(index, _)| index).ok_or_else(missing)
    }

    /// Every parameter under its ROS name, such as `FollowPath.max_vel_x`, with the value in effect.
    pub fn list(&self) -> Vec<(String, &'static Declaration, Value)> {
        let mut places = vec![(Home::Server, String::new(), self.params())];
        let entries = self.layout.entries.iter().zip(&self.each);
        places.extend(entries.map(|(entry, params)| (entry.home, format!("{}.", entry.id), params)));
        places.push((Home::Costmap, "local_costmap.".into(), self.params()));
        let mut all = Vec::new();
        for (home, prefix, params) in places {
            let own = params.list().filter(|(declaration, _)| declaration.home() == home);
            all.extend(own.map(|(declaration, value)| (format!("{prefix}{}", declaration.name), declaration, value)));
        }
        all
    }

    /// Changes parameters by their ROS names, all or none.
    pub fn set(&mut self, changes: impl IntoIterator<Item = (String, Value)>) -> Result<(), InputError> {
        let mut sources = self.sources.clone();
        for (name, value) in changes {
            sources.add_override(&name, value);
        }
        *self = Self::new(sources)?;
        Ok(())
    }

    /// The sensors behind the costmap that are to be watched.
    pub fn sensors(&self) -> Vec<Sensor> {
        self.sensors.clone()
    }

    /// The topics that the tracker takes scans from beside a costmap.
    pub fn tracker_topics(&self) -> Vec<String> {
        self.if_tracking(&self.params().inputs.scan_topics)
    }

    /// Those that it takes clouds from.
    pub fn tracker_clouds(&self) -> Vec<String> {
        self.if_tracking(&self.params().inputs.cloud_topics)
    }

    fn if_tracking(&self, topics: &[String]) -> Vec<String> {
        if self.each.iter().any(|params| params.people.track_obstacles) { topics.into() } else { Vec::new() }
    }

    /// All notes, the gravest first.
    pub fn notes(&self) -> &[Note] {
        &self.notes
    }

    /// The notes that call for the user's attention.
    pub fn warnings(&self) -> impl Iterator<Item = &Note> {
        self.notes.iter().filter(|note| note.is_warning())
    }
}

impl Sources {
    /// Works out what the values come to.
    pub fn load(&self) -> Result<Setup, InputError> {
        Setup::new(self.clone())
    }
}

impl Params {
    /// What a parameter file comes to: one of Tautline's, Nav2's or ROS 1's, with its first controller.
    ///
    /// `tautline check` gives the warnings that this passes over.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self, InputError> {
        let mut sources = Sources::default();
        sources.add_file(path.as_ref())?;
        Ok(sources.load()?.params().clone())
    }
}
