//! Hybrid A* with the true footprint. It runs a slice each cycle, so that no cycle is long.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};

use super::moves::{HEADINGS, Move, Primitive, primitives};
use super::target::Target;
use crate::geometry::{Pose, Twist};
use crate::params::Goal;
use crate::route::Context;

/// The most poses that are expanded in all.
const MOST: usize = 24_000;
/// The work for each second of the control period, and the least and the most in a cycle. It is counted in look-ups of
/// the robot's discs and not by a clock, so that a replay stays exact. At 20 Hz it takes about a millisecond.
const RATE: f64 = 100_000.0;
const SLICE: [f64; 2] = [500.0, 6000.0];
/// The work of expanding a pose beside its look-ups, and that of measuring the true outline.
const EXPANSION_WORK: usize = 20;
const EXACT_WORK: usize = 12;
/// The discs may seem this much further from an obstacle than the outline is, in metres or as a share of its
/// reach, and half a cell more.
const DISC_ERROR: f64 = 0.025;
const DISC_SHARE: f64 = 0.035;
/// A step is this long, in metres, or this many times the size of a smaller target, so that it cannot step over it.
const STEP: f64 = 0.1;
const STEPS_ACROSS: f64 = 1.5;
/// Poses count as one within this share of a step.
const CELL_SHARE: f64 = 0.6;
/// Moves keep this much more than the guard's margin, in metres, for errors in driving them.
const SPARE: f64 = 0.008;
/// From a tighter start they may give up the first share of the margin, and keep the second.
const GIVE: f64 = 0.125;
const KEEP: f64 = 0.8;
/// The outline moves at least this far between two looks at the obstacles, in metres.
const SWEEP_STEP: f64 = 0.015;
/// The estimate counts this many times, which finds a way sooner and not always the shortest.
const GREED: f64 = 2.0;
/// What is left of a move is measured along its last direction, so an arc and a turn on the spot end after these angles.
const LONGEST_TURN: [f64; 2] = [1.2, 2.8];
/// The cost of stopping to begin another kind of move, in metres.
const CHANGE: f64 = 0.25;
/// A step costs up to twice as much where it has less than this to spare, in metres.
const COMFORT: f64 = 0.12;
/// Where the target cannot be reached, getting this much nearer is still worth a manoeuvre, in metres.
const WORTH_GOING: f64 = 0.3;

#[derive(Clone, Copy, Debug)]
struct Node {
    pose: Pose,
    clearance: f64,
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
        let Context { world, body, route, pose, .. } = *context;
        let target = Target::new(context, goal);
        let length = (STEPS_ACROSS * target.distance).min(STEP * route.scale.grain);
        let here = world.clearance(&body.shape, &pose.frame(), 2.0 * body.margin);
        // All the room is taken now, since growing would copy it in one cycle.
        let primitives = primitives(context, length);
        let (mut nodes, mut open) =
            (Vec::with_capacity(MOST * primitives.len()), BinaryHeap::with_capacity(MOST * primitives.len()));
        nodes.push(Node { pose, clearance: here, cost: 0.0, parent: 0, twist: Twist::ZERO });
        open.push(Reverse((0, 0)));
        Self {
            primitives,
            cell: CELL_SHARE * length,
            needed: (body.margin + SPARE * route.scale.grain)
                .min((here - GIVE * body.margin).max(KEEP * body.margin))
                .min(here - 1e-6),
            nodes,
            open,
            closed: HashSet::with_capacity(MOST),
            furthest: 0,
            target,
        }
    }

    pub fn resume(&mut self, context: &Context) -> Outcome {
        let mut work = 0;
        while work < (RATE * context.limits.period).clamp(SLICE[0], SLICE[1]) as usize {
            work += 1;
            let Some(Reverse((_, index))) = self.open.pop().filter(|_| self.closed.len() < MOST) else {
                let gains = self.left(self.furthest) < self.left(0) - WORTH_GOING * context.route.scale.size;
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
                work += self.expand(context, index);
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

    /// Returns the work that it took.
    fn expand(&mut self, context: &Context, parent: usize) -> usize {
        let mut work = EXPANSION_WORK;
        let (from, scale) = (self.nodes[parent], context.route.scale);
        let last_steps = self.primitives.iter().filter_map(|&primitive| self.target.last_step(&from.pose, primitive));
        let steps = self.primitives.iter().map(|&step| (step, false)).chain(last_steps.map(|step| (step, true)));
        for (Primitive { twist, cost }, is_last) in steps {
            let pose = from.pose.advanced(twist, 1.0);
            if !is_last && self.closed.contains(&self.key(&pose)) {
                continue;
            }
            let Some(clearance) = self.sweep(context, &from, twist, &mut work) else { continue };
            let squeeze = (1.0 - (clearance - self.needed) / (COMFORT * scale.grain)).max(0.0);
            let cost = from.cost + cost * (1.0 + squeeze) + if twist == from.twist { 0.0 } else { CHANGE * scale.size };
            self.open.push(Reverse(((cost + GREED * self.target.estimate(&pose)).to_bits(), self.nodes.len())));
            self.nodes.push(Node { pose, clearance, cost, parent, twist });
        }
        work
    }

    /// The clearance at the end of a step, if the whole step is free.
    fn sweep(&self, context: &Context, from: &Node, twist: Twist, work: &mut usize) -> Option<f64> {
        let mut clearance = from.clearance;
        let (speed, mut time) = (twist.point_speed(context.body.shape.reach()), 0.0);
        while time < 1.0 {
            time = (time + (clearance - self.needed).max(SWEEP_STEP * context.route.scale.grain) / speed).min(1.0);
            clearance = self.clearance(context, &from.pose.advanced(twist, time), work);
            if clearance < self.needed {
                return None;
            }
        }
        Some(clearance)
    }

    /// The true outline is measured only where the discs leave it open whether the pose is free.
    fn clearance(&self, context: &Context, pose: &Pose, work: &mut usize) -> f64 {
        let (Context { world, body, time, .. }, frame, enough) =
            (*context, pose.frame(), self.needed + COMFORT * context.route.scale.grain);
        let from_obstacles = world.obstacle_clearance(&body.shape, &frame, time, enough);
        let error = DISC_ERROR.max(DISC_SHARE * body.shape.reach()) + world.field.resolution() / 2.0;
        let about = body.discs.clearance(world, &frame, enough + error);
        let is_open = (self.needed - world.field.resolution() / 2.0..self.needed + error).contains(&about);
        *work += 1 + if is_open { EXACT_WORK } else { 0 };
        let from_cells =
            if is_open { world.clearance(&body.shape, &frame, self.needed + error) } else { about - error / 2.0 };
        from_cells.min(world.depth(&body.shape, &frame)).min(from_obstacles)
    }

    fn moves(&self, mut index: usize) -> Vec<Move> {
        let mut moves: Vec<Move> = Vec::new();
        while index > 0 {
            let Node { pose, twist, parent, .. } = self.nodes[index];
            match moves.last_mut() {
                Some(later)
                    if later.twist == twist
                        && later.steps * twist.wz.abs() < LONGEST_TURN[usize::from(twist.speed() == 0.0)] =>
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
