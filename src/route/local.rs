//! The local route.

use std::f64::consts::PI;

use super::{Dodge, Scale, Track};
use crate::geometry::{Point, Polyline, Pose, wrap};

/// A route to a blockage that is shorter than this, in metres, is not worth driving.
const DEAD_END: f64 = 0.25;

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

/// Where the robot stands with its plan.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Stage {
    NoPlan,
    Following,
    StopAtCusp,
    StopAtGoal,
    /// It is at the goal's position, with this angle left to turn.
    TurnToGoal(f64),
    /// What is left of the plan lies far outside the costmap.
    PlanOutside,
}

/// A smooth line from the robot to the local goal that is wide enough for the robot.
#[derive(Clone, Debug)]
pub(crate) struct Route {
    pub stage: Stage,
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
    /// The via-points that count in this cycle.
    pub via_points: Vec<Point>,
    /// Whether it ends at a blockage only because the search for a way round is not yet done.
    pub is_searching: bool,
    /// Whether that search needs more of the costmap than the world holds.
    pub needs_wider_view: bool,
    pub scale: Scale,
    /// Whether the robot follows `track`. Otherwise a planner follows `line`.
    pub is_tracked: bool,
    pub track: Track,
}

impl Route {
    pub fn new() -> Self {
        let line = Polyline::with_capacity(512);
        Self {
            stage: Stage::Following,
            line,
            end: End::Through,
            end_yaw: 0.0,
            end_speed: 0.0,
            bend_speed: f64::INFINITY,
            reverse: false,
            detour: false,
            dodge: Dodge::NONE,
            via_points: Vec::with_capacity(64),
            is_searching: false,
            needs_wider_view: false,
            scale: Scale::USUAL,
            is_tracked: false,
            track: Track::new(),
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

    /// Whether the robot has come as near to a blockage as it should, and there is no way round.
    pub fn is_dead_end(&self) -> bool {
        self.is_at_blockage() && !self.is_searching
    }

    pub fn is_at_blockage(&self) -> bool {
        self.end == End::Blockage && self.line.length() < DEAD_END * self.scale.grain
    }

    pub fn is_giving_way(&self) -> bool {
        self.dodge.sidestep != 0.0 || self.dodge.pace < 1.0
    }
}
