//! A* on the distance field's lattice, for a robot taken as a disc as wide as it is.
//!
//! It takes a bounded number of steps in a cycle and goes on in the next, counted so that a replay stays exact.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Request;
use super::scale::SEARCH_RANGE;
use super::verges::KEEP_OFF;
use crate::geometry::{Point, Polyline};
use crate::world::World;

/// The nodes expanded in a cycle. That takes about a millisecond, and is enough for most searches.
const SLICE: usize = 4500;
/// A step costs this much more away from the way that was taken last, so that a near tie does not flip.
const CHANGE_OF_MIND: f32 = 1.15;
/// That way counts as this wide to either side, in metres.
const FAMILIAR: f64 = 0.15;
/// A step costs more where the robot has less than this to spare in turning round, in metres, and up to this much more.
const ROOMY: f64 = 0.15;
const SQUEEZE_COST: f64 = 2.0;
/// That cost grows over no less than this, in metres.
const LEAST_RAMP: f64 = 0.1;
/// What a step costs more where only the lattice's coarseness lets the robot through.
const TOO_NARROW_COST: f64 = 60.0;
const STEPS: [(isize, isize); 8] = [(1, 0), (0, 1), (-1, 0), (0, -1), (1, 1), (-1, 1), (-1, -1), (1, -1)];

#[derive(Clone, Copy, Debug)]
struct Node {
    cost: f32,
    /// The index in [`STEPS`] of the step that led here.
    step: u8,
    closed: bool,
    target: bool,
    familiar: bool,
}

const UNSEEN: Node = Node { cost: f32::INFINITY, step: 0, closed: false, target: false, familiar: false };
/// The robot counts as at least this many steps in half width, so that no way slips through a thin wall.
const THINNEST: f64 = 0.75;

/// A window of the field's nodes, of which every `stride`th is used.
#[derive(Clone, Copy, Debug, Default)]
struct Lattice {
    /// Its corner in the field, which moves with the robot, and two of its nodes in the world, which do not.
    low: [isize; 2],
    anchors: [Point; 2],
    size: [usize; 2],
    stride: usize,
}

impl Lattice {
    fn around(&Request { world, scale, .. }: &Request, centre: Point) -> Self {
        let stride = scale.search_stride(world.field.resolution());
        let (centre, cells) = (world.field.to_grid(centre), world.field.size());
        let low = [0, 1].map(|axis| (centre[axis] as usize).min(cells[axis]).saturating_sub(SEARCH_RANGE * stride));
        let size = [0, 1].map(|axis| ((cells[axis] - low[axis]) / stride).min(2 * SEARCH_RANGE) + 1);
        let anchors = [0, SEARCH_RANGE].map(|x| world.field.to_world(Point::new((low[0] + x) as f64, low[1] as f64)));
        Self { low: low.map(|low| low as isize), anchors, size, stride }
    }

    /// Finds its corner again in a field that has moved. False if the field has also turned or changed its cells.
    fn follow(&mut self, world: &World) -> bool {
        let [corner, other] = self.anchors.map(|anchor| world.field.to_grid(anchor));
        self.low = [corner.x, corner.y].map(|place| place.round() as i32 as isize);
        (other - corner - Point::new(SEARCH_RANGE as f64, 0.0)).norm() < 0.5
    }

    /// `point` in steps from the lattice's corner.
    fn place(&self, world: &World, point: Point) -> Point {
        (world.field.to_grid(point) - Point::new(self.low[0] as f64, self.low[1] as f64)) / self.stride as f64
    }

    #[inline]
    fn index(&self, x: isize, y: isize) -> Option<usize> {
        ((x as usize) < self.size[0] && (y as usize) < self.size[1]).then(|| y as usize * self.size[0] + x as usize)
    }

    #[inline]
    fn coordinates(&self, index: usize) -> (isize, isize) {
        let (index, width) = (index as u32, self.size[0] as u32);
        ((index % width) as isize, (index / width) as isize)
    }

    #[inline]
    fn distance(&self, world: &World, x: isize, y: isize) -> f64 {
        let held = |axis: usize, at: isize| {
            ((self.low[axis] + at * self.stride as isize).max(0) as usize).min(world.field.size()[axis])
        };
        world.field.node(held(0, x), held(1, y))
    }

    fn point(&self, world: &World, index: usize) -> Point {
        let (x, y) = self.coordinates(index);
        world.field.to_world(
            Point::new(x as f64, y as f64) * self.stride as f64 + Point::new(self.low[0] as f64, self.low[1] as f64),
        )
    }

    /// The nodes within `radius` steps, along each axis, of the one nearest to `point`.
    fn near(self, world: &World, point: Point, radius: isize) -> impl Iterator<Item = usize> {
        let place = self.place(world, point);
        let (x, y) = (place.x.round() as i32 as isize, place.y.round() as i32 as isize);
        (-radius..=radius).flat_map(move |dy| (-radius..=radius).filter_map(move |dx| self.index(x + dx, y + dy)))
    }
}

/// Where a search may end: within `tolerance` of any of `points`, if `accepts` it.
#[derive(Clone, Copy)]
pub(super) struct Target<'a> {
    pub points: &'a [Point],
    pub tolerance: f64,
    pub accepts: &'a dyn Fn(Point) -> bool,
}

impl Target<'_> {
    fn nodes(&self, world: &World, lattice: Lattice) -> impl Iterator<Item = usize> {
        let step = world.field.resolution() * lattice.stride as f64;
        self.points.iter().flat_map(move |&centre| {
            lattice.near(world, centre, ((self.tolerance / step) as isize).min(SEARCH_RANGE as isize)).filter(
                move |&index| {
                    let point = lattice.point(world, index);
                    (point - centre).norm_squared() <= self.tolerance.max(step).powi(2) && (self.accepts)(point)
                },
            )
        })
    }
}

pub(super) enum Outcome {
    Unfinished,
    Found(usize),
    /// All that can be reached has been visited.
    NoWay,
}

#[derive(Debug)]
pub(super) struct Search {
    lattice: Lattice,
    nodes: Vec<Node>,
    /// Estimated total costs, as bits, which order as the costs do.
    open: BinaryHeap<Reverse<(u32, u32)>>,
    start: Point,
    /// What the estimate measures the distance to, in steps from the lattice's corner.
    aim: Point,
    is_under_way: bool,
}

impl Search {
    pub fn new() -> Self {
        let (nodes, open) = (vec![UNSEEN; 1 << 14], BinaryHeap::with_capacity(1 << 13));
        Self {
            lattice: Lattice::default(),
            nodes,
            open,
            start: Point::zeros(),
            aim: Point::zeros(),
            is_under_way: false,
        }
    }

    pub fn abandon(&mut self) {
        self.is_under_way = false;
    }

    /// Whether a search from an earlier cycle can go on in `world`.
    pub fn can_resume(&mut self, world: &World) -> bool {
        self.is_under_way && self.lattice.follow(world)
    }

    /// Begins a search from the robot for a node of `target`, preferring the way of `previous`.
    pub fn begin(&mut self, request: &Request, target: &Target, previous: &Polyline) {
        let (world, start) = (request.world, request.pose.position());
        let lattice = Lattice::around(request, start);
        let step = world.field.resolution() * lattice.stride as f64;
        (self.lattice, self.start, self.is_under_way) = (lattice, start, true);
        self.aim = lattice.place(world, target.points.first().copied().unwrap_or(start));
        self.nodes.clear();
        self.nodes.resize(lattice.size[0] * lattice.size[1], UNSEEN);
        target.nodes(world, lattice).for_each(|index| self.nodes[index].target = true);
        let width = (FAMILIAR * request.scale.grain / step) as isize;
        for index in previous.points().iter().flat_map(|&point| lattice.near(world, point, width)) {
            self.nodes[index].familiar = true;
        }
        self.open.clear();
        for first in lattice.near(world, start, 0) {
            self.nodes[first].cost = 0.0;
            self.open.push(Reverse((0, first as u32)));
        }
    }

    /// Goes on for one cycle's steps.
    pub fn resume(&mut self, request: &Request) -> Outcome {
        let outcome = self.expand(request, SLICE);
        self.is_under_way = matches!(outcome, Outcome::Unfinished);
        outcome
    }

    fn expand(&mut self, request: &Request, mut budget: usize) -> Outcome {
        let Request { world, body, scale, .. } = *request;
        let (lattice, aim, passage) = (self.lattice, self.aim, body.passage());
        let step = world.field.resolution() * lattice.stride as f64;
        // The widest line through a gap may run between two nodes.
        let narrowest = (passage - step / 2.0).max(THINNEST * step);
        let roomy = body.shape.outer_radius() + ROOMY * scale.size;
        while budget > 0 {
            let Some(Reverse((_, index))) = self.open.pop() else { return Outcome::NoWay };
            let node = &mut self.nodes[index as usize];
            if std::mem::replace(&mut node.closed, true) {
                continue;
            } else if node.target {
                return Outcome::Found(index as usize);
            }
            budget -= 1;
            let (cost, (x, y)) = (node.cost, lattice.coordinates(index as usize));
            let toll = if world.soft.is_empty() {
                0.0
            } else {
                world.soft.price * world.soft.near(lattice.point(world, index as usize), KEEP_OFF * scale.size)
            };
            let here = lattice.distance(world, x, y);
            for (i, (dx, dy)) in STEPS.into_iter().enumerate() {
                let Some(index) = lattice.index(x + dx, y + dy).filter(|&index| !self.nodes[index].closed) else {
                    continue;
                };
                let distance = lattice.distance(world, x + dx, y + dy);
                // From a start that is too near an obstacle, the way leads away from it.
                if distance < narrowest && !(here < narrowest && distance > here.max(0.0)) {
                    continue;
                }
                let squeeze = ((roomy - distance) / (roomy - narrowest).max(LEAST_RAMP * scale.size)).max(0.0);
                let penalty = (1.0
                    + SQUEEZE_COST * squeeze * squeeze
                    + toll
                    + if distance < passage { TOO_NARROW_COST } else { 0.0 }) as f32;
                let next = &mut self.nodes[index];
                let length = if i < 4 { 1.0 } else { std::f32::consts::SQRT_2 };
                let cost = cost + length * penalty * if next.familiar { 1.0 } else { CHANGE_OF_MIND };
                if cost < next.cost {
                    (next.cost, next.step) = (cost, i as u8);
                    let left = (aim - Point::new((x + dx) as f64, (y + dy) as f64)).norm() as f32;
                    self.open.push(Reverse(((cost + CHANGE_OF_MIND * left).to_bits(), index as u32)));
                }
            }
        }
        Outcome::Unfinished
    }

    /// The cheapest node of `target` that the last search reached.
    pub fn cheapest(&self, world: &World, target: &Target) -> Option<usize> {
        let reached = target.nodes(world, self.lattice).filter(|&index| self.nodes[index].closed);
        reached.min_by(|&a, &b| self.nodes[a].cost.total_cmp(&self.nodes[b].cost))
    }

    /// The node at `point`, if the last search reached it.
    pub fn reached(&self, world: &World, point: Point) -> Option<usize> {
        self.lattice.near(world, point, 0).find(|&index| self.nodes[index].closed)
    }

    /// The last search's way from its start to the node `end`.
    pub fn trace(&self, world: &World, mut end: usize, line: &mut Polyline) {
        line.clear();
        while self.nodes[end].cost > 0.0 {
            line.push(self.lattice.point(world, end));
            let ((x, y), (dx, dy)) = (self.lattice.coordinates(end), STEPS[usize::from(self.nodes[end].step)]);
            let Some(before) = self.lattice.index(x - dx, y - dy) else { break };
            end = before;
        }
        line.push(self.start);
        line.edit(<[Point]>::reverse);
    }
}
