//! Which way, when the plan will not do.
//!
//! Where the plan is blocked, a search for a disc finds a [`Detour`]. That is only a guide. Where the true outline does
//! not fit along the path, or the robot is stuck, the search over position and heading finds a [`Manoeuvre`] near it.
//! Both take a bounded number of steps in a cycle and go on in the next, counted so that a replay stays exact.

mod cost;
mod detour;
mod disc;
mod hybrid;
mod manoeuvre;
mod target;

pub(super) use detour::Detour;
pub(super) use manoeuvre::Manoeuvre;
