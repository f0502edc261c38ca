//! From what the user wrote to [`super::Params`], with a note on each thing.

mod assignments;
mod audit;
mod caps;
mod draft;
mod inactive;
mod layout;
mod leaves;
mod outcome_notes;
mod outline;
mod sections;
mod unused;
mod view;

pub(super) use draft::resolve;
pub(super) use layout::{Layout, Selection};
pub(super) use sections::read_sections;
pub(super) use view::View;
