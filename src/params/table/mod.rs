//! The declarations, a file for each group.

pub(crate) mod dwa;
pub(crate) mod goal;
pub(crate) mod robot;
pub(crate) mod teb;

/// The value of every parameter.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Params {
    pub(crate) robot: robot::Robot,
    pub(crate) goal: goal::Goal,
    pub(crate) teb: teb::Teb,
    pub(crate) dwa: dwa::Dwa,
}
