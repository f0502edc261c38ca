//! What a route is made from.

use super::{Manner, Scale};
use crate::geometry::{Pose, Twist};
use crate::params::Params;
use crate::robot::{Body, Limits, Motion};
use crate::world::World;

#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    pub params: &'a Params,
    pub world: &'a World,
    pub body: &'a Body,
    pub limits: &'a Limits,
    pub pose: Pose,
    /// The last command.
    pub velocity: Twist,
    /// The origin of the plan's frame.
    pub origin: Pose,
    pub scale: Scale,
    pub manner: Manner,
}

impl<'a> Request<'a> {
    pub fn new(
        params: &'a Params,
        world: &'a World,
        body: &'a Body,
        planned: &'a (Motion, Limits),
        origin: Pose,
    ) -> Self {
        let ((Motion { pose, velocity, .. }, limits), scale) = (planned, Scale::new(body, world.field.resolution()));
        let manner = Manner::new(params, limits, scale);
        Self { params, world, body, limits, pose: *pose, velocity: *velocity, origin, scale, manner }
    }
}
