//! The steps from settings to parameters.

use std::collections::HashMap;

use super::audit::audit;
use super::draft::Draft;
use super::layout::{Layout, Selection};
use super::outline::settle_outline;
use super::view::View;
use crate::error::InputError;
use crate::io::param_files::note::Note;
use crate::io::param_files::sources::Sources;
use crate::params::{Home, Params};

/// The parameters of one controller with its checkers, and the notes on them.
pub(in crate::io::param_files) fn resolve(
    sources: &Sources,
    layout: &Layout,
    selection: Selection,
) -> Result<(Params, Vec<Note>), InputError> {
    let view = View::new(sources, layout, selection);
    let mut draft = Draft { view: &view, params: Params::default(), given: HashMap::new(), notes: Vec::new() };
    // What the default entries and the server leave unused is explained once, not again with every other entry.
    let usual = layout.usual();
    let is_new = |place: Home| {
        selection == usual || selection.iter().any(|at| !usual.contains(at) && layout.entries[*at].home == place)
    };
    let assignments = draft.gather(is_new)?;
    let unreadable = draft.take(&assignments)?;
    draft.fill_in();
    draft.cap(&assignments)?;
    if let Some((assignment, cause)) =
        unreadable.iter().find(|(assignment, _)| draft.why_inactive(assignment).is_none())
    {
        return Err(assignment.setting.refuse(cause));
    }
    settle_outline(&mut draft)?;
    draft.params.check_together().map_err(|cause| draft.refuse(cause))?;
    draft.report(&assignments);
    audit(&mut draft);
    Ok((draft.params, draft.notes))
}
