//! The robot's outline, exactly for the guard and as discs for the planners.

use crate::geometry::{Disc, Frame, Shape, inscribed_discs};
use crate::params::Robot;
use crate::world::{DiscLanes, LANES, World};

/// Discs that stand for an outline in the distance field.
#[derive(Clone, Debug)]
pub(crate) struct Discs {
    discs: Vec<Disc>,
    lanes: Vec<DiscLanes>,
    outer_radius: f64,
}

impl Discs {
    pub fn new(discs: Vec<Disc>) -> Self {
        let outer_radius = discs.iter().map(|disc| disc.centre.norm() + disc.radius).fold(0.0, f64::max);
        Self { lanes: discs.chunks(LANES).map(DiscLanes::new).collect(), discs, outer_radius }
    }

    pub fn inside(shape: &Shape) -> Self {
        Self::new(inscribed_discs(shape, (0.03 * shape.reach()).max(0.02)))
    }

    pub fn all(&self) -> &[Disc] {
        &self.discs
    }

    pub fn outer_radius(&self) -> f64 {
        self.outer_radius
    }

    /// How far they reach to the side.
    pub fn half_width(&self) -> f64 {
        self.discs.iter().map(|disc| disc.centre.y.abs() + disc.radius).fold(0.0, f64::max)
    }

    /// The least distance of a disc from occupied cells; `enough` or more stands for any more.
    #[inline]
    pub fn clearance(&self, world: &World, frame: &Frame, enough: f64) -> f64 {
        if let [disc] = self.discs[..] {
            return world.field.distance(frame.to_world(disc.centre)) - disc.radius;
        }
        let bound = world.field.distance(frame.origin) - self.outer_radius;
        if bound >= enough {
            return bound;
        }
        let distances = self.lanes.iter().flat_map(|lanes| world.field.disc_distances(frame, lanes));
        f64::from(distances.fold(f32::INFINITY, |least, distance| if distance < least { distance } else { least }))
    }

    /// Calls `visit` with each disc that is nearer than `range` to occupied cells, and about how near.
    #[inline]
    pub fn for_each_within(&self, world: &World, frame: &Frame, range: f64, mut visit: impl FnMut(&Disc, f64)) {
        for (lanes, discs) in self.lanes.iter().zip(self.discs.chunks(LANES)) {
            for (disc, distance) in discs.iter().zip(world.field.disc_distances(frame, lanes)) {
                if f64::from(distance) < range {
                    visit(disc, f64::from(distance));
                }
            }
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Body {
    pub shape: Shape,
    pub discs: Discs,
    /// Half the width of the narrowest gap that the robot fits through.
    pub half_width: f64,
    /// The clearance that the guard keeps.
    pub margin: f64,
}

impl Body {
    pub fn new(robot: &Robot) -> Self {
        let shape = robot.shape();
        let half = shape.half_extents();
        let half_width = if robot.max_vel_y > 0.0 { half.min() } else { half.y };
        Self { discs: Discs::inside(&shape), shape, half_width, margin: robot.guard_margin }
    }

    /// The distance from obstacles that a route must keep.
    pub fn passage(&self) -> f64 {
        self.half_width + self.margin
    }

    /// How far the outline may move between two looks at the distance field with nothing slipping through.
    pub fn stride(&self, world: &World) -> f64 {
        self.half_width.min(0.3).max(world.field.resolution()).max(0.04)
    }
}
