//! The global plan, and the robot's place on it.

pub(super) mod ahead;
pub(super) mod gear;
mod global;
mod legs;
mod pose_filter;
mod progress;
#[cfg(test)]
mod tests;
mod timer;

pub use global::Plan;
pub(crate) use pose_filter::PoseFilter;
pub(crate) use progress::Progress;
pub(crate) use timer::ProgressTimer;
