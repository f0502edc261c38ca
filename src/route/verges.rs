//! How far to either side of the route the robot may go before the floor costs more than on the route itself.
//!
//! Only that excess is avoided. Where the route itself is costly, as in a door, nothing holds the robot back.

use super::{Route, Scale};
use crate::geometry::{Point, left_of};
use crate::world::World;

/// A cost that is higher by no more than this share of the highest is no worse.
pub(super) const NO_WORSE: f64 = 0.15;
/// The robot's centre keeps this far from a higher cost where it can, in metres.
pub(super) const KEEP_OFF: f64 = 0.08;
/// A verge is looked for in this many steps of this length, in metres.
const STEPS: u32 = 16;
const STEP: f64 = 0.05;

/// The edge of a higher cost beside the route.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Verge {
    pub point: Point,
    /// The unit vector that leads from the route over the edge.
    pub outwards: Point,
    /// How much more the floor costs beyond it.
    pub excess: f64,
}

impl Route {
    /// The verges abreast of `point`, if that is near the route.
    pub fn verges<'a>(&self, world: &'a World, point: Point) -> impl Iterator<Item = Verge> + 'a {
        let (line, scale) = (&self.line, self.scale);
        let (station, distance) = line.nearest(point, 0.0, line.length());
        let (foot, spacing) = (line.at(station), scale.spacing());
        let along = (line.at(station + spacing) - line.at(station - spacing)).try_normalize(1e-9);
        let left = along.filter(|_| distance < f64::from(STEPS) * STEP * scale.size).map(left_of);
        // The route's own cost is taken a little ahead and behind too, where it enters a costly place at a slant.
        let own =
            [-spacing, 0.0, spacing].map(|by| world.soft.at(line.at(station + by))).into_iter().fold(0.0, f64::max);
        left.into_iter().flat_map(|left| [left, -left]).filter_map(move |side| verge(world, scale, foot, side, own))
    }
}

fn verge(world: &World, scale: Scale, foot: Point, outwards: Point, own: f64) -> Option<Verge> {
    let step = STEP * scale.size;
    let places = (1..=STEPS).map(|i| f64::from(i) * step);
    // Obstacles have a term of their own.
    let open = places.take_while(|&by| world.field.distance(foot + outwards * by) > step);
    let mut costs = open.map(|by| (by, world.soft.at(foot + outwards * by) - own));
    let (edge, first) = costs.find(|&(_, excess)| excess > NO_WORSE)?;
    let excess = costs.map(|(_, excess)| excess).fold(first, f64::max);
    Some(Verge { point: foot + outwards * (edge - step - KEEP_OFF * scale.size).max(0.0), outwards, excess })
}
