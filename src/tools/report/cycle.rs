//! What a report is told.

use crate::behaviour::Hazard;
use crate::controller::Decision;
use crate::geometry::{Point, Pose, Twist};
use crate::io::inputs::Observation;
use crate::planner::Candidate;
use crate::route::Plan;

/// One control cycle. Poses are in the costmap's frame.
#[derive(Clone, Copy)]
pub(crate) struct Cycle<'a> {
    /// Seconds, as the page is to show them. They never decrease.
    pub time: f64,
    pub pose: Pose,
    /// By odometry.
    pub velocity: Twist,
    pub recorded: Option<Recorded>,
    pub decision: &'a Decision,
    /// Where the controller says that the cause of its route's slowing lies.
    pub cause: Option<Point>,
    /// How long the cycle took. It has no say in what is kept, so all else in the page is the same every time.
    pub cpu_us: f64,
    pub plan: Option<&'a Plan>,
    /// `None` while an input is missing.
    pub scene: Option<&'a Observation>,
    pub costs: &'a [(&'a str, f64)],
    /// Called only for the cycles that are drawn on the map.
    pub candidates: &'a dyn Fn() -> Vec<Candidate>,
}

/// The command that the recorded robot had.
#[derive(Clone, Copy)]
pub(crate) struct Recorded {
    pub command: Twist,
    /// What the guard would have braked for in its place.
    pub objection: Option<Hazard>,
}
