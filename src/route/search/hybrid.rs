//! The one search over position and heading: hybrid A* with the base's own motions and its true outline.
//!
//! Costs are seconds, so the robot reverses or turns on the spot only where that is quicker. The route's path guides
//! it. A motion is swept only when it comes off the heap, which most never do.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::f64::consts::TAU;

use super::target::Target;
use crate::geometry::{Pose, Twist, wrap};
use crate::route::Request;
use crate::route::path::{End, Path};
use crate::world::{Seen, Sweep};

/// The work for each second of the control period, the least and the most in a cycle, and the most on one lattice. It
/// is counted in look-ups of the robot's discs. At 20 Hz a cycle's takes about a millisecond.
const RATE: f64 = 200_000.0;
const SLICE: [f64; 2] = [2000.0, 40_000.0];
const MOST: usize = 400_000;
/// The work of expanding a pose, and that of measuring the true outline.
const EXPANSION_WORK: usize = 30;
const EXACT_WORK: usize = 12;
/// The first lattice has steps of this share of the robot's size, and this many headings. Each further one is twice
/// as fine.
const STEP: f64 = 0.25;
const HEADINGS: f64 = 32.0;
/// Poses count as one within this share of a step. Their cells are hashed into two to the power of this many bits.
const CELL_SHARE: f64 = 0.65;
const CELL_BITS: u32 = 22;
/// The estimate counts this many times, which finds a way sooner and not always the quickest.
const GREED: f64 = 1.8;
/// The estimate expects this share of the cost of the guide's own narrow places.
const EXPECTED_TOLL: f64 = 0.5;
/// A motion costs up to this much more where it has less than this many precisions to spare, this much more for each
/// bound that it is away from the path, up to three, and this much more where nothing has been seen.
const SQUEEZE_COST: f64 = 2.5;
const COMFORT: f64 = 3.0;
const STRAYING_COST: f64 = 0.15;
const UNSEEN_COST: f64 = 0.3;
/// Of a plan that is to be tracked, a stretch that is left out costs this many times the time that it would take.
const SKIPPING_COST: f64 = 3.0;
/// Turning while driving, and changing the turn rate, cost this share of the time that they would take alone.
const OVERLAP: f64 = 0.3;
/// A stop costs this many seconds beside braking and setting off.
const STOP_COST: f64 = 0.4;
/// Ending at the rim of the target with no room to spare costs this many seconds.
const HANDOVER_TIME: f64 = 8.0;
/// The robot drives on for this long, in seconds, before it takes a way that is found.
const LEAD_TIME: f64 = 0.25;

#[derive(Clone, Copy, Debug)]
struct Node {
    pose: Pose,
    /// The motion that leads here in one second, and how long it really takes.
    twist: Twist,
    time: f64,
    cost: f64,
    parent: usize,
    /// Its place along the guide and beside it.
    station: f64,
    aside: f64,
    /// The robot cannot yet be slower than this.
    least_speed: f64,
    is_swept: bool,
}

/// A motion for one second, and the pose from which it starts.
pub(super) type Move = (Pose, Twist);

/// Whether the robot can go from one motion to the next without stopping.
pub(super) fn flows(before: Twist, after: Twist) -> bool {
    let along = before.vx * after.vx + before.vy * after.vy;
    along > 0.5 * before.speed() * after.speed()
        || (before.speed() + after.speed() == 0.0 && before.wz * after.wz > 0.0)
}

#[derive(Debug, Default)]
pub(super) struct HybridSearch {
    pub target: Target,
    /// The clearance that a way keeps.
    pub needed: f64,
    pub is_under_way: bool,
    guide: Path,
    /// What the narrow places up to each point of the guide add to its length. An estimate without them would flood the
    /// space before each.
    tolls: Vec<f64>,
    pub fineness: f64,
    nodes: Vec<Node>,
    open: BinaryHeap<Reverse<(u64, usize)>>,
    closed: Vec<u64>,
    work: usize,
    /// The node that is nearest to the target. In a slot that is longer than the costmap, it is the best that there is.
    nearest: usize,
}

impl HybridSearch {
    pub fn begin(&mut self, guide: &Path, target: Target, needed: f64) {
        (self.guide, self.target, self.needed, self.fineness) = (guide.clone(), target, needed, 0.5);
        self.refine();
    }

    /// Begins again on a lattice that is twice as fine, from where the robot is at the next step.
    pub fn refine(&mut self) {
        (self.fineness, self.work, self.nearest, self.is_under_way) = (2.0 * self.fineness, 0, 0, true);
        self.nodes.clear();
    }

    fn start(&mut self, request @ &Request { pose, velocity: twist, body, limits, .. }: &Request) {
        let (stations, mut tolls) = (self.guide.line.stations(), 0.0);
        self.tolls = (0..stations.len())
            .map(|i| {
                let squeeze = self.squeeze(request, Pose::at(self.guide.line.points()[i], self.guide.yaws[i])).min(1.0);
                tolls +=
                    EXPECTED_TOLL * SQUEEZE_COST * squeeze * squeeze * (stations[i] - stations[i.saturating_sub(1)]);
                tolls
            })
            .collect();
        self.closed.clear();
        self.closed.resize(1 << (CELL_BITS - 6), 0);
        let station = self.guide.line.nearest(pose.position(), self.guide.here, self.guide.here + 2.0 * body.size).0;
        let run_out = twist.speed() * limits.stopping_time(twist);
        let least_speed = if run_out > body.precision / 2.0 { twist.speed() } else { 0.0 };
        let start = Node {
            pose,
            twist: Twist::ZERO,
            time: 0.0,
            cost: 0.0,
            parent: 0,
            station,
            aside: 0.0,
            least_speed,
            is_swept: least_speed == 0.0,
        };
        // Where driving on for the lead time is not free, the way begins at once.
        let lead = |time: f64| Node {
            pose: pose.advanced(twist, time),
            twist: twist.scaled(time),
            time,
            cost: LEAD_TIME - time,
            ..start
        };
        self.nodes.extend(if least_speed > 0.0 {
            [start, lead(LEAD_TIME), lead(LEAD_TIME / 100.0)]
        } else {
            [start; 3]
        });
        self.open.clear();
        self.open.extend([Reverse((0, 1)), Reverse((f64::MAX.to_bits(), 2))]);
    }

    /// Goes on for one cycle's steps, and returns the node at the target if it gets there.
    pub fn resume(&mut self, request: &Request) -> Option<usize> {
        if self.nodes.is_empty() {
            self.start(request);
        }
        let until = self.work + (RATE * request.limits.period).clamp(SLICE[0], SLICE[1]) as usize;
        self.is_under_way = false;
        while self.work < until {
            let Reverse((estimate, index)) = self.open.pop().filter(|_| self.work < MOST)?;
            let (node, (word, bit)) = (self.nodes[index], self.cell(request, &self.nodes[index]));
            let arrives = index > 2 && self.arrives(&node);
            if self.closed[word] & bit != 0 && !arrives {
                continue;
            }
            if !node.is_swept {
                let Some(toll) = self.sweep(request, &node) else { continue };
                self.nodes[index] = Node { cost: node.cost + toll, is_swept: true, ..node };
                self.open.push(Reverse(((f64::from_bits(estimate) + toll).to_bits(), index)));
                continue;
            } else if arrives {
                return Some(index);
            }
            (self.closed[word], self.work) = (self.closed[word] | bit, self.work + EXPANSION_WORK);
            self.expand(request, index);
        }
        self.is_under_way = true;
        None
    }

    /// The seconds that the surroundings add to the motion to `node`, if that is free.
    fn sweep(&mut self, request @ &Request { world, body, .. }: &Request, node: &Node) -> Option<f64> {
        let room = |pose: &Pose, _| {
            let room = body.room(world, &pose.frame(), self.needed);
            self.work += if room.abs() < body.precision { EXACT_WORK } else { 1 };
            room.min(world.field.depth(pose.position()))
        };
        let from = self.nodes[node.parent].pose;
        Sweep::new(&body.shape, from, body.precision / 2.0).advance(node.twist, 1.0, 0.0, room).then(|| {
            let squeeze = self.squeeze(request, node.pose).max(self.squeeze(request, from.advanced(node.twist, 0.5)));
            let (place, straying) = (node.pose.position(), (node.aside / self.guide.bound.max(body.size)).min(3.0));
            let unseen = if world.sight.at(place) == Seen::Unseen { UNSEEN_COST } else { 0.0 };
            // It costs too to leave the planner off the path in a tight place.
            let handover = if self.target.end == End::Through && self.arrives(node) {
                self.target.miss(&node.pose, node.aside).powi(2) * HANDOVER_TIME
            } else {
                0.0
            };
            handover * squeeze
                + node.time
                    * (SQUEEZE_COST * squeeze.powi(2)
                        + STRAYING_COST * straying
                        + unseen
                        + world.soft.price * world.soft.at(place))
        })
    }

    /// The share of a comfortable clearance that the robot lacks at `pose`.
    fn squeeze(&self, &Request { world, body, .. }: &Request, pose: Pose) -> f64 {
        (1.0 - (body.discs.clearance(world, &pose.frame(), body.size) - self.needed) / (COMFORT * body.precision))
            .max(0.0)
    }

    /// The node that has got nearest to the target, if it is worth driving to.
    pub fn nearest(&self, request: &Request) -> Option<usize> {
        (self.nodes[self.nearest].station > self.nodes[0].station + request.body.size).then_some(self.nearest)
    }

    /// The moves that lead to a node, the first one last.
    pub fn moves(&self, index: usize) -> impl Iterator<Item = Move> {
        let nodes = std::iter::successors(Some(self.nodes[index]), |node| Some(self.nodes[node.parent]));
        nodes.take_while(|node| node.twist != Twist::ZERO).map(|node| (self.nodes[node.parent].pose, node.twist))
    }

    fn arrives(&self, node: &Node) -> bool {
        let is_in_gear =
            self.target.end != End::Through || self.guide.slides || (node.twist.vx < 0.0) == self.guide.reverse;
        is_in_gear && self.target.holds(&node.pose, node.station, node.aside)
    }

    /// The word and the bit of a node's cell, which is counted from the start so that the search is the same at every
    /// heading.
    fn cell(&self, request: &Request, node: &Node) -> (usize, u64) {
        let (start, side) = (self.nodes[0].pose, CELL_SHARE * STEP * request.body.size / self.fineness);
        let place = start.frame().to_local(node.pose.position()) / side;
        let heading = (wrap(node.pose.yaw - start.yaw) * HEADINGS * self.fineness / TAU).round();
        let parts = [place.x.round(), place.y.round(), heading, f64::from(u8::from(node.least_speed > 0.0))];
        let hash = parts
            .iter()
            .fold(0_u64, |hash, &part| (hash.rotate_left(23) ^ part as i64 as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15));
        ((hash >> (70 - CELL_BITS)) as usize, 1 << (hash >> (64 - CELL_BITS) & 63))
    }

    fn expand(&mut self, request: &Request, parent: usize) {
        let Request { params, world, body, limits, .. } = *request;
        let (step, turn) = (STEP * body.size / self.fineness, TAU / HEADINGS / self.fineness);
        let (mut from, guide, target) = (self.nodes[parent], &self.guide, self.target);
        (from.station, from.aside) = guide.line.nearest(from.pose.position(), from.station - step, from.station + step);
        let (frame, tangent, top) = (from.pose.frame(), guide.tangent(from.station), limits.top_speed(guide.reverse));

        if from.station > self.nodes[self.nearest].station + step {
            self.nearest = parent;
        }

        let (along, wanted) = (tangent.frame(), guide.interpolate(&guide.yaws, from.station + body.size));
        let motions = limits.kinematics.motions(step, turn, body.size, tangent.yaw - from.pose.yaw);
        for twist in motions.chain(target.last_motions(limits.kinematics, body.size, &from.pose)) {
            let (length, fastest) = (twist.speed(), limits.fit(twist.scaled(1e6)));
            let mut time = (twist.point_speed(1.0) / fastest.point_speed(1.0))
                .max((length * twist.wz.abs() / limits.lateral).sqrt());
            let flows = flows(from.twist, twist);
            if !time.is_finite() || from.least_speed * time > if flows { 1.2 * length } else { 0.0 } {
                continue;
            }
            // What lies ahead will have been seen by the time that the robot gets there.
            if twist.vx <= 0.0 && body.enters_unseen(world, &frame, twist) {
                time = time.max(twist.point_speed(body.shape.reach()) / params.inputs.max_vel_unseen.max(1e-3));
            }
            let change = if from.twist == Twist::ZERO {
                0.0
            } else if flows {
                OVERLAP * (twist.wz / time - from.twist.wz / from.time).abs() / limits.acceleration[2]
            } else {
                STOP_COST
                    + limits.braking_time(from.twist.scaled(from.time.recip())) / 2.0
                    + limits.braking_time(twist.scaled(time.recip())) / 2.0
            };
            let pose = from.pose.advanced(twist, 1.0);
            let local = along.to_local(pose.position());
            let least_speed = (from.least_speed.powi(2) - 1.6 * limits.deceleration[0] * length).max(0.0).sqrt();
            let (station, aside) = ((from.station + local.x).clamp(0.0, guide.line.length()), local.y.abs());
            let skipped = if request.mode.tracks && aside > request.mode.bound / 2.0 {
                (station - from.station).max(0.0)
            } else {
                0.0
            };
            let cost = from.cost
                + time
                + OVERLAP * twist.wz.abs() / limits.top_turn_rate()
                + change
                + SKIPPING_COST * skipped / top;
            let node = Node { pose, twist, time, cost, parent, station, aside, least_speed, is_swept: false };
            let (word, bit) = self.cell(request, &node);
            if self.closed[word] & bit == 0 || self.arrives(&node) {
                // It must turn to the guide's heading, drive along the guide, and turn to the target's heading.
                let way =
                    (target.station - station).max(0.0).hypot(aside).max(pose.distance(&target.pose) - target.distance);
                let turning = if way > body.size {
                    wrap(wanted - pose.yaw).abs() + wrap(target.pose.yaw - wanted).abs()
                } else {
                    wrap(target.pose.yaw - pose.yaw).abs()
                };
                let turning = if limits.kinematics.is_holonomic() {
                    (wrap(target.pose.yaw - pose.yaw).abs() - target.angle).max(0.0)
                } else {
                    turning
                };
                let tolls =
                    (guide.interpolate(&self.tolls, target.station) - guide.interpolate(&self.tolls, station)).max(0.0);
                let left = (way + tolls) / top
                    + turning * limits.top_turn_rate().recip().max(limits.kinematics.turning_radius() / top);
                self.open.push(Reverse(((cost + GREED * left).to_bits(), self.nodes.len())));
                self.nodes.push(node);
            }
        }
    }
}
