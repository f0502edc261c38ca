//! What a planner or a behaviour is handed in a cycle.

use super::{Route, SpeedRule};
use crate::geometry::{Pose, Twist};
use crate::params::Params;
use crate::robot::{Body, Limits, Motion};
use crate::world::World;

/// All that a planner needs for one cycle.
#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub params: &'a Params,
    pub world: &'a World,
    pub body: &'a Body,
    pub limits: &'a Limits,
    pub route: &'a Route,
    pub rules: &'a [SpeedRule],
    /// Where the robot will be when the command takes effect.
    pub pose: Pose,
    /// The command before this one.
    pub velocity: Twist,
    /// When the command takes effect.
    pub time: f64,
    /// 1 if moving obstacles are predicted, 0 if they are taken to stand still.
    pub foresight: f64,
}

impl<'a> Context<'a> {
    /// `planned` holds the robot's predicted pose, with the last command as its velocity, and the limits in force.
    pub fn new(
        params: &'a Params,
        world: &'a World,
        body: &'a Body,
        route: &'a Route,
        planned: &'a (Motion, Limits),
    ) -> Self {
        let (Motion { pose, velocity, time }, limits) = planned;
        let foresight = f64::from(u8::from(params.people.include_dynamic_obstacles));
        Self {
            params,
            world,
            body,
            limits,
            route,
            rules: &[],
            pose: *pose,
            velocity: *velocity,
            time: *time,
            foresight,
        }
    }

    /// The robot as a planner's rollouts start from it.
    pub fn motion(&self) -> Motion {
        Motion { pose: self.pose, velocity: self.velocity, time: self.time }
    }

    /// The time at which to place moving obstacles for a pose that is reached after `elapsed`.
    #[inline]
    pub fn obstacle_time(&self, elapsed: f64) -> f64 {
        self.time + self.foresight * elapsed
    }
}
