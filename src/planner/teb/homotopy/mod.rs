//! Homotopy classes: the different ways round the obstacles that stand, and past those that move.

pub(super) mod passing;
mod roadmap;
mod signature;

pub(super) use roadmap::Roadmap;
pub(super) use signature::Signature;
