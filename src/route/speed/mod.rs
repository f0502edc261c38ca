//! How fast the robot may go at each point of its path.

mod limits;
mod profile;

pub(crate) use limits::Limit;
pub(crate) use profile::Profile;
