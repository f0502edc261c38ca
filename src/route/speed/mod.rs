//! How fast the robot may go at each point of its path.

mod limits;
mod profile;

pub(crate) use limits::Limit;
pub(super) use limits::corner;
pub(crate) use profile::Profile;
