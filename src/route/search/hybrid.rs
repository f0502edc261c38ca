//! The one search over position and heading: hybrid A* with the base's own motions and its true outline.
//!
//! The route's path guides it. A motion is swept only when it comes off the heap, which most never do.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::f64::consts::TAU;

use super::cost::{Node, Task};
use crate::geometry::{Pose, Twist, wrap};
use crate::route::Request;
use crate::world::Sweep;

/// Work is counted in look-ups of the robot's discs. A cycle does the first of these for each second of its period, or
/// half as much as has been done so far, up to the second, which it does at rest. At 20 Hz they take about 0.4 ms and 5 ms.
const RATE: [f64; 2] = [60_000.0, 800_000.0];
/// The most work on the first lattice, that of expanding a pose, and that of measuring the true outline.
const MOST: usize = 200_000;
const EXPANSION_WORK: usize = 30;
const EXACT_WORK: usize = 8;
/// The first lattice has steps of this share of the robot's size, and this many headings. Each further one is twice
/// as fine.
const STEP: f64 = 0.25;
const HEADINGS: f64 = 32.0;
/// Poses count as one within this share of a step. Their cells are hashed into two to the power of this many bits.
const CELL_SHARE: f64 = 0.65;
const CELL_BITS: u32 = 22;
/// The estimate counts this many times, which finds a way sooner and not always the quickest. It counts twice as
/// much after each lattice on which the work ran out, or the next would only flood the same place more finely.
const GREED: f64 = 1.8;
/// The robot drives on for this long, in seconds, before it takes a way that is found.
const LEAD_TIME: f64 = 0.25;

/// A motion for one second, and the pose from which it starts.
pub(super) type Move = (Pose, Twist);

#[derive(Debug, Default)]
pub(super) struct HybridSearch {
    pub task: Task,
    pub is_under_way: bool,
    pub fineness: f64,
    nodes: Vec<Node>,
    open: BinaryHeap<Reverse<(u64, usize)>>,
    closed: Vec<u64>,
    work: usize,
    greed: f64,
    /// The node that has got furthest. In a slot that is longer than the costmap, it is the best that there is.
    furthest: usize,
}

impl HybridSearch {
    /// Begins on a lattice of this fineness, from where the robot is at the next step.
    pub fn begin(&mut self, fineness: f64) {
        let has_flooded = self.work >= MOST * self.fineness as usize;
        self.greed = if fineness == 1.0 { GREED } else { self.greed * if has_flooded { 2.0 } else { 1.0 } };
        (self.fineness, self.work, self.furthest, self.is_under_way) = (fineness, 0, 0, true);
        self.nodes.clear();
    }

    fn start(&mut self, &Request { pose, velocity, body, limits, .. }: &Request) {
        let (guide, run_out) = (&self.task.guide, velocity.speed() * limits.stopping_time(velocity));
        let station = guide.line.nearest(pose.position(), guide.here, guide.here + 2.0 * body.size).0;
        let velocity = if run_out > body.precision / 2.0 { velocity } else { Twist::ZERO };
        let start = Node { station, least_speed: velocity.speed(), ..Node::default() };
        let after =
            |time: f64| Node { pose: pose.advanced(velocity, time), twist: velocity.scaled(time), time, ..start };
        // Where driving on for the lead time leads nowhere, the way begins at once.
        self.nodes.extend([0.0, LEAD_TIME, LEAD_TIME / 100.0].map(after));
        self.open.clear();
        self.open.extend([Reverse((0, 1)), Reverse((f64::MAX.to_bits(), 2))]);
        self.closed.clear();
        self.closed.resize(1 << (CELL_BITS - 6), 0);
    }

    /// Goes on for one cycle's steps, and returns the node at the target if it gets there.
    pub fn resume(&mut self, request: &Request) -> Option<usize> {
        if self.nodes.is_empty() {
            self.start(request);
        }
        let [least, most] = RATE.map(|rate| (rate * request.limits.period.min(0.2)) as usize);
        // A robot that stands loses time by each cycle that it waits.
        let until = self.work + if request.velocity == Twist::ZERO { most } else { (self.work / 2).clamp(least, most) };
        self.is_under_way = false;
        while self.work < until {
            let Reverse((estimate, index)) = self.open.pop().filter(|_| self.work < MOST * self.fineness as usize)?;
            let (node, (word, bit)) = (self.nodes[index], self.cell(request, &self.nodes[index]));
            let (arrives, from) = (index > 2 && self.task.arrives(&node), self.nodes[node.parent].pose);
            if self.closed[word] & bit != 0 && !arrives {
                continue;
            } else if !node.is_swept && node.twist != Twist::ZERO {
                if self.is_free(request, from, &node) {
                    let toll = self.task.toll(request, &from, &node);
                    self.nodes[index] = Node { cost: node.cost + toll, is_swept: true, ..node };
                    self.open.push(Reverse(((f64::from_bits(estimate) + toll).to_bits(), index)));
                }
            } else if arrives {
                return Some(index);
            } else {
                (self.closed[word], self.work) = (self.closed[word] | bit, self.work + EXPANSION_WORK);
                self.expand(request, index);
            }
        }
        self.is_under_way = true;
        None
    }

    /// Most motions that are not free end in an obstacle, so the end is looked at first.
    fn is_free(&mut self, &Request { world, body, .. }: &Request, from: Pose, node: &Node) -> bool {
        let mut room = |pose: &Pose, _| {
            let room = body.room(world, &pose.frame(), self.task.needed_at(body, pose));
            self.work += if room.abs() < body.precision / 2.0 { EXACT_WORK } else { 1 };
            room.min(world.field.depth(pose.position()))
        };
        room(&node.pose, 1.0) >= 0.0
            && Sweep::new(&body.shape, from, body.precision / 2.0).advance(node.twist, 1.0, 0.0, room)
    }

    fn expand(&mut self, request @ &Request { body, limits, .. }: &Request, parent: usize) {
        let (step, turn) = (STEP * body.size / self.fineness, TAU / HEADINGS / self.fineness);
        let (mut from, Task { guide, target, .. }) = (self.nodes[parent], &self.task);
        (from.station, from.aside) = guide.line.nearest(from.pose.position(), from.station - step, from.station + step);
        let gain = |node: &Node| node.station - node.aside;
        self.furthest = if gain(&from) > gain(&self.nodes[self.furthest]) + step { parent } else { self.furthest };
        let tangent = guide.tangent(from.station);
        let motions = limits.kinematics.motions(step, turn, body.size, tangent.yaw - from.pose.yaw);
        for twist in motions.chain(target.last_motions(limits.kinematics, body.size, &from.pose)) {
            let Some(node) = self.task.step(request, &from, &tangent, twist) else { continue };
            let (word, bit) = self.cell(request, &node);
            if self.closed[word] & bit == 0 || self.task.arrives(&node) {
                let estimate = node.cost + self.greed * self.task.estimate(request, &node);
                self.open.push(Reverse((estimate.to_bits(), self.nodes.len())));
                self.nodes.push(Node { parent, ..node });
            }
        }
    }

    /// The word and the bit of a node's cell, which is counted from the start so that the search is the same at every
    /// heading.
    fn cell(&self, request: &Request, node: &Node) -> (usize, u64) {
        let (start, side) = (self.nodes[0].pose, CELL_SHARE * STEP * request.body.size / self.fineness);
        let place = start.frame().to_local(node.pose.position()) / side;
        let heading = wrap(node.pose.yaw - start.yaw) * HEADINGS * self.fineness / TAU;
        let parts =
            [place.x, place.y, heading, node.least_speed.min(1.0).ceil()].map(|part| part.round() as i64 as u64);
        let hash =
            parts.iter().fold(0_u64, |hash, part| (hash.rotate_left(23) ^ part).wrapping_mul(0x9e37_79b9_7f4a_7c15));
        ((hash >> (70 - CELL_BITS)) as usize, 1 << (hash >> (64 - CELL_BITS) & 63))
    }

    /// The node that has got furthest, if it is worth driving to.
    pub fn furthest(&self, request: &Request) -> Option<usize> {
        (self.nodes[self.furthest].station > self.nodes[0].station + request.body.size).then_some(self.furthest)
    }

    /// The moves that lead to a node, the first one last.
    pub fn moves(&self, index: usize) -> impl Iterator<Item = Move> {
        let nodes = std::iter::successors(Some(self.nodes[index]), |node| Some(self.nodes[node.parent]));
        nodes.take_while(|node| node.twist != Twist::ZERO).map(|node| (self.nodes[node.parent].pose, node.twist))
    }
}
