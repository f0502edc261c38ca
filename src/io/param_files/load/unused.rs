//! Why a setting that sets no parameter does nothing, or what was probably meant.

use super::assignments::OUTLINE;
use super::layout::KINDS;
use super::view::{Placed, View};
use crate::error::InputError;
use crate::io::param_files::note::{Note, Topic};
use crate::io::param_files::peers::{CHECKERS, COSTMAP, Peer, SERVER, SHIM, Vocabulary, why_idle};
use crate::io::param_files::setting::Standing;
use crate::params::kind::brief;
use crate::params::{Declaration, Home};

/// The note on a setting that gave no parameter its value. An override that is no parameter at all is an error.
pub(super) fn explain_unused(placed: Placed, view: &View) -> Result<Option<Note>, InputError> {
    let Placed { setting, place, name } = placed;
    if is_structure(placed) {
        return Ok((setting.standing != Standing::Override).then(|| setting.note(Topic::Taken, brief(&setting.value))));
    }
    let head = name.split('.').next().unwrap_or(name);
    let is_ours = |single: &&Declaration| setting.standing != Standing::Shared || single.range.is_some();
    if let Some(single) = Declaration::find(head).filter(is_ours).filter(|_| head != name) {
        return Err(setting.refuse(format!("{head} must be {}, not a map", single.kind)));
    }
    let idle_among = |tables: &[Vocabulary]| tables.iter().find_map(|table| why_idle(table, name));
    let is_critic =
        head != name && view.written.get::<Vec<String>>("critics").is_some_and(|all| all.iter().any(|it| it == head));
    let known = match place {
        _ if is_critic => why_idle(view.peer.vocabulary(), "critics"),
        Home::Controller => idle_among(&[view.peer.vocabulary(), SHIM]),
        Home::Server => idle_among(&[SERVER, view.peer.vocabulary()]),
        Home::GoalChecker | Home::ProgressChecker => idle_among(&[CHECKERS]),
        Home::Costmap => idle_among(&[COSTMAP]),
    };
    if let Some(why) = known {
        return Ok(Some(setting.note(Topic::NoEffect, why)));
    }
    if let Some(note) = misplaced(placed, view) {
        return Ok(Some(note));
    }
    let is_layer = place == Home::Costmap && head != name;
    let likely = likely_name(placed, view).filter(|_| !is_layer);
    let text = likely.map_or("no such parameter".into(), |likely| format!("no such parameter; did you mean {likely}?"));
    Ok(Some(match setting.standing {
        Standing::Override => return Err(setting.refuse(text)),
        _ if likely.is_some() => setting.note(Topic::Slip, text),
        _ if place == Home::Costmap => setting.note(Topic::NoEffect, COSTMAP[0].1),
        Standing::Shared => setting.note(Topic::NoEffect, "not the controller's; another node may read it"),
        Standing::Own => setting.note(Topic::Slip, text),
    }))
}

/// Whether the setting lists entries or names a plugin, and so has had its effect on the layout.
fn is_structure(placed: Placed) -> bool {
    match placed.place {
        Home::Server => {
            KINDS.iter().any(|(_, lists, _)| lists.contains(&placed.name))
                || matches!(placed.name, "controller_plugin_types" | "base_local_planner")
        }
        Home::Costmap => false,
        _ => matches!(placed.name, "plugin" | "primary_controller"),
    }
}

/// The note on a real name that stands in the wrong place.
fn misplaced(placed: Placed, view: &View) -> Option<Note> {
    let Placed { setting, place, name } = placed;
    if Declaration::find(name).is_some() {
        return Some(setting.note(Topic::Slip, "is not read in this place"));
    }
    if !matches!(place, Home::Controller | Home::Server) {
        return None;
    }
    for peer in Peer::ALL {
        if let Some(rule) = peer.rules().iter().find(|rule| rule.matches(name)) {
            let (theirs, ours) = (peer.name(), view.peer.name());
            let text = format!("is a parameter of {theirs}, not of {ours}, and is not read; did you mean {}?", rule.to);
            return Some(setting.note(Topic::Slip, text));
        }
    }
    if let Some(why) = Peer::ALL.iter().find_map(|peer| why_idle(peer.vocabulary(), name)) {
        return Some(setting.note(Topic::NoEffect, why));
    }
    let (id, rest) = name.split_once('.').filter(|_| place == Home::Server && setting.standing == Standing::Own)?;
    if let Some(why) = why_idle(CHECKERS, rest).filter(|_| id.to_lowercase().contains("handler")) {
        return Some(setting.note(Topic::NoEffect, why));
    }
    let text = "no list of controllers or checkers holds this id, so nothing under it is read";
    (id != "footprint_model").then(|| Note::new(Topic::Slip, id.escape_debug().to_string(), text))
}

/// The known name that is nearest to a misspelt or wrongly indented one, if any is near.
fn likely_name(placed: Placed, view: &View) -> Option<&'static str> {
    let ours = Declaration::all().map(|declaration| declaration.name);
    let words = |table: Vocabulary| table.iter().flat_map(|(names, _)| names.split_whitespace());
    let candidates: Vec<&str> = if placed.place == Home::Costmap {
        let own = Declaration::all().filter(|declaration| declaration.home() == Home::Costmap);
        own.map(|declaration| declaration.name).chain(OUTLINE).chain(words(COSTMAP)).collect()
    } else {
        let translated = view.peer.rules().iter().map(|rule| rule.from);
        let lists = KINDS.iter().map(|(_, lists, _)| lists[0]).chain(["plugin"]);
        translated.chain(ours).chain(lists).chain(words(view.peer.vocabulary())).chain(words(SERVER)).collect()
    };
    let nearest = |written: &str| {
        let written = written.to_lowercase().replace(['-', ' '], "_");
        let most = (written.len() / 4).min(3);
        let near = candidates.iter().filter(|candidate| candidate.len().abs_diff(written.len()) <= most);
        let scored = near.map(|&candidate| (strsim::osa_distance(&written, candidate), candidate));
        scored.filter(|&(distance, _)| distance <= most).min_by_key(|&(distance, _)| distance).map(|(_, name)| name)
    };
    let is_other_node = placed.setting.standing == Standing::Shared;
    nearest(placed.name).or_else(|| nearest(placed.name.rsplit_once('.').filter(|_| !is_other_node)?.1))
}
