//! Homotopy classes: the different ways round the obstacles.

mod roadmap;
mod signature;

pub(super) use roadmap::Roadmap;
pub(super) use signature::Signature;
