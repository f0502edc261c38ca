//! Hybrid A* with the true footprint. It runs a slice each cycle, so that no cycle is long.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};

use super::moves::{HEADINGS, Move, Primitive, primitives};
use super::target::Target;
use crate::geometry::{Pose, Twist};
use crate::params::Goal;
use crate::route::Context;

/// Poses expanded for each second of the control period, and in all.
const RATE: f64 = 8000.0;
const MOST: usize = 24_000;
/// The cost of stopping to begin another kind of move, in metres.
const CHANGE: f64 = 0.25;
/// A step costs up to twice as much where it has less than this to spare, in metres.
const COMFORT: f64 = 0.12;
/// Where the target cannot be reached, getting this much nearer is still worth a manoeuvre, in metres.
const WORTH_GOING: f64 = 0.3;

#[derive(Clone, Copy, Debug)]
struct Node {
    pose: Pose,
    cost: f64,
    parent: usize,
    twist: Twist,
}

pub(super) enum Outcome {
    Unfinished,
    /// The moves, the first one last.
    Found(Vec<Move>),
    NoWay,
}

#[derive(Debug)]
pub(super) struct Search {
    target: Target,
    primitives: Vec<Primitive>,
    /// The size of the cells within which poses count as one.
    cell: f64,
    needed: f64,
    nodes: Vec<Node>,
    open: BinaryHeap<Reverse<(u64, usize)>>,
    closed: HashSet<[i32; 3]>,
    /// The node that has got furthest. In a slot that is longer than the costmap, it is the best that can be done.
    furthest: usize,
}

impl Search {
    pub fn new(context: &Context, goal: &Goal) -> Self {
        let Context { world, body, limits, route, pose, .. } = *context;
        let target = Target::new(context, goal);
        let length = (1.5 * target.distance).min(0.1);
        let here = world.clearance(&body.shape, &pose.frame(), 2.0 * body.margin);
        Self {
            primitives: primitives(limits, length, route.reverse),
            cell: 0.6 * length,
            needed: (body.margin + 0.008).min((here - body.margin / 8.0).max(0.8 * body.margin)).min(here - 1e-6),
            nodes: vec![Node { pose, cost: 0.0, parent: 0, twist: Twist::ZERO }],
            open: BinaryHeap::from([Reverse((0, 0))]),
            closed: HashSet::new(),
            furthest: 0,
            target,
        }
    }

    pub fn resume(&mut self, context: &Context) -> Outcome {
        let slice = self.closed.len() + (RATE * context.limits.period).clamp(8.0, 1600.0) as usize;
        while self.closed.len() < slice {
            let Some(Reverse((_, index))) = self.open.pop().filter(|_| self.closed.len() < MOST) else {
                let gains = self.left(self.furthest) < self.left(0) - WORTH_GOING;
                return if gains { Outcome::Found(self.moves(self.furthest)) } else { Outcome::NoWay };
            };
            let node = self.nodes[index];
            if index > 0 && self.target.holds(context, &node.pose) {
                return Outcome::Found(self.moves(index));
            }
            if self.closed.insert(self.key(&node.pose)) {
                if self.left(index) < self.left(self.furthest) - self.cell {
                    self.furthest = index;
                }
                self.expand(context, index);
            }
        }
        Outcome::Unfinished
    }

    fn left(&self, index: usize) -> f64 {
        self.target.left(&self.nodes[index].pose)
    }

    /// The cell of a pose, counted from the start so that the search is the same at every heading.
    fn key(&self, pose: &Pose) -> [i32; 3] {
        let start = self.nodes[0].pose;
        let place = start.frame().to_local(pose.position()) / self.cell;
        let heading = ((pose.yaw - start.yaw) * HEADINGS / std::f64::consts::TAU).round().rem_euclid(HEADINGS);
        [place.x.round() as i32, place.y.round() as i32, heading as i32]
    }

    fn expand(&mut self, context: &Context, parent: usize) {
        let from = self.nodes[parent];
        let start = self.clearance(context, &from.pose);
        let last_steps = self.primitives.iter().filter_map(|&primitive| self.target.last_step(&from.pose, primitive));
        let steps = self.primitives.iter().map(|&step| (step, false)).chain(last_steps.map(|step| (step, true)));
        for (Primitive { twist, cost }, is_last) in steps {
            let pose = from.pose.advanced(twist, 1.0);
            if !is_last && self.closed.contains(&self.key(&pose)) {
                continue;
            }
            let Some(clearance) = self.sweep(context, &from.pose, start, twist) else { continue };
            let squeeze = (1.0 - (clearance - self.needed) / COMFORT).max(0.0);
            let cost = from.cost + cost * (1.0 + squeeze) + if twist == from.twist { 0.0 } else { CHANGE };
            self.open.push(Reverse(((cost + 2.0 * self.target.estimate(&pose)).to_bits(), self.nodes.len())));
            self.nodes.push(Node { pose, cost, parent, twist });
        }
    }

    /// The clearance at the end of a step, if the whole step is free.
    fn sweep(&self, context: &Context, from: &Pose, mut clearance: f64, twist: Twist) -> Option<f64> {
        let (speed, mut time) = (twist.point_speed(context.body.shape.reach()), 0.0);
        while time < 1.0 {
            time = (time + (clearance - self.needed).max(0.015) / speed).min(1.0);
            clearance = self.clearance(context, &from.advanced(twist, time));
            if clearance < self.needed {
                return None;
            }
        }
        Some(clearance)
    }

    fn clearance(&self, context: &Context, pose: &Pose) -> f64 {
        let (Context { world, body, time, .. }, frame, enough) = (*context, pose.frame(), self.needed + COMFORT);
        let from_obstacles = world.obstacle_clearance(&body.shape, &frame, time, enough);
        world.clearance(&body.shape, &frame, enough).min(world.depth(&body.shape, &frame)).min(from_obstacles)
    }

    fn moves(&self, mut index: usize) -> Vec<Move> {
        let mut moves: Vec<Move> = Vec::new();
        while index > 0 {
            let Node { pose, twist, parent, .. } = self.nodes[index];
            match moves.last_mut() {
                // What is left of a move is measured along its last direction, so none may turn much.
                Some(later)
                    if later.twist == twist
                        && later.steps * twist.wz.abs() < if twist.speed() > 0.0 { 1.2 } else { 2.8 } =>
                {
                    later.steps += 1.0
                }
                _ => moves.push(Move { twist, steps: 1.0, end: pose }),
            }
            index = parent;
        }
        moves
    }
}
