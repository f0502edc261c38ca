//! The controllers, goal checkers and progress checkers that the settings describe.

use crate::error::InputError;
use crate::io::param_files::peers::{Peer, ROS1_PLANNERS};
use crate::io::param_files::setting::{Section, Setting, Standing};
use crate::io::param_files::sources::Sources;
use crate::params::Home;
use crate::params::kind::Typed;

/// The most entries of each kind.
const MOST_ENTRIES: usize = 32;

/// Each kind of entry, the parameters that list its ids (the newest form first), and its id when there is no other.
pub(super) const KINDS: [(Home, &[&str], &str); 3] = [
    (Home::Controller, &["controller_plugins", "controller_plugin_ids"], "FollowPath"),
    (Home::GoalChecker, &["goal_checker_plugins", "goal_checker_plugin"], "goal_checker"),
    (Home::ProgressChecker, &["progress_checker_plugins", "progress_checker_plugin"], "progress_checker"),
];

/// A controller, a goal checker and a progress checker, as indices of entries.
pub(in crate::io::param_files) type Selection = [usize; 3];

/// A controller or a checker.
#[derive(Clone, Debug)]
pub(in crate::io::param_files) struct Entry {
    pub home: Home,
    pub id: String,
    /// What its settings begin with: the id, but for a ROS 1 planner, which answers to `FollowPath`.
    pub prefix: String,
    /// The plugin's class; for a RotationShim, that of the controller inside.
    pub plugin: Option<String>,
}

impl Entry {
    /// The rest of `name`, if it is one of this entry's.
    pub fn name_within<'a>(&self, name: &'a str) -> Option<&'a str> {
        let within = |prefix: &String| name.strip_prefix(prefix.as_str())?.strip_prefix('.');
        let rest = within(&self.id).or_else(|| within(&self.prefix))?;
        Some(rest.strip_prefix("primary_controller.").unwrap_or(rest))
    }

    pub fn is_from_ros1(&self) -> bool {
        self.plugin.as_ref().is_some_and(|plugin| ROS1_PLANNERS.contains(&plugin.as_str()))
    }
}

/// All entries: the controllers, then the goal checkers, then the progress checkers, each kind with its default first.
#[derive(Clone, Debug)]
pub(in crate::io::param_files) struct Layout {
    pub entries: Vec<Entry>,
}

impl Layout {
    pub fn new(sources: &Sources) -> Result<Self, InputError> {
        let server = Server(sources.settings.iter().filter(|setting| setting.section == Section::Server).collect());
        let mut entries = Vec::new();
        for (home, lists, usual) in KINDS {
            let listed = lists.iter().find_map(|list| server.last(list)).map(read_ids).transpose()?;
            let ids = listed.clone().unwrap_or_else(|| server.unlisted_ids(home, usual));
            let entry = |(at, id): (usize, String)| Entry {
                home,
                plugin: server.plugin(home, &id, at),
                prefix: id.clone(),
                id,
            };
            let mut kind: Vec<Entry> = ids.into_iter().enumerate().map(entry).collect();
            if home == Home::Controller {
                let default = default_controller(&kind, server.text("base_local_planner"));
                kind[..=default].rotate_right(1);
                if listed.is_none() && kind[0].is_from_ros1() {
                    kind[0].id = usual.into();
                }
            }
            entries.extend(kind);
        }
        Ok(Self { entries })
    }

    pub fn of_kind(&self, home: Home) -> impl Iterator<Item = (usize, &Entry)> {
        self.entries.iter().enumerate().filter(move |(_, entry)| entry.home == home)
    }

    /// The default of each kind.
    pub fn usual(&self) -> Selection {
        KINDS.map(|(home, ..)| self.of_kind(home).next().map_or(0, |(index, _)| index))
    }

    /// The entry at `index`, with the defaults of the other kinds.
    pub fn with(&self, index: usize) -> Selection {
        self.usual().map(|usual| if self.entries[usual].home == self.entries[index].home { index } else { usual })
    }
}

/// The one that move_base would load; else `FollowPath`, which Nav2's behaviour trees ask for; else the first whose
/// algorithm Tautline has; else the first.
fn default_controller(controllers: &[Entry], ros1_choice: Option<String>) -> usize {
    let is_chosen = |entry: &Entry| ros1_choice.as_ref().is_some_and(|choice| choice.ends_with(&entry.id));
    let is_native = |entry: &Entry| {
        let peer = entry.plugin.as_deref().and_then(Peer::of_plugin);
        matches!(peer, Some(Peer::Tautline | Peer::Teb | Peer::Dwb | Peer::Dwa))
    };
    let find = |test: &dyn Fn(&Entry) -> bool| controllers.iter().position(test);
    find(&is_chosen).or_else(|| find(&|entry| entry.id == "FollowPath")).or_else(|| find(&is_native)).unwrap_or(0)
}

fn read_ids(list: &Setting) -> Result<Vec<String>, InputError> {
    let all = Vec::<String>::read(&list.value).map_err(|cause| list.refuse(cause))?;
    if !(1..=MOST_ENTRIES).contains(&all.len()) || all.iter().any(String::is_empty) {
        return Err(list.refuse(format!("must hold from 1 to {MOST_ENTRIES} ids, none of them empty")));
    }
    Ok(all.iter().enumerate().filter(|&(at, id)| !all[..at].contains(id)).map(|(_, id)| id.clone()).collect())
}

/// The settings of the server's section.
struct Server<'a>(Vec<&'a Setting>);

impl Server<'_> {
    fn last(&self, name: &str) -> Option<&Setting> {
        self.0.iter().copied().filter(|setting| setting.name == name).max_by_key(|setting| setting.rank)
    }

    fn text(&self, name: &str) -> Option<String> {
        String::read(&self.last(name)?.value).ok()
    }

    fn plugin(&self, home: Home, id: &str, at: usize) -> Option<String> {
        let outer = self.text(&format!("{id}.plugin"));
        if home != Home::Controller {
            return outer;
        }
        let listed = || Vec::<String>::read(&self.last("controller_plugin_types")?.value).ok()?.get(at).cloned();
        let outer = outer.or_else(listed).or_else(|| ROS1_PLANNERS.contains(&id).then(|| id.into()))?;
        let inner = |name: &str| self.text(&format!("{id}.{name}")).filter(|_| outer.contains("Shim"));
        inner("primary_controller").or_else(|| inner("primary_controller.plugin")).or(Some(outer))
    }

    /// The ids of one kind where no parameter lists them: every prefix that looks like one.
    fn unlisted_ids(&self, home: Home, usual: &str) -> Vec<String> {
        let mut ids: Vec<String> = Vec::new();
        for setting in &self.0 {
            let Some((id, rest)) = setting.name.split_once('.') else { continue };
            if ids.len() < MOST_ENTRIES && kind_of(id, rest, setting) == Some(home) && !ids.iter().any(|had| had == id)
            {
                ids.push(id.into());
            }
        }
        // Beside a ROS 1 planner, `FollowPath` is its other name.
        if ids.iter().any(|id| ROS1_PLANNERS.contains(&id.as_str())) {
            ids.retain(|id| id != usual);
        }
        if ids.is_empty() {
            ids.push(self.prefix_of_limits().filter(|_| home == Home::Controller).unwrap_or(usual).into());
        }
        ids
    }

    /// What a speed limit stands under, which is the controller if nothing else tells.
    fn prefix_of_limits(&self) -> Option<&str> {
        let written = self.0.iter().filter(|setting| setting.standing != Standing::Override);
        written.filter_map(|setting| setting.name.strip_suffix(".max_vel_x")).find(|id| !id.contains('.'))
    }
}

/// The kind of entry that the setting `id.rest` shows `id` to be, if it shows any.
fn kind_of(id: &str, rest: &str, setting: &Setting) -> Option<Home> {
    // A prefix that stands only in an override is a slip of the hand.
    if setting.standing == Standing::Override {
        return None;
    }
    let class = if rest == "plugin" { String::read(&setting.value).ok()? } else { String::new() };
    if class.contains("GoalChecker") || id.ends_with("goal_checker") {
        Some(Home::GoalChecker)
    } else if class.contains("ProgressChecker") || id.ends_with("progress_checker") {
        Some(Home::ProgressChecker)
    } else {
        let is_class = Peer::of_plugin(&class).is_some() || class.ends_with("Controller");
        let is_planner = ROS1_PLANNERS.contains(&id) || id == "FollowPath";
        (is_planner || is_class).then_some(Home::Controller)
    }
}
