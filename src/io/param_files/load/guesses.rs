//! What was guessed about the planner that a file was written for, and what will not go as it did there.

use super::draft::Draft;
use crate::io::param_files::note::Topic;
use crate::io::param_files::peers::Peer;
use crate::io::param_files::setting::Section;
use crate::params::kind::Typed;
use crate::params::{Declaration, Home};

/// Words in a plugin's class that show a base which moves sideways.
const SIDEWAYS: [&str; 4] = ["omni", "holonomic", "mecanum", "swerve"];
/// So many of the names that a guess rests on are shown.
const NAMES_SHOWN: usize = 3;

pub(super) fn note_guesses(draft: &mut Draft) {
    note_planner(draft);
    note_unknown_cells(draft);
    note_pursuit(draft);
}

fn note_planner(draft: &mut Draft) {
    let (view, peer) = (draft.view, draft.view.peer);
    let own = view.placed.iter().filter(|placed| matches!(placed.place, Home::Controller | Home::Server));
    let telling = own.map(|placed| placed.name).filter(|name| Declaration::find(name).is_none() && peer.knows(name));
    let names = telling.take(NAMES_SHOWN).collect::<Vec<_>>().join(", ");
    let guess = match peer {
        Peer::Tautline => "no planner was guessed".into(),
        _ if view.named => format!("by its name it is guessed to be derived from {}", peer.name()),
        _ => format!("by {} the settings are guessed to be those of {}", names.escape_debug(), peer.name()),
    };
    let Some(class) = view.unknown_plugin() else {
        if !view.named && peer != Peer::Tautline {
            draft.note(Topic::Translated, "plugin", guess);
        }
        return;
    };
    // Without a top speed from the file, the robot may well go faster than it ever has.
    let has_speed = ["max_vel_x", "max_vel_trans"].iter().any(|name| draft.given.contains_key(name));
    let text = format!("{class:?} is unknown here, so limits under names of its own are not read; {guess}");
    draft.note(if has_speed { Topic::Assumed } else { Topic::Unsafe }, "plugin", text);
    let lower = class.to_lowercase().replace(['_', '-'], "").replace("nonholonomic", "");
    if SIDEWAYS.iter().any(|word| lower.contains(word)) && !draft.given.contains_key("max_vel_y") {
        let text = "not given, so the base is driven as a differential one, though the plugin's name says that it is omnidirectional";
        draft.note(Topic::Assumed, "max_vel_y", text);
    }
}

fn note_unknown_cells(draft: &mut Draft) {
    let tracked =
        draft.view.other(Section::Costmap, "track_unknown_space").is_some_and(|it| bool::read(&it.value) == Ok(true));
    let peer = draft.view.peer;
    if tracked
        && matches!(peer, Peer::Mppi | Peer::Rpp | Peer::Graceful)
        && !draft.given.contains_key("unknown_is_obstacle")
    {
        let text = format!(
            "not given, so the robot keeps off unknown cells. With track_unknown_space {} drives through them; set this \
             to false to do the same, or to true to be told no more",
            peer.name()
        );
        draft.note(Topic::Assumed, "unknown_is_obstacle", text);
    }
}

fn note_pursuit(draft: &mut Draft) {
    let (written, robot) = (&draft.view.written, &draft.params.robot);
    if draft.view.peer != Peer::Rpp
        || written.get("use_rotate_to_heading") != Some(false)
        || robot.min_turning_radius > 0.0
    {
        return;
    }
    // On Humble any robot that is to reverse needs it false, so then it is no sign of a car.
    let topic = if written.get("allow_reversing") == Some(true) { Topic::Assumed } else { Topic::Unsafe };
    let text = "is 0, so the robot will turn on the spot although use_rotate_to_heading is false; set it for a car";
    draft.note(topic, "min_turning_radius", text);
}
