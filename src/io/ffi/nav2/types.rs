//! The plain data of the Nav2 plugin.

use std::ffi::{c_char, c_void};

use crate::io::ffi::types::{TautlinePoint, TautlineTopic, TautlineTwist};
use crate::io::inputs::msg;

/// A pose or a transform as ROS has it.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct TautlineStampedPose {
    /// When it was measured; 0 if it has no age.
    pub stamp: f64,
    pub position: [f64; 3],
    /// x, y, z, w.
    pub orientation: [f64; 4],
}

/// Writes where the frame `source` was in `target` at `time`, or at the latest if that is 0. It gives false if TF does
/// not know. It must not wait, throw, or call this interface.
pub type TautlineLookup = Option<
    unsafe extern "C" fn(
        context: *mut c_void,
        target: *const c_char,
        source: *const c_char,
        time: f64,
        transform: *mut TautlineStampedPose,
    ) -> bool,
>;

/// What Nav2's controller_server has in one cycle.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct TautlineNav2Input {
    pub time: f64,
    /// The robot, in the costmap's frame.
    pub pose: TautlineStampedPose,
    pub velocity: TautlineTwist,
    /// What the goal checker's `getTolerances` gives as a pose; all zero if it gives none.
    pub tolerance: TautlineStampedPose,
    /// The costmap's footprint, without and with its padding.
    pub footprint: *const TautlinePoint,
    pub footprint_count: usize,
    pub padded_footprint: *const TautlinePoint,
    pub padded_footprint_count: usize,
    pub lookup: TautlineLookup,
    /// Passed to `lookup`.
    pub context: *mut c_void,
}

/// The exception of `nav2_core` that the plugin is to throw.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TautlineNav2Failure {
    /// None: return the command.
    None,
    /// The only one of these that `failure_tolerance` applies to.
    NoValidControl,
    TfError,
    InvalidPath,
    TimedOut,
    /// The plain `ControllerException`.
    Other,
}

/// What the plugin is to do.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct TautlineNav2Answer {
    /// It is zero with any failure: the robot has been braked to rest by then.
    pub command: TautlineTwist,
    pub failure: TautlineNav2Failure,
    /// Whether the robot stands and waits for the reason to end, which is worth a warning now and then.
    pub waits: bool,
    /// Why, in words. Never null.
    pub reason: *const c_char,
}

/// A topic that the plugin is to subscribe to.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct TautlineNav2Topic {
    pub topic: TautlineTopic,
    /// Whether to subscribe as reliable, and not as best effort.
    pub reliable: bool,
}

impl TautlineStampedPose {
    pub(super) fn pose(&self) -> msg::Pose {
        msg::Pose { position: self.position, orientation: self.orientation }
    }

    /// A stamp that lies ahead, as a localiser's does, has no age.
    pub(super) fn age(&self, now: f64) -> f64 {
        if self.stamp == 0.0 || self.stamp > now { 0.0 } else { now - self.stamp }
    }
}
