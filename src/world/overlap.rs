//! The occupied cells that are inside the footprint, and whether a move takes the robot off them.

use super::World;
use crate::geometry::{Point, Pose, Shape};

/// A clearance under this, in metres, counts as contact.
pub(crate) const TOUCHING: f64 = 1e-3;
/// A touched cell is looked at in this many parts each way.
const PARTS: u8 = 4;
/// What moving a cell away from the footprint's centre is worth, beside moving it towards the outline.
const FROM_CENTRE: f64 = 0.1;
/// A predicted pose may be this much deeper in, in metres. Odometry is noisy, so no base is predicted to slide exactly
/// along an edge.
const WOBBLE: f64 = 1e-3;

pub(crate) struct Overlap<'a> {
    world: &'a World,
    shape: &'a Shape,
    /// Each cell's centre with its [`distances`] at the start, in the order of x and y.
    cells: Vec<(Point, [f64; 2])>,
    /// The points of a fine grid over those cells that lie just outside the footprint, each with its distance from it.
    parts: Vec<(Point, f64)>,
}

impl<'a> Overlap<'a> {
    /// The cells within `range` of `shape` at `pose`.
    pub fn new(world: &'a World, shape: &'a Shape, pose: &Pose, range: f64) -> Self {
        let (field, frame, mut cells) = (&world.field, pose.frame(), Vec::new());
        world
            .for_each_touching(shape, &frame, range, |cell| cells.push((cell, distances(shape, frame.to_local(cell)))));
        cells.sort_by(|a, b| order(a.0, b.0));
        let steps = || (0..=PARTS).map(|i| f64::from(i) / f64::from(PARTS) - 0.5);
        let offsets = || steps().flat_map(move |x| steps().map(move |y| Point::new(x, y)));
        let parts =
            cells.iter().flat_map(|&(cell, _)| offsets().map(move |by| field.to_world(field.to_grid(cell) + by)));
        let parts =
            parts.map(|part| (part, shape.distance(frame.to_local(part)))).filter(|part| part.1 > 0.0).collect();
        Self { world, shape, cells, parts }
    }

    /// How much further out the cells are at `pose`. `None` if one is deeper inside the outline, or is inside and
    /// nearer its centre, so that the robot never drives on over it. It may slide past one that only overlaps its edge.
    pub fn gain(&self, pose: &Pose) -> Option<f64> {
        self.gain_within(pose, 1e-9)
    }

    fn gain_within(&self, pose: &Pose, slack: f64) -> Option<f64> {
        let frame = pose.frame();
        self.cells.iter().try_fold(0.0, |sum, &(cell, before)| {
            let now = distances(self.shape, frame.to_local(cell));
            let (outline, centre) = (now[0] - before[0], now[1] - before[1]);
            (outline > -slack && (centre > -slack || before[0] > 0.0)).then_some(sum + outline + FROM_CENTRE * centre)
        })
    }

    /// Whether `pose` is no deeper in. No other cell may be touched, nor another part of a touched one: the real
    /// obstacle may fill only that part.
    pub fn allows(&self, pose: &Pose) -> bool {
        let (frame, spacing, mut fresh) = (pose.frame(), self.world.field.resolution() / f64::from(PARTS), false);
        self.world.for_each_touching(self.shape, &frame, 2.0 * TOUCHING, |cell| {
            fresh |= self.cells.binary_search_by(|known| order(known.0, cell)).is_err();
        });
        let is_clear =
            |&(part, before): &(Point, f64)| self.shape.distance(frame.to_local(part)) > before.min(spacing) - WOBBLE;
        !fresh && self.parts.iter().all(is_clear) && self.gain_within(pose, WOBBLE).is_some()
    }
}

fn order(a: Point, b: Point) -> std::cmp::Ordering {
    a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y))
}

/// The distance of a point in the robot's frame from the outline, negative inside, and from the outline's centre.
fn distances(shape: &Shape, point: Point) -> [f64; 2] {
    [shape.distance(point), (point - shape.centre()).norm()]
}
