//! The steps from settings to parameters.

use std::collections::HashMap;

use super::audit::audit;
use super::audit_fields::audit_fields;
use super::draft::Draft;
use super::guesses::note_guesses;
use super::layout::{Layout, Selection};
use super::monitor::read_monitor;
use super::outline::settle_outline;
use super::sensors::{Sensor, sensors, take_sources};
use super::smoother::fit_to_smoother;
use super::view::View;
use crate::error::InputError;
use crate::io::param_files::note::{Note, Topic};
use crate::io::param_files::sources::Sources;
use crate::params::{Home, Params};

/// What the settings come to for one controller with its checkers.
pub(in crate::io::param_files) struct Resolved {
    pub params: Params,
    pub notes: Vec<Note>,
    pub sensors: Vec<Sensor>,
}

pub(in crate::io::param_files) fn resolve(
    sources: &Sources,
    layout: &Layout,
    selection: Selection,
) -> Result<Resolved, InputError> {
    let view = View::new(sources, layout, selection);
    let mut draft =
        Draft { view: &view, params: Params::default(), given: HashMap::new(), unwise: Vec::new(), notes: Vec::new() };
    // What the default entries and the server leave unused is explained once, not again with every other entry.
    let usual = layout.usual();
    let is_new = |place: Home| {
        selection == usual || selection.iter().any(|at| !usual.contains(at) && layout.entries[*at].home == place)
    };
    let assignments = draft.gather(is_new)?;
    let unreadable = draft.take(&assignments)?;
    draft.fill_in();
    draft.fit_unwise();
    draft.cap(&assignments)?;
    fit_to_smoother(&mut draft);
    if let Some((assignment, cause)) =
        unreadable.iter().find(|(assignment, _)| draft.why_inactive(assignment).is_none())
    {
        return Err(assignment.setting.refuse(cause));
    }
    settle_outline(&mut draft)?;
    take_sources(&mut draft)?;
    draft.params.check_together().map_err(|cause| draft.refuse(cause))?;
    draft.report(&assignments);
    note_guesses(&mut draft);
    read_monitor(&mut draft)?;
    audit(&mut draft);
    audit_fields(&mut draft);
    let sensors = watch_sensors(&mut draft);
    Ok(Resolved { params: draft.params, notes: draft.notes, sensors })
}

/// Gives the costmap's sensors, and takes back the word that their settings have no effect.
fn watch_sensors(draft: &mut Draft) -> Vec<Sensor> {
    if draft.params.get("obstacle_source") == Some("scan".into()) {
        return Vec::new();
    }
    let sensors = sensors(draft.view);
    for note in draft.notes.iter_mut().filter(|_| draft.params.server.watch_costmap_sensors) {
        let name = note.key.strip_prefix("local_costmap.").filter(|_| note.topic == Topic::NoEffect);
        if name.is_some_and(|name| sensors.iter().any(|sensor| sensor.is_set_by(name))) {
            (note.topic, note.text) = (Topic::Translated, "the node brakes when this sensor falls silent".into());
        }
    }
    sensors
}
