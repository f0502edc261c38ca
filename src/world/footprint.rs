//! The robot's discs in the distance field: the planners' quick measure of clearance.

use super::World;
use crate::geometry::{Disc, Discs, Frame, LANES};
use crate::robot::Body;

/// The bounds on the stride, in metres: the first limits the work for a tiny robot, the second what a large one misses.
const STRIDE: [f64; 2] = [0.04, 0.3];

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
        let distances = self.lanes.iter().flat_map(|lanes| world.field.disc_distances(frame, lanes));
        f64::from(distances.fold(f32::INFINITY, |least, distance| if distance < least { distance } else { least }))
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
    pub fn stride(&self, world: &World) -> f64 {
        self.half_width.min(STRIDE[1]).max(world.field.resolution()).max(STRIDE[0])
    }
}
