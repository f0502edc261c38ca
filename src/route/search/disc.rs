//! A* on a lattice of the distance field's nodes, for a robot taken as a disc as wide as it is.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::geometry::{Frame, Point, Polyline, Pose};
use crate::route::Request;
use crate::route::path::KEEP_OFF;

/// The search keeps within this many steps of the robot each way.
pub(super) const RANGE: f64 = 160.0;
/// The nodes expanded for each second of the control period, and the least and the most in a cycle.
const RATE: f64 = 90_000.0;
const SLICE: [f64; 2] = [1500.0, 18_000.0];
/// A step costs this much more away from the way that was taken last, so that a near tie does not flip. That way
/// counts as this many steps wide to either side.
const CHANGE_OF_MIND: f32 = 1.15;
const FAMILIAR: f64 = 3.0;
/// A step costs more where the robot has less than this share of its size to spare in turning round, and up to this
/// much more.
const ROOMY: f64 = 0.36;
const SQUEEZE_COST: f64 = 2.0;
/// What a step costs more where only the lattice's coarseness lets the robot through.
const TOO_NARROW_COST: f64 = 60.0;
/// The robot counts as at least this many steps in half width, so that no way slips through a thin wall.
const THINNEST: f64 = 0.75;
const STEPS: [(isize, isize); 8] = [(1, 0), (0, 1), (-1, 0), (0, -1), (1, 1), (-1, 1), (-1, -1), (1, -1)];

#[derive(Clone, Copy, Debug)]
struct Node {
    cost: f32,
    /// Its distance from obstacles, once it has been looked up.
    distance: Option<f32>,
    /// The index in [`STEPS`] of the step that led here.
    step: u8,
    is_closed: bool,
    is_target: bool,
    is_familiar: bool,
}

const UNSEEN: Node =
    Node { cost: f32::INFINITY, distance: None, step: 0, is_closed: false, is_target: false, is_familiar: false };

/// Where a search may end: within `tolerance` of any of `points`, if `accepts` it.
#[derive(Clone, Copy)]
pub(super) struct Region<'a> {
    pub points: &'a [Point],
    pub tolerance: f64,
    pub accepts: &'a dyn Fn(Point) -> bool,
}

/// It stays where it is in the world while the field moves with the robot.
#[derive(Clone, Copy, Debug)]
struct Lattice {
    corner: Frame,
    step: f64,
    size: [usize; 2],
}

impl Lattice {
    #[inline]
    fn index(&self, x: isize, y: isize) -> Option<usize> {
        ((x as usize) < self.size[0] && (y as usize) < self.size[1]).then(|| y as usize * self.size[0] + x as usize)
    }

    #[inline]
    fn coordinates(&self, index: usize) -> (isize, isize) {
        ((index as u32 % self.size[0] as u32) as isize, (index as u32 / self.size[0] as u32) as isize)
    }

    #[inline]
    fn point(&self, (x, y): (isize, isize)) -> Point {
        self.corner.to_world(Point::new(x as f64, y as f64) * self.step)
    }

    /// The nodes within `radius` steps, along each axis, of the one nearest to `point`.
    fn near(self, point: Point, radius: f64) -> impl Iterator<Item = usize> {
        let (place, radius) = (self.corner.to_local(point) / self.step, radius.min(RANGE) as isize);
        let (x, y) = (place.x.round() as i32 as isize, place.y.round() as i32 as isize);
        (-radius..=radius).flat_map(move |dy| (-radius..=radius).filter_map(move |dx| self.index(x + dx, y + dy)))
    }

    fn nodes(self, Region { points, tolerance, accepts }: Region) -> impl Iterator<Item = usize> {
        points.iter().flat_map(move |&centre| {
            self.near(centre, tolerance / self.step).filter(move |&index| {
                let point = self.point(self.coordinates(index));
                (point - centre).norm() <= tolerance.max(self.step) && accepts(point)
            })
        })
    }
}

#[derive(Debug)]
pub(super) struct DiscSearch {
    lattice: Lattice,
    nodes: Vec<Node>,
    /// Estimated total costs, as bits, which order as the costs do.
    open: BinaryHeap<Reverse<(u32, u32)>>,
    start: Point,
    /// What the estimate measures the distance to, in steps from the lattice's corner.
    aim: Point,
    pub is_under_way: bool,
}

impl DiscSearch {
    pub fn new() -> Self {
        let (nodes, open) = (vec![UNSEEN; 1 << 15], BinaryHeap::with_capacity(1 << 13));
        let lattice = Lattice { corner: Pose::default().frame(), step: 1.0, size: [1; 2] };
        Self { lattice, nodes, open, start: Point::zeros(), aim: Point::zeros(), is_under_way: false }
    }

    /// Begins a search from the robot for a node of `target`, preferring the way of `previous`.
    pub fn begin(&mut self, request: &Request, target: Region, previous: &Polyline) {
        let (field, start) = (&request.world.field, request.pose.position());
        let (stride, centre, cells) =
            ((request.body.precision / field.resolution()).round(), field.to_grid(start), field.size());
        let low = [0, 1].map(|axis| (centre[axis].min(cells[axis] as f64) - RANGE * stride).floor().max(0.0));
        let size = [0, 1].map(|axis| ((cells[axis] as f64 - low[axis]) / stride).min(2.0 * RANGE) as usize + 1);
        let origin = field.to_world(low.into());
        let corner = Frame { origin, ahead: (field.to_world(Point::from(low) + Point::x()) - origin).normalize() };
        let lattice = Lattice { corner, step: stride * field.resolution(), size };
        (self.lattice, self.start, self.is_under_way) = (lattice, start, true);
        self.aim = corner.to_local(target.points.first().copied().unwrap_or(start)) / lattice.step;
        self.nodes.clear();
        self.nodes.resize(size[0] * size[1], UNSEEN);
        lattice.nodes(target).for_each(|index| self.nodes[index].is_target = true);
        let familiar = previous.points().iter().flat_map(|&point| lattice.near(point, FAMILIAR));
        familiar.for_each(|index| self.nodes[index].is_familiar = true);
        self.open.clear();
        for first in lattice.near(start, 0.0) {
            self.nodes[first].cost = 0.0;
            self.open.push(Reverse((0, first as u32)));
        }
    }

    /// Goes on for one cycle's steps, and returns the target's node if it gets there. If the search is then no longer
    /// under way, all that can be reached has been visited.
    pub fn resume(&mut self, &Request { world, body, limits, .. }: &Request) -> Option<usize> {
        let (lattice, passage) = (self.lattice, body.passage());
        // The widest line through a gap may run between two nodes.
        let narrowest = (passage - lattice.step / 2.0).max(THINNEST * lattice.step);
        let roomy = (body.shape.outer_radius() + ROOMY * body.size).max(narrowest + 2.0 * lattice.step);
        let distance = |node: &mut Node, at| {
            f64::from(*node.distance.get_or_insert_with(|| world.field.distance(lattice.point(at)) as f32))
        };
        let mut budget = (RATE * limits.period).clamp(SLICE[0], SLICE[1]) as usize;
        self.is_under_way = false;
        while budget > 0 {
            let index = self.open.pop()?.0.1 as usize;
            let (node, (x, y)) = (&mut self.nodes[index], lattice.coordinates(index));
            if std::mem::replace(&mut node.is_closed, true) {
                continue;
            } else if node.is_target {
                return Some(index);
            }
            budget -= 1;
            let (cost, here) = (node.cost, distance(node, (x, y)));
            let toll = world.soft.price * world.soft.near(lattice.point((x, y)), KEEP_OFF * body.size);
            for (i, (dx, dy)) in STEPS.into_iter().enumerate() {
                let Some(index) = lattice.index(x + dx, y + dy).filter(|&index| !self.nodes[index].is_closed) else {
                    continue;
                };
                let next = &mut self.nodes[index];
                let there = distance(next, (x + dx, y + dy));
                // From a start that is too near an obstacle, the way leads away from it.
                if there < narrowest && !(here < narrowest && there > here.max(0.0)) {
                    continue;
                }
                let squeeze = ((roomy - there) / (roomy - narrowest)).max(0.0);
                let penalty =
                    1.0 + SQUEEZE_COST * squeeze * squeeze + toll + if there < passage { TOO_NARROW_COST } else { 0.0 };
                let length = if i < 4 { 1.0 } else { std::f32::consts::SQRT_2 };
                let cost = cost + length * penalty as f32 * if next.is_familiar { 1.0 } else { CHANGE_OF_MIND };
                if cost < next.cost {
                    (next.cost, next.step) = (cost, i as u8);
                    let left = (self.aim - Point::new((x + dx) as f64, (y + dy) as f64)).norm() as f32;
                    self.open.push(Reverse(((cost + CHANGE_OF_MIND * left).to_bits(), index as u32)));
                }
            }
        }
        self.is_under_way = true;
        None
    }

    /// The cheapest node of `region` that the last search reached.
    pub fn reached(&self, region: Region) -> Option<usize> {
        let reached = self.lattice.nodes(region).filter(|&index| self.nodes[index].is_closed);
        reached.min_by(|&a, &b| self.nodes[a].cost.total_cmp(&self.nodes[b].cost))
    }

    /// The last search's way from its start to the node `end`.
    pub fn trace(&self, end: usize, line: &mut Polyline) {
        let before = |&index: &usize| {
            let ((x, y), (dx, dy)) = (self.lattice.coordinates(index), STEPS[usize::from(self.nodes[index].step)]);
            self.lattice.index(x - dx, y - dy)
        };
        let nodes = std::iter::successors(Some(end), before).take_while(|&index| self.nodes[index].cost > 0.0);
        line.assign(nodes.map(|index| self.lattice.point(self.lattice.coordinates(index))).chain([self.start]));
        line.edit(<[Point]>::reverse);
    }
}
