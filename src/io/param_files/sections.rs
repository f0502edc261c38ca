//! Which parts of a file concern this controller.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use super::leaves::{Leaf, leaves};
use super::note::{Note, Topic};
use super::peers::ROS1_PLANNERS;
use super::setting::{Section, Setting, Standing};
use crate::params::kind::{Typed, brief, is_placeholder};
use crate::params::yaml::Yaml;

const SERVER: &str = "controller_server";
const MONITOR: &str = "collision_monitor";
const SECTIONS: [(&str, Section); 4] = [
    ("local_costmap", Section::Costmap),
    ("global_costmap", Section::GlobalCostmap),
    ("velocity_smoother", Section::Smoother),
    (MONITOR, Section::Monitor),
];

/// The settings of one file for the node called `node`, or else for the first controller in it.
///
/// They keep the file's order, because in rclcpp the later of two sections wins, whether or not it has a wildcard.
pub(super) fn read_sections(
    yaml: &Yaml,
    node: Option<&str>,
    file: &str,
    rank: u64,
) -> Result<(Vec<Setting>, Vec<Note>), String> {
    let leaves = leaves(yaml)?;
    let mut notes = Vec::new();
    let us = Identity::new(&leaves, node, &mut notes)?;
    for node in leaves
        .iter()
        .filter(|leaf| leaf.lacks_underscore)
        .filter_map(|leaf| leaf.node.as_ref())
        .collect::<BTreeSet<_>>()
    {
        let text =
            "has one underscore. It is read here, but every other ROS 2 node refuses the file: write ros__parameters";
        notes.push(Note::new(Topic::Slip, format!("{}.ros_parameters", node.join("/").escape_debug()), text));
    }
    let file: Arc<str> = file.into();
    let (mut settings, mut places) = (Vec::<Setting>::new(), HashMap::new());
    let monitor = OtherMonitor::find(&leaves, &us, &mut notes);
    for leaf in &leaves {
        let found = match &leaf.node {
            _ if monitor.as_ref().is_some_and(|it| it.has(leaf)) => {
                Some((Section::Monitor, Standing::Own, &*leaf.name))
            }
            Some(path) => us.section_of(path).map(|(section, standing)| (section, standing, leaf.name.as_str())),
            None => Some(ros1_section(&leaf.name)),
        };
        let Some((section, standing, name)) = found.filter(|(.., name)| !name.is_empty()) else { continue };
        // A plugin sees only its server's parameters, so the monitor's may stand there too.
        let nested = name.strip_prefix("collision_monitor.").filter(|_| section == Section::Server);
        let (section, name) = nested.map_or((section, name), |name| (Section::Monitor, name));
        let (value, file) = (leaf.value.clone(), Some(file.clone()));
        let setting =
            Setting { section, name: name.into(), value, standing, file, has_ros1_form: leaf.node.is_none(), rank };
        let at = *places.entry((&leaf.node, &leaf.name)).or_insert(settings.len());
        if let Some(earlier) = settings.get_mut(at) {
            if matches!(section, Section::Server | Section::Costmap | Section::Monitor) {
                let (first, last) = (brief(&earlier.value), brief(&setting.value));
                notes.push(setting.note(Topic::Slip, format!("duplicate key: {first}, then {last}; the last counts")));
            }
            *earlier = setting;
        } else {
            settings.push(setting);
        }
    }
    Ok((settings, notes))
}

/// The fields of a collision monitor that stand under a wildcard, or under a node of another name.
struct OtherMonitor<'a> {
    node: &'a [String],
    /// `polygons`, and the names in it.
    heads: Vec<String>,
}

impl<'a> OtherMonitor<'a> {
    fn find(leaves: &'a [Leaf], us: &Identity, notes: &mut Vec<Note>) -> Option<Self> {
        // Nav2's collision detector has `polygons` too, with no action.
        let acts = |leaf: &&Leaf| leaf.name.ends_with(".action_type") && leaf.value != "none".into();
        let acting: BTreeSet<_> = leaves.iter().filter(acts).map(|leaf| &leaf.node).collect();
        let lists = leaves.iter().filter(|leaf| leaf.name == "polygons" && acting.contains(&leaf.node));
        let (mut found, mut has_one) = (None, false);
        let mut lists: Vec<_> = lists.filter_map(|leaf| Some((leaf.node.as_deref()?, leaf))).collect();
        lists.sort_by_key(|(node, _)| node.last().is_none_or(|name| name != MONITOR));
        for (node, list) in lists {
            let Some((name, _)) = node.split_last().filter(|(_, namespace)| us.lives_in(namespace)) else { continue };
            let is_wildcard = name.starts_with('*');
            if name != MONITOR && (is_wildcard || !has_one) && found.is_none() {
                let names = Vec::<String>::read(&list.value).unwrap_or_default();
                found = Some(Self { node, heads: names.into_iter().chain(["polygons".into()]).collect() });
            }
            if name != MONITOR && !is_wildcard {
                let text =
                    if has_one { "passed over: one collision monitor is read" } else { "read as collision_monitor" };
                notes.push(Note::new(Topic::Assumed, name.escape_debug().to_string(), text));
            }
            has_one = true;
        }
        found
    }

    fn has(&self, leaf: &Leaf) -> bool {
        let head = leaf.name.split('.').next();
        leaf.node.as_deref() == Some(self.node) && self.heads.iter().any(|name| head == Some(name))
    }
}

/// The node whose sections are read.
struct Identity {
    namespace: Vec<String>,
    name: String,
}

impl Identity {
    fn new(leaves: &[Leaf], node: Option<&str>, notes: &mut Vec<Note>) -> Result<Self, String> {
        let mut namespace: Vec<String> =
            node.unwrap_or(SERVER).split('/').filter(|part| !part.is_empty()).map(String::from).collect();
        let own_name = namespace.pop().unwrap_or_else(|| SERVER.into());
        let name = section_name(leaves, &own_name).unwrap_or(&own_name).to_string();
        if name != own_name {
            notes.push(Note::new(Topic::Assumed, &name, format!("read as the section of {own_name}, which has none")));
        }
        let mut homes: Vec<&[String]> =
            leaves.iter().filter_map(|leaf| leaf.node.as_deref()?.strip_suffix(std::slice::from_ref(&name))).collect();
        homes.dedup();
        let mut us = Self { namespace, name };
        let foreign = homes.iter().find(|pattern| !us.lives_in(pattern));
        match (node, foreign) {
            (Some(node), Some(other)) if !homes.iter().any(|pattern| us.lives_in(pattern)) => {
                return Err(format!("has a section for /{}/{}, but none for {node}", other.join("/"), us.name));
            }
            (None, Some(first)) => {
                us.namespace = first.to_vec();
                if let Some(other) = homes.iter().find(|pattern| !us.lives_in(pattern)) {
                    let text = format!("passed over: the first namespace is read, /{}", first.join("/"));
                    notes.push(Note::new(Topic::Assumed, format!("/{}/{}", other.join("/"), us.name), text));
                }
            }
            _ => {}
        }
        Ok(us)
    }

    /// A section without a namespace counts in any, since Nav2's launch files put it there.
    fn lives_in(&self, pattern: &[String]) -> bool {
        pattern.is_empty() || fits(pattern, &self.namespace)
    }

    fn section_of(&self, path: &[String]) -> Option<(Section, Standing)> {
        let (last, mut pattern) = path.split_last()?;
        if *last == self.name {
            return self.lives_in(pattern).then_some((Section::Server, Standing::Own));
        }
        let is_wildcard = matches!(last.as_str(), "*" | "**");
        let named = |part: &String| SECTIONS.iter().find(|(name, _)| name == part).map(|&(_, section)| section);
        // A costmap is a node in a namespace of its own name.
        let parent = pattern.last().and_then(named).filter(|_| is_wildcard || last.ends_with("costmap"));
        if parent.is_some() {
            pattern = &pattern[..pattern.len() - 1];
        }
        match parent.or(named(last)) {
            Some(section) => self.lives_in(pattern).then_some((section, Standing::Own)),
            None => {
                let whole = [&self.namespace[..], std::slice::from_ref(&self.name)].concat();
                (is_wildcard && fits(path, &whole)).then_some((Section::Server, Standing::Shared))
            }
        }
    }
}

/// The name of the controller's section: the node's own, else the usual one, else that of one that lists controllers.
fn section_name<'a>(leaves: &'a [Leaf], own_name: &str) -> Option<&'a String> {
    let nodes = || leaves.iter().filter_map(|leaf| Some((leaf.node.as_ref()?.last()?, leaf.name.as_str())));
    let is_controller = |node: &str, name: &str| {
        let tells = name.starts_with("controller_plugin") || name.starts_with("FollowPath.");
        node == "dwb_controller" || (tells && !node.starts_with('*'))
    };
    let found = nodes()
        .find(|(node, _)| *node == own_name)
        .or_else(|| nodes().find(|(node, _)| *node == SERVER))
        .or_else(|| nodes().find(|(node, name)| is_controller(node, name)));
    found.map(|(node, _)| node)
}

/// Whether `path` fits `pattern`, where `*` is one part, and `**` or a launch substitution any number of them.
fn fits(pattern: &[String], path: &[String]) -> bool {
    // reached[n]: the pattern so far can stand for the first n parts.
    let mut reached: Vec<bool> = (0..=path.len()).map(|n| n == 0).collect();
    for part in pattern {
        let any_number = part == "**" || is_placeholder(part);
        let mut next = vec![false; reached.len()];
        for n in 0..next.len() {
            next[n] = match n.checked_sub(1) {
                before if any_number => reached[n] || before.is_some_and(|before| next[before]),
                Some(before) => reached[before] && (part == "*" || *part == path[before]),
                None => false,
            };
        }
        reached = next;
    }
    reached[path.len()]
}

/// In ROS 1 a launch file chooses the namespace, so whatever comes before a known part is dropped.
fn ros1_section(name: &str) -> (Section, Standing, &str) {
    let tails = || std::iter::once(name).chain(name.match_indices('.').map(|(at, _)| &name[at + 1..]));
    for tail in tails() {
        let Some((head, rest)) = tail.split_once('.') else { break };
        if let Some(&(_, section)) = SECTIONS.iter().find(|(known, _)| *known == head) {
            return (section, Standing::Own, rest.strip_prefix(&format!("{head}.")).unwrap_or(rest));
        }
        if ROS1_PLANNERS.contains(&head) || head == "FollowPath" {
            return (Section::Server, Standing::Own, tail);
        }
    }
    let is_node = |head: &str| head == SERVER || head.starts_with("move_base");
    let within = tails().filter_map(|tail| tail.split_once('.')).find(|(head, _)| is_node(head));
    (Section::Server, Standing::Shared, within.map_or(name, |(_, rest)| rest))
}
