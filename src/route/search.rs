//! A* on the distance field's lattice, for a robot taken as a disc as wide as it is.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::geometry::{Point, Polyline};
use crate::robot::Body;
use crate::world::World;

/// The search keeps within this many steps of the robot each way.
const RANGE: usize = 160;
/// A step costs this much more away from the way that was taken last, so that a near tie does not flip.
const CHANGE_OF_MIND: f32 = 1.15;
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

/// A window of the field's nodes, of which every `stride`th is used.
#[derive(Clone, Copy, Debug, Default)]
struct Lattice {
    low: [usize; 2],
    size: [usize; 2],
    stride: usize,
}

impl Lattice {
    fn around(world: &World, centre: Point) -> Self {
        let stride = (0.04 / world.field.resolution()).ceil() as usize;
        let (centre, cells) = (world.field.to_grid(centre), world.field.size());
        let low = [0, 1].map(|axis| (centre[axis] as usize).min(cells[axis]).saturating_sub(RANGE * stride));
        Self { low, size: [0, 1].map(|axis| ((cells[axis] - low[axis]) / stride).min(2 * RANGE) + 1), stride }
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
        world.field.node(self.low[0] + x as usize * self.stride, self.low[1] + y as usize * self.stride)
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
pub(super) struct Target<'a> {
    pub points: &'a [Point],
    pub tolerance: f64,
    pub accepts: &'a dyn Fn(Point) -> bool,
}

#[derive(Debug)]
pub(super) struct Search {
    lattice: Lattice,
    nodes: Vec<Node>,
    /// Estimated total costs, as bits, which order as the costs do.
    open: BinaryHeap<Reverse<(u32, u32)>>,
}

impl Search {
    pub fn new() -> Self {
        Self { lattice: Lattice::default(), nodes: vec![UNSEEN; 1 << 14], open: BinaryHeap::with_capacity(1 << 13) }
    }

    /// Searches from `start` for a node of `target`, preferring the way of `previous`. If there is none, all that can
    /// be reached has been visited.
    pub fn run(
        &mut self,
        world: &World,
        body: &Body,
        start: Point,
        target: &Target,
        previous: &Polyline,
    ) -> Option<usize> {
        let lattice = Lattice::around(world, start);
        let step = world.field.resolution() * lattice.stride as f64;
        self.lattice = lattice;
        self.nodes.clear();
        self.nodes.resize(lattice.size[0] * lattice.size[1], UNSEEN);
        for &centre in target.points {
            for index in lattice.near(world, centre, ((target.tolerance / step) as isize).min(RANGE as isize)) {
                let point = lattice.point(world, index);
                let is_near = (point - centre).norm() <= target.tolerance.max(step);
                self.nodes[index].target |= is_near && (target.accepts)(point);
            }
        }
        for index in previous.points().iter().flat_map(|&point| lattice.near(world, point, (0.15 / step) as isize)) {
            self.nodes[index].familiar = true;
        }
        self.open.clear();
        let first = lattice.near(world, start, 0).next()?;
        self.nodes[first].cost = 0.0;
        self.open.push(Reverse((0, first as u32)));
        self.expand(world, body, lattice.place(world, target.points.first().copied().unwrap_or(start)), step)
    }

    fn expand(&mut self, world: &World, body: &Body, aim: Point, step: f64) -> Option<usize> {
        let (lattice, passage) = (self.lattice, body.passage());
        // The widest line through a gap may run between two nodes.
        let narrowest = (passage - step / 2.0).max(0.75 * step);
        let roomy = body.shape.outer_radius() + 0.15;
        while let Some(Reverse((_, index))) = self.open.pop() {
            let node = &mut self.nodes[index as usize];
            if std::mem::replace(&mut node.closed, true) {
                continue;
            } else if node.target {
                return Some(index as usize);
            }
            let (cost, (x, y)) = (node.cost, lattice.coordinates(index as usize));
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
                let squeeze = ((roomy - distance) / (roomy - narrowest).max(0.1)).max(0.0);
                let penalty = (1.0 + 2.0 * squeeze * squeeze + if distance < passage { 60.0 } else { 0.0 }) as f32;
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
        None
    }

    /// The node at `point`, if the last search reached it.
    pub fn reached(&self, world: &World, point: Point) -> Option<usize> {
        self.lattice.near(world, point, 0).find(|&index| self.nodes[index].closed)
    }

    /// The last search's way from `start` to the node `end`.
    pub fn trace(&self, world: &World, start: Point, mut end: usize, line: &mut Polyline) {
        line.clear();
        while self.nodes[end].cost > 0.0 {
            line.push(self.lattice.point(world, end));
            let ((x, y), (dx, dy)) = (self.lattice.coordinates(end), STEPS[usize::from(self.nodes[end].step)]);
            let Some(before) = self.lattice.index(x - dx, y - dy) else { break };
            end = before;
        }
        line.push(start);
        line.edit(<[Point]>::reverse);
    }
}
