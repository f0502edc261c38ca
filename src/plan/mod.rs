//! The global plan and progress along it.

mod global;

pub use global::Plan;
