//! A curve with the robot's heading along it: how it is made smooth, how it is followed, and whether the robot fits.

mod curve;
mod fit;
mod relax;
mod smooth;
mod tracking;

pub(crate) use curve::{End, Path};
pub(super) use fit::{Misfit, misfit};
pub(crate) use relax::{KEEP_OFF, NO_WORSE, relax};
pub(super) use smooth::Smoother;
pub(crate) use tracking::{Follower, Reference};
