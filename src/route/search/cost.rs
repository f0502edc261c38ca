//! What the search minimises: seconds. So the robot reverses or turns on the spot only where that is quicker.

use super::target::Target;
use crate::geometry::{Point, Pose, Twist, wrap};
use crate::robot::Body;
use crate::route::Request;
use crate::route::path::{End, Path};

/// A motion costs up to this much more where it has less than this many precisions to spare, this much more for each
/// size that it is away from the guide, up to three, and this much more where nothing has been seen.
const SQUEEZE_COST: f64 = 2.5;
const COMFORT: f64 = 3.0;
const STRAYING_COST: f64 = 0.15;
const UNSEEN_COST: f64 = 0.3;
/// Of a plan that is to be tracked, a stretch that is left out costs this many times the time that it would take.
const SKIPPING_COST: f64 = 3.0;
/// Turning while driving, and changing the turn rate, cost this share of the time that they would take alone.
const OVERLAP: f64 = 0.3;
/// The steered wheel turns while the robot drives on slowly, so this share of the time that it takes is lost.
const STEERING_COST: f64 = 0.5;
/// A stop costs this many seconds beside braking and setting off: each is a chance to land off the way.
const STOP_COST: f64 = 2.0;
/// Handing back to the planner at the rim of the target, with no room to spare, costs this many seconds.
const HANDOVER_COST: f64 = 2.0;
/// The estimate expects this share of what the guide's own narrow places cost. With none it would flood the space
/// before each.
const EXPECTED_SQUEEZE: f64 = 0.5;
/// A way that starts with too little clearance gains this much for each metre that the outline moves. One that slid along
/// the obstacle would be refused by the guard, which lets the robot come no nearer.
const GAIN: f64 = 0.3;

/// A pose that the search has reached.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Node {
    pub pose: Pose,
    /// The motion that leads here in one second, and how long it really takes.
    pub twist: Twist,
    pub time: f64,
    pub cost: f64,
    pub parent: usize,
    /// Its place along the guide and beside it.
    pub station: f64,
    pub aside: f64,
    /// The robot cannot yet be slower than this.
    pub least_speed: f64,
    pub is_swept: bool,
}

/// Whether the robot can go from one motion to the next without stopping.
pub(super) fn flows(before: Twist, after: Twist) -> bool {
    let (along, spins) = (before.vx * after.vx + before.vy * after.vy, before.speed() + after.speed() == 0.0);
    along > 0.5 * before.speed() * after.speed() || (spins && before.wz * after.wz > 0.0)
}

#[derive(Debug, Default)]
pub(super) struct Task {
    pub guide: Path,
    pub target: Target,
    /// The clearance that a way keeps, and the one that will do where the robot is as the search begins.
    pub needed: f64,
    pub at_first: f64,
    start: Pose,
    /// What the narrow places up to each point of the guide add to its length.
    tolls: Vec<f64>,
}

impl Task {
    pub fn new(request: &Request, guide: &Path, target: Target, needed: f64, at_first: f64) -> Self {
        let mut task = Self { guide: guide.clone(), target, needed, at_first, start: request.pose, tolls: vec![0.0] };
        for pair in guide.line.stations().windows(2) {
            let toll = EXPECTED_SQUEEZE * SQUEEZE_COST * task.squeeze(request, guide.pose(pair[1])).min(1.0).powi(2);
            task.tolls.push(task.tolls[task.tolls.len() - 1] + toll * (pair[1] - pair[0]));
        }
        task
    }

    pub fn needed_at(&self, body: &Body, pose: &Pose) -> f64 {
        let moved = self.start.distance(pose) + body.shape.reach() * wrap(pose.yaw - self.start.yaw).abs();
        self.needed.min(self.at_first + GAIN * moved)
    }

    pub fn arrives(&self, node: &Node) -> bool {
        let is_in_gear = self.guide.slides || (node.twist.vx < 0.0) == self.guide.reverse;
        (is_in_gear || self.target.end != End::Through) && self.target.holds(&node.pose, node.station, node.aside)
    }

    /// Where `twist` leads `from` a node beside the guide's `tangent`, and what that costs in the open. `None` if the
    /// base cannot make that motion, or cannot slow down for it in time.
    pub fn step(&self, request: &Request, from: &Node, tangent: &Pose, twist: Twist) -> Option<Node> {
        let Request { params, world, body, limits, mode, .. } = *request;
        let (length, flows) = (twist.speed(), flows(from.twist, twist));
        let by_limits = twist.point_speed(1.0) / limits.fit(twist.scaled(1e6)).point_speed(1.0);
        let mut time = by_limits.max((length * twist.wz.abs() / limits.lateral).sqrt());
        if !time.is_finite() || from.least_speed * time > if flows { 1.2 * length } else { 0.0 } {
            return None;
        }
        // What lies further ahead will have been seen by the time that the robot gets there.
        let is_near = from.pose.distance(&request.pose) < 2.0 * body.shape.reach();
        if (twist.vx <= 0.0 || is_near) && body.enters_unseen(world, &from.pose.frame(), twist) {
            time = time.max(twist.point_speed(body.shape.reach()) / params.inputs.max_vel_unseen.max(1e-3));
        }
        let (before, after) = (from.twist.scaled(from.time.max(1e-9).recip()), twist.scaled(time.recip()));
        let stop = STOP_COST + (limits.braking_time(before) + limits.braking_time(after)) / 2.0;
        let change = if flows { OVERLAP * (after.wz - before.wz).abs() / limits.acceleration[2] } else { stop };
        let steered = twist.curvature().zip(from.twist.curvature()).map_or(0.0, |(to, from)| (to - from).abs());
        let change = change + STEERING_COST * steered / limits.kinematics.curvature_rate();

        let pose = from.pose.advanced(twist, 1.0);
        let local = tangent.frame().to_local(pose.position());
        let (station, aside) = ((from.station + local.x).clamp(0.0, self.guide.line.length()), local.y.abs());
        let skipped = if mode.tracks && aside > mode.bound / 2.0 { (station - from.station).max(0.0) } else { 0.0 };
        let skipping = SKIPPING_COST * skipped / limits.top_speed(self.guide.reverse);
        let cost = from.cost + time + OVERLAP * twist.wz.abs() / limits.top_turn_rate() + change + skipping;
        let least_speed = (from.least_speed.powi(2) - 1.6 * limits.deceleration[0] * length).max(0.0).sqrt();
        Some(Node { pose, twist, time, cost, station, aside, least_speed, ..Node::default() })
    }

    /// The seconds that the surroundings add to the motion from `from` to `node`.
    pub fn toll(&self, request @ &Request { world, body, .. }: &Request, from: &Pose, node: &Node) -> f64 {
        let squeeze = self.squeeze(request, node.pose).max(self.squeeze(request, from.advanced(node.twist, 0.5)));
        let (place, straying) = (node.pose.position(), STRAYING_COST * (node.aside / body.size).min(3.0));
        let unseen = if world.is_unseen(place, Point::x(), 0.0) { UNSEEN_COST } else { 0.0 };
        let hands_over = self.target.end == End::Through && self.arrives(node);
        let miss = if hands_over { self.target.miss(&node.pose, node.aside) } else { 0.0 };
        let share = SQUEEZE_COST * squeeze.powi(2) + straying + unseen + world.soft.price * world.soft.at(place);
        share * node.time + HANDOVER_COST * squeeze * miss * miss
    }

    /// The share of a comfortable clearance that the robot lacks at `pose`.
    fn squeeze(&self, &Request { world, body, .. }: &Request, pose: Pose) -> f64 {
        let spare = body.discs.clearance(world, &pose.frame(), body.size) - self.needed;
        (1.0 - spare / (COMFORT * body.precision)).max(0.0)
    }

    /// About the cost from `node` on: it turns to the guide's heading, drives along the guide, and turns to the target's.
    pub fn estimate(&self, &Request { body, limits, .. }: &Request, &Node { pose, station, aside, .. }: &Node) -> f64 {
        let (Self { guide, target, .. }, top) = (self, limits.top_speed(self.guide.reverse));
        let way = (target.station - station).max(0.0).hypot(aside).max(pose.distance(&target.pose) - target.distance);
        let tolls = (guide.interpolate(&self.tolls, target.station) - guide.interpolate(&self.tolls, station)).max(0.0);
        let is_led = way > body.size && !limits.kinematics.is_holonomic();
        let via = if is_led { guide.interpolate(&guide.yaws, station + body.size) } else { pose.yaw };
        let turning = wrap(via - pose.yaw).abs() + (wrap(target.pose.yaw - via).abs() - target.angle).max(0.0);
        (way + tolls) / top + turning * limits.top_turn_rate().recip().max(limits.kinematics.turning_radius() / top)
    }
}
