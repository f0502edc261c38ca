//! A roadmap from the robot to the local goal, and the shortest path of each class in it.

use super::Signature;
use crate::geometry::{Point, Polyline, left_of};
use crate::params::Teb;
use crate::route::Context;

/// An edge leads towards the goal by at least this cosine.
const LEAST_COSINE: f64 = 0.3;
/// `simple_exploration` looks beside this many obstacles, the nearest to the straight line.
const MOST_ISLANDS: usize = 32;
/// It looks for room beside one in so many steps of the route's spacing.
const SIDE_STEPS: u32 = 40;
/// An edge keeps at least this share of the precision from obstacles, even for a robot that is given as a point.
const LEAST_CLEARANCE: f64 = 0.2;

/// A path to a node, as its last edge.
#[derive(Clone, Copy, Debug)]
struct Arrival {
    signature: Signature,
    length: f64,
    node: usize,
    before: Option<usize>,
}

#[derive(Debug)]
pub(in crate::planner::teb) struct Roadmap {
    random: fastrand::Rng,
    /// In the order in which they lie towards the goal, which is the last.
    nodes: Vec<Point>,
    /// The best few for each node, node by node, the shortest first.
    arrivals: Vec<Arrival>,
    /// Where each node's arrivals begin.
    starts: Vec<usize>,
    nearest: Vec<Point>,
}

impl Roadmap {
    pub fn new(params: &Teb) -> Self {
        Self {
            random: fastrand::Rng::with_seed(params.roadmap_seed as u64),
            nodes: Vec::with_capacity(128),
            arrivals: Vec::with_capacity(1024),
            starts: Vec::with_capacity(128),
            nearest: Vec::with_capacity(1024),
        }
    }

    /// Samples a new roadmap and finds its paths.
    pub fn explore(&mut self, context: &Context, params: &Teb, islands: &[Point]) {
        let (start, goal) = (context.pose.position(), context.route.line.end());
        let ahead = (goal - start).try_normalize(1e-9).unwrap_or_default();
        self.nodes.clear();
        if params.simple_exploration {
            self.sample_beside_islands(context, params, ahead);
        } else {
            for _ in 0..params.roadmap_graph_no_samples {
                let aside = (self.random.f64() - 0.5) * params.roadmap_graph_area_width;
                self.nodes.push(start.lerp(&goal, self.random.f64()) + left_of(ahead) * aside);
            }
        }
        let (field, passage) = (&context.world.field, context.body.passage());
        self.nodes.retain(|&node| field.distance(node) > passage && field.depth(node) > passage);
        self.nodes.sort_unstable_by(|a, b| a.dot(&ahead).total_cmp(&b.dot(&ahead)));
        self.nodes.insert(0, start);
        self.nodes.push(goal);
        self.connect(context, islands, ahead, params.max_number_classes + 1);
    }

    /// The first free point to the left and to the right of each obstacle between the robot and the goal.
    fn sample_beside_islands(&mut self, context: &Context, params: &Teb, ahead: Point) {
        let (start, goal, field) = (context.pose.position(), context.route.line.end(), &context.world.field);
        let between = context
            .world
            .islands()
            .iter()
            .filter(|&island| (island - start).dot(&ahead) > 0.0 && (goal - island).dot(&ahead) > 0.0);
        self.nearest.clear();
        self.nearest.extend(between);
        self.nearest.sort_unstable_by(|a, b| ahead.perp(&(a - start)).abs().total_cmp(&ahead.perp(&(b - start)).abs()));
        let room = context.body.passage() + params.min_obstacle_dist;
        for island in self.nearest.iter().take(MOST_ISLANDS) {
            for side in [left_of(ahead), -left_of(ahead)] {
                let free = (1..SIDE_STEPS)
                    .map(|i| island + side * (context.mode.spacing * f64::from(i)))
                    .find(|&point| field.distance(point) > room);
                self.nodes.extend(free.map(|point| point + side * room / 2.0));
            }
        }
    }

    /// Keeps, for each node, the shortest path of each of its `most` shortest classes.
    fn connect(&mut self, context: &Context, islands: &[Point], ahead: Point, most: usize) {
        self.arrivals.clear();
        self.arrivals.push(Arrival { signature: Signature::default(), length: 0.0, node: 0, before: None });
        self.starts.clear();
        self.starts.push(0);
        for node in 1..self.nodes.len() {
            let first = self.arrivals.len();
            self.starts.push(first);
            for earlier in 0..node {
                let (from, to, sources) =
                    (self.nodes[earlier], self.nodes[node], self.starts[earlier]..self.starts[earlier + 1]);
                let length = (to - from).norm();
                let leads_on = !sources.is_empty() && (to - from).dot(&ahead) > LEAST_COSINE * length;
                if leads_on
                    && context.world.field.is_free(
                        from,
                        to,
                        context.body.half_width.max(LEAST_CLEARANCE * context.body.precision),
                    )
                {
                    let edge = Signature::of_segment(islands, from, to);
                    for before in sources {
                        let Arrival { signature, length: so_far, .. } = self.arrivals[before];
                        self.offer(
                            first,
                            most,
                            Arrival {
                                signature: signature.then(edge),
                                length: so_far + length,
                                node,
                                before: Some(before),
                            },
                        );
                    }
                }
            }
        }
    }

    /// Puts `arrival` among those from `first` on, unless its class has a shorter one.
    fn offer(&mut self, first: usize, most: usize, arrival: Arrival) {
        if let Some(twin) = (first..self.arrivals.len()).find(|&i| self.arrivals[i].signature == arrival.signature) {
            if self.arrivals[twin].length <= arrival.length {
                return;
            }
            self.arrivals.remove(twin);
        }
        let place = first + self.arrivals[first..].partition_point(|other| other.length <= arrival.length);
        self.arrivals.insert(place, arrival);
        self.arrivals.truncate(first + most);
    }

    /// Makes `line` the shortest path whose class is not `known`, and returns that class.
    pub fn new_path(&self, known: impl Fn(Signature) -> bool, line: &mut Polyline) -> Option<Signature> {
        let found = (*self.starts.last()?..self.arrivals.len()).find(|&i| !known(self.arrivals[i].signature))?;
        line.assign(
            std::iter::successors(Some(found), |&i| self.arrivals[i].before).map(|i| self.nodes[self.arrivals[i].node]),
        );
        line.edit(<[Point]>::reverse);
        Some(self.arrivals[found].signature)
    }
}
