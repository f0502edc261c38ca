//! What a cycle comes to.

use crate::geometry::{Pose, Twist};

use super::Reason;

/// What the controller is told each cycle. Poses are in the costmap's frame.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Input {
    /// Now, in seconds from any fixed moment.
    pub time: f64,
    /// Where the robot is.
    pub pose: Pose,
    /// How long before `time` the pose and velocity were measured, in seconds.
    pub age: f64,
    /// How it moves, by odometry.
    pub velocity: Twist,
    /// The origin of the plan's frame, in the costmap's frame.
    pub plan_origin: Pose,
}

impl Input {
    /// A fresh measurement, with the plan in the costmap's frame.
    pub fn new(time: f64, pose: Pose, velocity: Twist) -> Self {
        Self { time, pose, age: 0.0, velocity, plan_origin: Pose::default() }
    }
}

/// What the controller is doing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum State {
    /// It has no plan and is at rest.
    Idle,
    /// An input is missing, stale or unusable. It brakes, and goes on when the input returns.
    Waiting,
    /// It follows the plan.
    Driving,
    /// It brakes along a trajectory that the guard passed.
    Braking,
    /// There is no way on. It stops, and goes on if one opens.
    Blocked,
    /// It is at the goal and the command is zero. This lasts until the next plan.
    Reached,
    /// It has given up and the command is zero. This lasts until the next plan.
    Failed,
}

impl State {
    /// The state's name, in lower case.
    pub fn name(self) -> &'static str {
        match self {
            Self::Idle => "idle",
            Self::Waiting => "waiting",
            Self::Driving => "driving",
            Self::Braking => "braking",
            Self::Blocked => "blocked",
            Self::Reached => "reached",
            Self::Failed => "failed",
        }
    }
}

/// The result of one control cycle.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Decision {
    /// The velocity to drive at. It is always finite and within the limits.
    pub velocity: Twist,
    /// What to publish as `cmd_vel`: `velocity`, with the steering angle as `wz` under `cmd_angle_instead_rotvel`.
    pub command: Twist,
    /// What the controller is doing.
    pub state: State,
    /// Why; it displays as words.
    pub reason: Reason,
    /// The distance from the footprint to the nearest obstacle, m: zero in contact, and at most 1 m, which stands
    /// for any more. `None` where the inputs do not tell.
    pub clearance: Option<f64>,
    /// The length of the plan that is left, m.
    pub distance_to_goal: f64,
}

/// What became of a candidate trajectory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// It is the one driven.
    Chosen,
    /// It could be driven, but another is better.
    Valid,
    /// It cannot be driven.
    Rejected,
}

/// A trajectory that the planner weighed: a DWA sample or a TEB class.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Candidate {
    /// Its poses, in the costmap's frame.
    pub poses: Vec<Pose>,
    /// Lower is better. Costs compare within one cycle only, and are finite.
    pub cost: f64,
    /// What became of it.
    pub verdict: Verdict,
}

/// A cap on the speed from outside, as `nav2_msgs/SpeedLimit` gives it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum SpeedLimit {
    /// The robot's own limits hold.
    #[default]
    None,
    /// At most this many m/s. The turn rate is scaled with it.
    Absolute(f64),
    /// At most this many per cent of the robot's own limits.
    Percent(f64),
}
