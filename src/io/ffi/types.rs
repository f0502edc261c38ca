//! The plain data that crosses the C boundary.

use std::ffi::c_char;

use crate::controller::{Decision, ReasonKind, State};
use crate::geometry::{Pose, Twist};

/// A point or a velocity in the plane.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct TautlinePoint {
    pub x: f64,
    pub y: f64,
}

/// A position and a heading.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct TautlinePose {
    pub x: f64,
    pub y: f64,
    pub yaw: f64,
}

/// A velocity in the robot's own frame.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct TautlineTwist {
    pub vx: f64,
    pub vy: f64,
    pub wz: f64,
}

/// A value for a parameter.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct TautlineSetting {
    /// Its ROS name, such as `controller_frequency`, `FollowPath.max_vel_x` or `local_costmap.footprint`.
    pub name: *const c_char,
    /// YAML, such as `0.5`, `teb` or `[[0.3, 0.2], [0.3, -0.2], [-0.3, 0]]`.
    pub value: *const c_char,
}

/// The type of a parameter.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TautlineKind {
    Bool,
    Int,
    Float,
    /// A word, or a list written as YAML.
    Text,
}

/// A parameter with the value in effect.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct TautlineParameter {
    /// Its ROS name.
    pub name: *const c_char,
    /// What it does, for people.
    pub meaning: *const c_char,
    /// The values that it takes, for people.
    pub accepts: *const c_char,
    pub kind: TautlineKind,
    /// The value of a number, or 0 or 1 for a truth value.
    pub number: f64,
    /// The value as `TautlineSetting` takes it.
    pub text: *const c_char,
}

/// A costmap as Nav2 holds it: 254 is an obstacle and 255 is unknown. Lower costs are no obstacle to a footprint.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct TautlineCostmap {
    /// The outer corner of the first cell.
    pub origin: TautlinePose,
    /// The side of a cell.
    pub resolution: f64,
    pub width: usize,
    pub height: usize,
    /// `width` times `height` costs, row by row.
    pub costs: *const u8,
}

/// A point, a segment or a polygon, grown by `radius`, that is expected to keep its velocity.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct TautlineObstacle {
    pub vertices: *const TautlinePoint,
    pub vertex_count: usize,
    pub radius: f64,
    pub velocity: TautlinePoint,
}

/// What the controller is told each cycle. Poses are in the costmap's frame.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct TautlineInput {
    /// Now, from any fixed moment.
    pub time: f64,
    /// Where the robot is.
    pub pose: TautlinePose,
    /// How long ago `pose` was measured. Over `tf_timeout`, the robot brakes.
    pub pose_age: f64,
    /// How it moves, by odometry.
    pub velocity: TautlineTwist,
    /// The origin of the plan's frame; all zero if the plan is in the costmap's frame.
    pub plan_origin: TautlinePose,
    /// How long ago `plan_origin` was measured. Over `tf_timeout`, the robot brakes.
    pub plan_origin_age: f64,
}

/// What a cycle comes to. Whatever it is, send the command. With all but `DRIVING` the command is zero.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TautlineOutcome {
    /// The robot is under way. It may be braking for one of the causes below, which is given once it has stopped.
    Driving,
    /// It is within the goal's tolerances.
    AtGoal,
    /// There is no way on, the costmap is missing, or a sensor or the moving obstacles are stale. It goes on when that
    /// ends.
    Blocked,
    /// A pose, the velocity or a transform is missing, stale or not finite. It goes on when that ends.
    Lost,
    /// There is no plan, or none of it lies inside the costmap.
    NoPlan,
    /// The call itself failed.
    Error,
}

/// The result of one control cycle.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct TautlineDecision {
    /// What to publish as `cmd_vel`.
    pub command: TautlineTwist,
    pub outcome: TautlineOutcome,
    /// Why, in words that are for people and may change. Never null.
    pub reason: *const c_char,
}

/// A serialised message.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct TautlineBytes {
    pub data: *const u8,
    pub length: usize,
}

/// A ROS 2 topic that the controller can read for itself.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct TautlineTopic {
    pub name: *const c_char,
    /// Such as `sensor_msgs/msg/LaserScan`.
    pub ros_type: *const c_char,
    /// Whether to subscribe as reliable and transient local, and not as best effort.
    pub latched: bool,
    /// How many messages to queue.
    pub depth: usize,
}

/// A `tautline/msg/Status`.
pub const TAUTLINE_MESSAGE_STATUS: u32 = 0;
/// A `nav_msgs/msg/Path`: the chosen trajectory.
pub const TAUTLINE_MESSAGE_LOCAL_PLAN: u32 = 1;
/// A `visualization_msgs/msg/MarkerArray`: the trajectories that were weighed.
pub const TAUTLINE_MESSAGE_CANDIDATES: u32 = 2;
/// A `tautline/msg/ObstacleArray`: the moving obstacles that the controller has found itself.
pub const TAUTLINE_MESSAGE_TRACKS: u32 = 3;
/// A `visualization_msgs/msg/MarkerArray`: all moving obstacles, and where they are expected.
pub const TAUTLINE_MESSAGE_TRACK_MARKERS: u32 = 4;

impl TautlineOutcome {
    /// `waiting` is the outcome if the controller was told to brake.
    pub(super) fn of(decision: &Decision, waiting: Self) -> Self {
        match (decision.state, &decision.reason.0) {
            _ if decision.velocity != Twist::ZERO => Self::Driving,
            (_, ReasonKind::Told(_)) => waiting,
            (_, ReasonKind::BadInput) => Self::Lost,
            (_, ReasonKind::NoPlan | ReasonKind::GaveUpPlanOutside) => Self::NoPlan,
            (State::Reached, _) | (_, ReasonKind::Arrived) => Self::AtGoal,
            (State::Driving | State::Braking, _) => Self::Driving,
            (State::Idle | State::Waiting | State::Blocked | State::Failed, _) => Self::Blocked,
        }
    }
}

impl From<TautlinePoint> for [f64; 2] {
    fn from(TautlinePoint { x, y }: TautlinePoint) -> Self {
        [x, y]
    }
}

impl From<TautlinePose> for Pose {
    fn from(TautlinePose { x, y, yaw }: TautlinePose) -> Self {
        Self::new(x, y, yaw)
    }
}

impl From<Pose> for TautlinePose {
    fn from(Pose { x, y, yaw }: Pose) -> Self {
        Self { x, y, yaw }
    }
}

impl From<TautlineTwist> for Twist {
    fn from(TautlineTwist { vx, vy, wz }: TautlineTwist) -> Self {
        Self::new(vx, vy, wz)
    }
}

impl From<Twist> for TautlineTwist {
    fn from(Twist { vx, vy, wz }: Twist) -> Self {
        Self { vx, vy, wz }
    }
}
