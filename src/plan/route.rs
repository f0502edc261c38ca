//! The local route, and the situation that a planner is handed.

use std::f64::consts::PI;

use super::Dodge;
use crate::base::{Body, Limits, Motion};
use crate::geometry::{Point, Polyline, wrap};
use crate::world::World;
use crate::{Params, Pose, Twist};

/// The distance between a route's points, in metres.
pub(crate) const SPACING: f64 = 0.1;

/// What lies at the end of a route.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum End {
    /// The plan goes on.
    Through,
    Goal,
    Cusp,
    /// The plan goes on, but the robot cannot.
    Blockage,
}

/// A smooth line from the robot to the local goal that is wide enough for the robot.
#[derive(Clone, Debug)]
pub(crate) struct Route {
    pub line: Polyline,
    pub end: End,
    /// The robot's heading at the end.
    pub end_yaw: f64,
    /// The highest speed at the end from which the robot can still stop where the plan does.
    pub end_speed: f64,
    /// The highest speed at which the robot can turn through the plan's bend here without cutting it too far.
    pub bend_speed: f64,
    /// Whether it is driven backwards.
    pub reverse: bool,
    /// Whether it leaves the plan because that is blocked.
    pub detour: bool,
    /// How it gives way to moving obstacles.
    pub dodge: Dodge,
}

impl Route {
    pub fn new() -> Self {
        let line = Polyline::with_capacity(512);
        Self {
            line,
            end: End::Through,
            end_yaw: 0.0,
            end_speed: 0.0,
            bend_speed: f64::INFINITY,
            reverse: false,
            detour: false,
            dodge: Dodge::NONE,
        }
    }

    /// 1 forwards, -1 backwards.
    pub fn gear(&self) -> f64 {
        if self.reverse { -1.0 } else { 1.0 }
    }

    /// The heading of a robot that travels in `direction` in this route's gear.
    pub fn yaw_for(&self, direction: f64) -> f64 {
        if self.reverse { wrap(direction + PI) } else { direction }
    }

    /// The turn after which a robot at `pose` travels towards `target` in this route's gear.
    pub fn turn_towards(&self, pose: &Pose, target: Point) -> f64 {
        self.yaw_for(pose.bearing(target))
    }

    /// Whether the robot has come as near to a blockage as it should.
    pub fn is_dead_end(&self) -> bool {
        self.end == End::Blockage && self.line.length() < 0.25
    }

    pub fn is_giving_way(&self) -> bool {
        self.dodge != Dodge::NONE
    }
}

/// All that a planner needs for one cycle.
#[derive(Clone, Copy)]
pub(crate) struct Situation<'a> {
    pub world: &'a World,
    pub body: &'a Body,
    pub limits: &'a Limits,
    pub route: &'a Route,
    /// Where the robot will be when the command takes effect.
    pub pose: Pose,
    /// The command before this one.
    pub velocity: Twist,
    /// When the command takes effect.
    pub time: f64,
    /// 1 if moving obstacles are predicted, 0 if they are taken to stand still.
    pub foresight: f64,
}

impl<'a> Situation<'a> {
    /// `planned` holds the robot's predicted pose, with the last command as its velocity, and the limits in force.
    pub fn new(
        params: &Params,
        world: &'a World,
        body: &'a Body,
        route: &'a Route,
        planned: &'a (Motion, Limits),
    ) -> Self {
        let (Motion { pose, velocity, time }, limits) = planned;
        let foresight = f64::from(u8::from(params.robot.include_dynamic_obstacles));
        Self { world, body, limits, route, pose: *pose, velocity: *velocity, time: *time, foresight }
    }

    /// The time at which to place moving obstacles for a pose that is reached after `elapsed`.
    #[inline]
    pub fn mover_time(&self, elapsed: f64) -> f64 {
        self.time + self.foresight * elapsed
    }
}
