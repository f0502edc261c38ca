//! The robot's discs in the distance field: the planners' quick measure of clearance.

use super::World;
use crate::geometry::{Disc, Discs, Frame, LANES, Point, Twist, left_of};
use crate::robot::Body;

/// The longest stride, in precisions, which limits what a large robot misses.
const LONGEST_STRIDE: f64 = 6.0;

/// The outline is about to enter what lies this many precisions on. A point whose way has this cosine goes straight on.
const ABOUT_TO: f64 = 3.0;
const STRAIGHT: f64 = 0.98;

impl Discs {
    /// The least distance of a disc from occupied cells; `enough` or more stands for any more.
    #[inline]
    pub fn clearance(&self, world: &World, frame: &Frame, enough: f64) -> f64 {
        if let [disc] = self.all()[..] {
            return world.field.distance(frame.to_world(disc.centre)) - disc.radius;
        }
        let bound = world.field.distance(frame.origin) - self.outer_radius();
        if bound >= enough {
            return bound;
        }
        let lesser = |a: f32, b: f32| if a < b { a } else { b };
        f64::from(self.lanes.iter().fold(f32::INFINITY, |least, lanes| {
            let distances = world.field.disc_distances(frame, lanes);
            (0..LANES / 2).map(|i| lesser(distances[i], distances[i + LANES / 2])).fold(least, lesser)
        }))
    }

    /// Calls `visit` with each disc that is nearer than `range` to occupied cells, and about how near.
    #[inline]
    pub fn for_each_within(&self, world: &World, frame: &Frame, range: f64, mut visit: impl FnMut(&Disc, f64)) {
        for (lanes, discs) in self.lanes.iter().zip(self.all().chunks(LANES)) {
            for (disc, distance) in discs.iter().zip(world.field.disc_distances(frame, lanes)) {
                if f64::from(distance) < range {
                    visit(disc, f64::from(distance));
                }
            }
        }
    }
}

impl Body {
    /// How far the outline may move between two looks at the distance field with nothing slipping through.
    pub fn stride(&self) -> f64 {
        self.half_width.clamp(self.precision, LONGEST_STRIDE * self.precision)
    }

    /// How much more clearance than `needed` the true outline has at `frame`, or less; negative if it lacks any. The
    /// outline itself is measured only where the discs leave that open.
    #[inline]
    pub fn room(&self, world: &World, frame: &Frame, needed: f64) -> f64 {
        let blur = world.field.resolution() / 2.0;
        let sure = needed + blur + Discs::tolerance(&self.shape);
        match self.discs.clearance(world, frame, sure + blur) {
            about if about >= sure => about - sure,
            about if about < needed - blur => about - needed,
            _ => world.clearance(&self.shape, frame, sure) - needed,
        }
    }

    /// Whether a flank or the tail is about to move into space that has not been seen. The front sees where it goes,
    /// and the rim of an obstacle does not count.
    pub fn enters_unseen(&self, world: &World, frame: &Frame, twist: Twist) -> bool {
        let (shape, front) = (&self.shape, self.shape.extent(Point::x()) - self.shape.radius() - 1e-9);
        let enters = |point: Point| {
            let way = (Point::new(twist.vx, twist.vy) + left_of(point) * twist.wz).try_normalize(1e-9);
            way.filter(|way| way.x < STRAIGHT && (twist.vx <= 0.0 || point.x < front)).is_some_and(|way| {
                let place = frame.to_world(point + way * (shape.radius() + ABOUT_TO * self.precision));
                world.is_unseen(place, way, 2.0 * self.precision)
            })
        };
        world.sight.ages.is_some()
            && shape.edges().any(|(a, b)| [0.0, 0.25, 0.5, 0.75].into_iter().any(|share| enters(a.lerp(&b, share))))
    }
}
