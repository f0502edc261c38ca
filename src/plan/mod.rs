//! The global plan, progress along it, and the local route that both planners follow.

mod detour;
mod dodge;
mod fixture;
mod global;
mod legs;
mod lookahead;
mod progress;
mod relax;
mod route;
mod router;
mod search;

pub(crate) use dodge::Dodge;
pub(crate) use fixture::Fixture;
pub use global::Plan;
pub(crate) use progress::Progress;
pub(crate) use relax::relax;
pub(crate) use route::{End, Route, SPACING, Situation};
pub(crate) use router::{Request, Router};
