//! The one check that every command passes.
//!
//! A command passes if every plausible base, having obeyed it, can still brake to rest with its true footprint clear of occupied
//! cells, predicted obstacles and the costmap's edge. The braking commands that prove it are kept, and are sent if a
//! later command fails. [`Guard::check`] is the only way in, and nothing else can make the [`Checked`] that it gives.

mod braking;
mod check;
mod fields;
mod room;
#[cfg(test)]
mod tests;
mod tube;
mod unseen;

pub(crate) use check::{Checked, Guard};
