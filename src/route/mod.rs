//! The global plan, progress along it, and the local route that both planners follow.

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
mod via_points;

pub(crate) use context::Context;
pub(crate) use fixture::Fixture;
pub(crate) use local::{Dodge, End, Route, SPACING};
pub use plan::Plan;
pub(crate) use progress::Progress;
pub(crate) use relax::relax;
pub(crate) use request::Request;
pub(crate) use router::Router;
pub(crate) use timer::ProgressTimer;
