//! Where a manoeuvre ends: back on the path beyond the place that does not fit, or at the path's end.

use std::f64::consts::PI;

use crate::geometry::{Pose, Twist, sinc, wrap};
use crate::robot::Kinematics;
use crate::route::{End, Request, Route};

/// At the goal it aims within these shares of the tolerances for position and heading.
const TOLERANCE_SHARES: [f64; 2] = [0.75, 0.4];
/// Elsewhere it aims within this share of the robot's size of the path, and this many radians of its heading.
const ON_PATH: f64 = 0.4;
const ALONG_PATH: f64 = 0.5;
/// One exact motion to the end is tried from this many sizes away, if it turns by no more than this many radians.
const LAST_MOTION: f64 = 3.0;
const LAST_TURN: [f64; 2] = [1.2, 2.5];

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Target {
    pub station: f64,
    pub pose: Pose,
    pub distance: f64,
    pub angle: f64,
    pub end: End,
}

impl Target {
    /// For a robot that does not get past `station` of the route's path.
    pub fn new(&Request { params, body, limits, mode, .. }: &Request, route: &Route, station: f64) -> Self {
        let (path, goal, length) = (&route.path, &params.goal, body.shape.outer_radius());
        let station = station + 2.0 * length + body.size + limits.kinematics.turning_radius();
        let stops = path.end != End::Through && station + length + limits.kinematics.turning_radius() > path.until;
        let (station, end) = if stops { (path.until, path.end) } else { (station.min(path.until), End::Through) };
        if end == End::Goal {
            let (distance, angle) =
                (TOLERANCE_SHARES[0] * goal.xy_goal_tolerance, TOLERANCE_SHARES[1] * goal.yaw_goal_tolerance);
            return Self { station, pose: route.goal, distance, angle, end };
        }
        let angle = if limits.kinematics.is_holonomic() {
            PI
        } else if mode.tracks || end == End::Cusp {
            ALONG_PATH / 2.0
        } else {
            ALONG_PATH
        };
        Self {
            station,
            pose: path.pose(station),
            distance: if mode.tracks { mode.bound / 2.0 } else { ON_PATH * body.size },
            angle,
            end,
        }
    }

    /// Whether a robot at `pose`, which is `aside` of the path at `station`, has got there.
    pub fn holds(&self, pose: &Pose, station: f64, aside: f64) -> bool {
        let left = self.station - station;
        self.miss(pose, aside) <= 1.0 && left <= if self.end == End::Through { 0.0 } else { 2.0 * self.distance }
    }

    /// How far such a robot is off, as a share of what is allowed.
    pub fn miss(&self, pose: &Pose, aside: f64) -> f64 {
        let distance = if self.end == End::Through { aside } else { pose.distance(&self.pose) };
        (distance / self.distance).max(wrap(self.pose.yaw - pose.yaw).abs() / self.angle)
    }

    /// The motions from `pose` that end exactly at its position, at the rim of that, or at its heading. The search's
    /// own motions may step over all three.
    pub fn last_motions(&self, kinematics: Kinematics, size: f64, pose: &Pose) -> impl Iterator<Item = Twist> + use<> {
        let (to, turn) = (pose.frame().to_local(self.pose.position()), wrap(self.pose.yaw - pose.yaw));
        let (is_near, is_there) =
            (self.end != End::Through && to.norm() < LAST_MOTION * size, to.norm() <= self.distance);
        let half = (to.y / to.x).atan();
        let arc = if kinematics.is_holonomic() {
            Twist::between(pose, &self.pose, 1.0)
        } else {
            Twist::new(to.norm().copysign(to.x) / sinc(half), 0.0, 2.0 * half)
        };
        let arcs = [arc, arc.scaled(1.0 - 0.97 * self.distance / to.norm())]
            .map(|arc| (arc, !is_there && arc.wz.abs() < LAST_TURN[0]));
        let length = turn.abs() * kinematics.planning_radius();
        let turns = [length, -length]
            .map(|vx| (Twist::new(vx, 0.0, turn), to.norm() <= self.distance + length && turn.abs() < LAST_TURN[1]));
        let is_drivable = move |twist: &Twist| twist.speed() >= twist.wz.abs() * kinematics.planning_radius() - 1e-9;
        arcs.into_iter()
            .chain(turns)
            .filter_map(move |(twist, is_of_use)| (is_near && is_of_use).then_some(twist))
            .filter(is_drivable)
    }
}
