//! The controller, run on snapshots.

use super::rig::*;
use crate::controller::{Controller, Decision, State};
use crate::geometry::{Pose, Twist};
use crate::io::inputs::msg::{self, Header, Odometry, Path};
use crate::io::inputs::{Feed, Message, output};
use crate::params::table::robot::PlannerKind;

/// A base that does as it is told at once, on the plan of [`Rig::ready`].
struct Drive {
    rig: Rig,
    feed: Feed,
    controller: Controller,
    pose: Pose,
    velocity: Twist,
}

impl Drive {
    /// One with each planner, after a second of driving.
    fn under_way() -> [Self; 2] {
        [PlannerKind::Dwa, PlannerKind::Teb].map(|planner| {
            let controller = Controller::new(&params(|params| params.robot.planner = planner));
            let mut drive =
                Self { rig: Rig::ready(), feed: Feed::default(), controller, pose: ORIGIN, velocity: Twist::ZERO };
            assert!(drive.run(1.0, true).command.vx > 0.3);
            drive
        })
    }

    /// Drives for `seconds`, with or without new costmaps, and gives the last decision.
    fn run(&mut self, seconds: f64, costmaps: bool) -> Decision {
        let cycle = |_| {
            self.rig.pass(0.05);
            self.pose = self.pose.compose(&Pose::new(self.velocity.vx * 0.05, 0.0, self.velocity.wz * 0.05));
            self.rig.take(Message::Odometry(Odometry::new(
                self.rig.now,
                "odom",
                "base_link",
                self.pose,
                self.velocity,
            )));
            if costmaps {
                self.rig.costmap();
            }
            let decision = self.feed.run(&self.rig.inputs.snapshot(self.rig.now), &mut self.controller);
            assert!((decision.velocity.vx - self.velocity.vx).abs() <= 0.5 * 0.05 + 1e-6, "{decision:?}");
            self.velocity = decision.velocity;
            decision
        };
        (0..(seconds / 0.05).round() as usize).map(cycle).reduce(|_, last| last).unwrap()
    }
}

#[test]
fn a_stale_input_brakes_the_base_to_rest_and_it_goes_on_when_the_input_returns() {
    for mut drive in Drive::under_way() {
        let braking = drive.run(0.9, false);
        assert!(braking.state == State::Waiting && braking.reason.to_string().contains("the costmap is stale"));
        assert_eq!(drive.run(20.0, false).command, Twist::ZERO);
        assert_eq!(drive.run(8.0, true).state, State::Reached);
    }
}

#[test]
fn an_empty_plan_stops_the_base() {
    for mut drive in Drive::under_way() {
        drive.rig.refuses(Message::Plan(Path::default()), "empty");
        let last = drive.run(1.5, true);
        assert_eq!((last.state, last.command), (State::Idle, Twist::ZERO));
    }
}

#[test]
fn the_base_drives_on_after_time_jumps_either_way() {
    for mut drive in Drive::under_way() {
        drive.rig.pass(-1000.0);
        assert_eq!(drive.run(0.5, true).state, State::Driving);
        drive.rig.pass(1e6);
        assert_eq!(drive.run(8.0, true).state, State::Reached);
    }
}

#[test]
fn nothing_is_lost_with_a_snapshot_that_is_never_run() {
    for mut drive in Drive::under_way() {
        drive.rig.take(Message::SpeedLimit(msg::SpeedLimit { speed_limit: 0.2, ..Default::default() }));
        drive.rig.take(Message::Plan(Path::new(drive.rig.now, "odom", &[ORIGIN, Pose::new(1.5, 0.0, 0.0)])));
        drive.rig.inputs.snapshot(drive.rig.now);
        let last = drive.run(1.0, true);
        assert!(last.command.vx <= 0.2 + 1e-9 && last.distance_to_goal < 1.5, "{last:?}");
    }
}

#[test]
fn the_outputs_show_the_chosen_trajectory_and_its_costs() {
    for mut drive in Drive::under_way() {
        let (decision, header) = (drive.run(0.05, true), Header::new(drive.rig.now, "odom"));
        let status = output::status(&header, &decision, &drive.controller, 0.001);
        assert_eq!((status.state.as_str(), status.command.linear[0]), ("driving", decision.command.vx));
        assert!(!status.costs.is_empty() && !status.reason.is_empty() && status.clearance > 0.0);
        let plan = output::local_plan(&header, &drive.controller);
        assert!(plan.poses.last().unwrap().pose.position[0] > drive.pose.x + 0.2);
        let markers = output::markers(&header, &drive.controller.candidates()).markers;
        assert_eq!(markers.iter().filter(|marker| marker.ns == "chosen").count(), 1);
    }
}
