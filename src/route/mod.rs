//! From the global plan to the local route that both planners follow.
//!
//! [`Progress`] knows how far along the plan the robot is, and in which gear. Each cycle the [`Router`] makes a
//! [`Route`] from there: the plan itself where it is free, else a way round. It is handed on in a [`Context`].

mod backing_up;
mod context;
mod detour;
mod fixture;
mod give_way;
mod legs;
mod local;
mod lookahead;
mod plan;
mod progress;
mod relax;
mod request;
mod router;
mod search;
mod timer;
mod unseen;
mod via_points;

pub(crate) use backing_up::is_quicker_backwards;
pub(crate) use context::Context;
pub(crate) use fixture::Fixture;
pub(crate) use local::{Dodge, End, Route, SPACING, Stage};
pub use plan::Plan;
pub(crate) use progress::Progress;
pub(crate) use relax::relax;
pub(crate) use request::Request;
pub(crate) use router::Router;
pub(crate) use timer::ProgressTimer;
pub(crate) use unseen::within_sight;
