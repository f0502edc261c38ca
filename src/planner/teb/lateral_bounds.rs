//! How far to either side of the route a band may go before the floor costs more than on the route itself.
//!
//! Only that excess is avoided. Where the route itself is costly, as in a door, nothing holds the robot back.

use crate::geometry::{Point, left_of};
use crate::route::{Context, KEEP_OFF, NO_WORSE};

/// A bound is looked for in this many steps, each half the route's spacing.
const STEPS: u32 = 16;

/// The edge of a higher cost beside the route.
#[derive(Clone, Copy, Debug)]
pub(super) struct LateralBound {
    pub point: Point,
    /// The unit vector that leads from the route over the edge.
    pub outwards: Point,
    /// How much more the floor costs beyond it.
    pub excess: f64,
}

/// The bounds abreast of `point`, if that is near the route.
pub(super) fn abreast<'a>(context: &Context<'a>, point: Point) -> impl Iterator<Item = LateralBound> + use<'a> {
    let Context { world, body, route, .. } = *context;
    let (line, spacing, step) = (&route.line, context.mode.spacing, context.mode.spacing / 2.0);
    let (station, distance) = line.nearest(point, 0.0, line.length());
    let (foot, along) =
        (line.at(station), (line.at(station + spacing) - line.at(station - spacing)).try_normalize(1e-9));
    // The route's own cost is taken a little ahead and behind too, where it enters a costly place at a slant.
    let own = [-spacing, 0.0, spacing].map(|by| world.soft.at(line.at(station + by))).into_iter().fold(0.0, f64::max);
    let left = along.filter(|_| distance < f64::from(STEPS) * step).map(left_of);
    left.into_iter().flat_map(|left| [left, -left]).filter_map(move |outwards| {
        // Obstacles have a term of their own.
        let open = (1..=STEPS)
            .map(|i| f64::from(i) * step)
            .take_while(|&by| world.field.distance(foot + outwards * by) > step);
        let mut costs = open.map(|by| (by, world.soft.at(foot + outwards * by) - own));
        let (edge, first) = costs.find(|&(_, excess)| excess > NO_WORSE)?;
        let excess = costs.map(|(_, excess)| excess).fold(first, f64::max);
        Some(LateralBound { point: foot + outwards * (edge - step - KEEP_OFF * body.size).max(0.0), outwards, excess })
    })
}
