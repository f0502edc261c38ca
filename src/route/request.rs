//! What a route is made from.

use crate::geometry::Pose;
use crate::params::Params;
use crate::robot::{Body, Limits};
use crate::world::World;

#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    pub params: &'a Params,
    pub world: &'a World,
    pub body: &'a Body,
    pub limits: &'a Limits,
    pub pose: Pose,
    /// The origin of the plan's frame.
    pub origin: Pose,
}
