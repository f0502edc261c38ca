//! Giving way to what moves: one prediction, one cost, and the pace and the sidestep that cost least.

mod avoidance;
mod caution;
mod crowd;
mod hideouts;
mod lateral_bounds;

pub(crate) use avoidance::Avoidance;
pub(super) use caution::Caution;
pub(crate) use crowd::{Risk, room_for, urgency};
