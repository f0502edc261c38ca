//! From the global plan to the route: where the robot is to drive in this cycle, and how fast.
//!
//! The [`Router`] takes these steps, a folder each:
//!
//! 1. `plan`: how far along the plan the robot is, in which gear, and what lies ahead.
//! 2. `path`: that stretch as a smooth curve, the one law that follows a curve, and whether the outline fits along it.
//! 3. `search`: another way, where the plan is blocked or the outline does not fit.
//! 4. `speed`: the speed profile along the path.
//! 5. `people`: the pace and the sidestep that give way to what moves.
//!
//! Lengths are multiples of the body's `size` or `precision`, and times are in seconds.

mod context;
#[cfg(any(feature = "tools", test))]
mod fixture;
mod local;
mod mode;
mod path;
mod people;
mod plan;
mod router;
mod search;
mod speed;
#[cfg(test)]
mod tests;

pub(crate) use context::{Request, SpeedRule};
#[cfg(any(feature = "tools", test))]
pub(crate) use fixture::Fixture;
pub(crate) use local::{Context, Driver, Gap, Route, Stage};
pub(crate) use mode::FollowMode;
pub(crate) use path::{End, Follower, KEEP_OFF, NO_WORSE, Reference, relax};
pub(crate) use people::{Risk, room_for, urgency};
pub use plan::Plan;
pub(crate) use plan::{PoseFilter, Progress, ProgressTimer};
pub(crate) use router::Router;
pub(crate) use speed::{Limit, Profile};
