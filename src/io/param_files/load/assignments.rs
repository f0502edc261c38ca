//! What each setting asks of Tautline's parameters.

use super::view::{Placed, View};
use crate::io::param_files::peers::{Effect, Outcome, Peer, Rule, checker_rules};
use crate::io::param_files::setting::{Setting, Standing};
use crate::params::{Declaration, Home};

/// The parts of the robot's outline, which Nav2 keeps with the costmap.
pub(super) const OUTLINE: [&str; 3] = ["footprint", "robot_radius", "footprint_padding"];
/// Nav2 says this of each sensor of a costmap layer.
const LEAST_RANGE: &str = "obstacle_min_range";

/// What a setting asks of one parameter.
pub(super) struct Assignment<'a> {
    pub setting: &'a Setting,
    pub target: &'static Declaration,
    pub outcome: Outcome,
    pub effect: Effect,
    /// Whether the setting has the parameter's own name.
    pub is_direct: bool,
    /// The highest wins: the later source, then the fitter place, then the fitter name.
    pub priority: (u64, u8, usize),
}

/// The assignments of one setting: none if it means nothing here.
pub(super) fn assignments_of<'a>(placed: Placed<'a>, view: &View<'a>, sensor: Option<&str>) -> Vec<Assignment<'a>> {
    let Placed { setting, place, name } = placed;
    let name = match name.rsplit_once('.') {
        Some((source, LEAST_RANGE)) if place == Home::Costmap && Some(source) == sensor => LEAST_RANGE,
        _ => name,
    };
    let assignment = |target: &'static Declaration, outcome, effect, name_fit| Assignment {
        setting,
        target,
        outcome,
        effect,
        is_direct: target.name == name,
        priority: (setting.rank, place_fit(place, target), name_fit),
    };
    let rules = rules(placed, view);
    let mut assignments = Vec::new();
    for &(position, rule) in &rules {
        let Some(target) = Declaration::find(rule.to) else { continue };
        assignments.push(assignment(
            target,
            (rule.convert)(&setting.value, &view.written),
            rule.effect,
            usize::MAX - 1 - position,
        ));
    }
    let own = Declaration::find(name).filter(|own| place_fit(place, own) > 0);
    if let Some(own) = own.filter(|own| !rules.iter().any(|(_, rule)| rule.to == own.name)) {
        // Under a peer's plugin, the name that the peer read is what the robot ran with.
        let name_fit = if view.named { 0 } else { usize::MAX };
        assignments.push(assignment(own, Outcome::Value(setting.value.clone()), Effect::Sets, name_fit));
    }
    assignments
}

/// The translations of a setting, each with its position in its table.
fn rules(placed: Placed, view: &View) -> Vec<(usize, &'static Rule)> {
    let matching = |table: &'static [Rule]| -> Vec<_> {
        table.iter().enumerate().filter(|(_, rule)| rule.matches(placed.name)).collect()
    };
    let is_own = Declaration::find(placed.name).is_some();
    match placed.place {
        Home::GoalChecker => matching(checker_rules()),
        Home::ProgressChecker | Home::Costmap => Vec::new(),
        // A peer's licence with one of Tautline's own names does not extend to what is typed now.
        _ if is_own && (view.peer == Peer::Tautline || placed.setting.standing == Standing::Override) => Vec::new(),
        // An unknown plugin may mix the names of several planners.
        _ if view.peer == Peer::Tautline
            || (view.unknown_plugin().is_some() && !is_own && !view.peer.knows(placed.name)) =>
        {
            Peer::ALL.iter().map(|&peer| matching(peer.rules())).find(|found| !found.is_empty()).unwrap_or_default()
        }
        _ => matching(view.peer.rules()),
    }
}

/// How well `place` suits the parameter; 0 where it cannot stand.
fn place_fit(place: Home, target: &Declaration) -> u8 {
    match place {
        _ if place == target.home() => 4,
        Home::Controller => 3,
        Home::Costmap if OUTLINE.contains(&target.name) || target.name == LEAST_RANGE => 2,
        Home::Server => 1,
        _ => 0,
    }
}

/// The first laser among the costmap's sensors, as `layer.source`.
pub(super) fn first_laser<'a>(view: &View<'a>) -> Option<&'a str> {
    let is_laser = |placed: &&Placed| placed.place == Home::Costmap && placed.setting.value == "LaserScan".into();
    view.placed.iter().filter(is_laser).find_map(|placed| placed.name.strip_suffix(".data_type"))
}
