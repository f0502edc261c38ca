//! The settings as one controller with its checkers sees them.

use super::layout::{Entry, Layout, Selection};
use crate::io::param_files::peers::{Peer, Written};
use crate::io::param_files::setting::{Section, Setting, Standing};
use crate::io::param_files::sources::Sources;
use crate::params::kind::{Typed, items};
use crate::params::{Home, Value};

/// A setting of the controller, its checkers, the server or the local costmap.
#[derive(Clone, Copy)]
pub(super) struct Placed<'a> {
    pub setting: &'a Setting,
    pub place: Home,
    /// Without the entry's prefix.
    pub name: &'a str,
}

pub(super) struct View<'a> {
    pub sources: &'a Sources,
    pub placed: Vec<Placed<'a>>,
    pub written: Written<'a>,
    pub controller: &'a Entry,
    /// The planner that the settings were written for.
    pub peer: Peer,
    /// Whether the plugin's name says so. If not, the names of the settings do.
    pub named: bool,
}

impl<'a> View<'a> {
    pub fn new(sources: &'a Sources, layout: &'a Layout, selection: Selection) -> Self {
        let has_plugin = sources.settings.iter().any(|setting| setting.name == "FollowPath.plugin");
        let place = |setting| place(setting, layout, selection, has_plugin);
        let placed: Vec<Placed> = sources.settings.iter().filter_map(place).collect();
        let mut own: Vec<&Placed> =
            placed.iter().filter(|placed| matches!(placed.place, Home::Controller | Home::Server)).collect();
        own.sort_by_key(|placed| (placed.setting.rank, placed.place == Home::Controller));
        let written = Written(own.iter().map(|placed| (placed.name, &placed.setting.value)).collect());
        let controller = &layout.entries[selection[0]];
        let named = controller.plugin.as_deref().and_then(Peer::of_plugin).filter(|&peer| peer != Peer::Tautline);
        let in_files = own.iter().filter(|placed| placed.setting.standing != Standing::Override);
        let peer = named.unwrap_or_else(|| Peer::of_names(&in_files.map(|placed| placed.name).collect::<Vec<_>>()));
        Self { sources, placed, written, controller, peer, named: named.is_some() }
    }

    /// Whether the robot ran under move_base. ROS 1's names alone do not show that: plugins for Nav2 have taken them over.
    pub fn is_from_ros1(&self) -> bool {
        let tells = |placed: &Placed| placed.setting.has_ros1_form && self.peer.knows(placed.name);
        let has_ros1_names = matches!(self.peer, Peer::Dwa | Peer::Rollout) && self.placed.iter().any(tells);
        self.controller.is_from_ros1() || (has_ros1_names && self.controller.plugin.is_none())
    }

    /// The plugin's class, if it is that of no planner whose files are read.
    pub fn unknown_plugin(&self) -> Option<&str> {
        self.controller.plugin.as_deref().filter(|class| Peer::of_class(class).is_none())
    }

    /// A setting of another node.
    pub fn other(&self, section: Section, name: &str) -> Option<&'a Setting> {
        let all = self.sources.settings.iter().filter(|setting| setting.section == section && setting.name == name);
        all.max_by_key(|setting| setting.rank)
    }

    /// One of the velocity smoother's limits along x, y or about z, with its sign.
    pub fn smoother(&self, name: &str, axis: usize) -> Option<f64> {
        let limits: Vec<Value> = items(&self.other(Section::Smoother, name)?.value).filter(|all| all.len() >= 3)?;
        // With six axes, the turn about z comes last.
        f64::read(if axis == 2 { limits.last() } else { limits.get(axis) }?).ok()
    }

    /// Whether a file describes the local costmap.
    pub fn has_costmap(&self) -> bool {
        self.placed.iter().any(|placed| placed.place == Home::Costmap && placed.setting.file.is_some())
    }
}

/// Where `setting` stands, or nothing if it is another entry's or another node's.
fn place<'a>(setting: &'a Setting, layout: &Layout, selection: Selection, has_plugin: bool) -> Option<Placed<'a>> {
    let name = setting.name.as_str();
    match setting.section {
        Section::Server => {}
        Section::Costmap => return Some(Placed { setting, place: Home::Costmap, name }),
        Section::GlobalCostmap | Section::Smoother | Section::Monitor => return None,
    }
    let within = |entry: &Entry| Some(Placed { setting, place: entry.home, name: entry.name_within(name)? });
    if layout.entries.iter().any(|entry| within(entry).is_some()) {
        return selection.iter().find_map(|&index| within(&layout.entries[index]));
    }
    // On a command line `FollowPath.` means the controller, whatever the file calls it.
    let is_alias = setting.standing == Standing::Override || (setting.file.is_none() && !has_plugin);
    let name = name.strip_prefix("FollowPath.").filter(|_| is_alias).unwrap_or(name);
    Some(Placed { setting, place: Home::Server, name })
}
