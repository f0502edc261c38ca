//! One cycle of a replay.

use std::time::Duration;

use crate::behaviour::Hazard;
use crate::controller::{Controller, Decision};
use crate::geometry::{Pose, Twist};
use crate::io::inputs::Snapshot;

/// What the controller was given and what it made of that, beside what the recorded robot did.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cycle<'a> {
    /// Seconds from the bag's start.
    pub time: f64,
    /// The last that was known, in the costmap's frame, even if it was too old to drive by.
    pub pose: Pose,
    pub velocity: Twist,
    /// The command that the recorded robot had, if it had a recent one.
    pub recorded: Option<Twist>,
    /// What the guard would have braked for in place of that command.
    pub objection: Option<Hazard>,
    pub snapshot: &'a Snapshot,
    pub decision: &'a Decision,
    pub controller: &'a Controller,
    /// How long the cycle took to compute. Nothing else here varies from run to run.
    pub took: Duration,
}

/// What the guard has against the `recorded` command.
pub(super) fn objection(
    controller: &Controller,
    snapshot: &Snapshot,
    ours: &Decision,
    recorded: Twist,
) -> Option<Hazard> {
    // Our own command has passed with the planner's trajectory to brake along, which a recorded one lacks.
    let input = &snapshot.scene.as_ref().ok().filter(|_| recorded != ours.command)?.input;
    let robot = &controller.params().robot;
    let wz =
        if robot.cmd_angle_instead_rotvel { recorded.vx * recorded.wz.tan() / robot.wheelbase } else { recorded.wz };
    controller.check_recorded(input, Twist { wz, ..recorded })
}
