//! The behaviours.

pub(crate) mod manoeuvre;
