//! How far to either side of its path the robot may step, so that in a corridor it keeps to the wall and at a door it
//! comes back to the middle.

use crate::geometry::{Point, Polyline, left_of};
use crate::route::Request;
use crate::route::path::{End, Path};

/// A sidestep keeps this many precisions more than the margin from obstacles.
const WALL_ROOM: f64 = 1.5;
/// A sidestep takes this many times the length of the tightest turn into it.
const RAMP_SHARE: f64 = 1.5;

#[derive(Clone, Debug, Default)]
pub(super) struct LateralBounds {
    /// For each point of the path: the room to its right and to its left, and how far to the left of the plan it lies.
    room: [Vec<f64>; 2],
    aside: Vec<f64>,
    /// How steeply the robot can step aside.
    pub slope: f64,
    /// How far its nose is ahead, which must be back in line before a narrow place.
    lead: f64,
}

impl LateralBounds {
    /// Looks as far as `widest`. `unit` is a usual sidestep, which is no steeper than `steepest`.
    pub fn survey(&mut self, request: &Request, path: &Path, plan: &Polyline, unit: f64, widest: f64, steepest: f64) {
        let Request { world, body, limits, velocity, .. } = *request;
        let half_width = if path.slides { body.shape.outer_radius() } else { body.shape.half_extents().y };
        let radius = limits.kinematics.turning_radius().max(velocity.speed() / limits.top_turn_rate());
        let ramp = (RAMP_SHARE * (radius * unit).sqrt()).max(velocity.speed() / limits.acceleration[2].sqrt());
        let (stations, slope) = (path.line.stations(), (unit / ramp).min(steepest));
        // A guide begins at the robot, which may have stepped aside already.
        let aside = |(point, &station): (&Point, &f64)| {
            let (foot, along) = (plan.at(station), plan.at(station + body.size) - plan.at(station - body.size));
            along.try_normalize(1e-9).filter(|_| path.is_guide).map_or(0.0, |along| along.perp(&(point - foot)))
        };
        self.aside.clear();
        self.aside.extend(path.line.points().iter().zip(stations).map(aside));
        (self.slope, self.lead) = (slope, body.size);
        for (bounds, sign) in self.room.iter_mut().zip([-1.0, 1.0]) {
            bounds.clear();
            bounds.extend(stations.iter().map(|&station| {
                let tangent = path.tangent(station).frame();
                let distance = |by: f64| world.field.distance(tangent.origin + left_of(tangent.ahead) * (sign * by));
                let (needed, mut by) =
                    ((half_width + body.margin + WALL_ROOM * body.precision).min(distance(0.0)), 0.0);
                while by < widest && distance(by + body.precision) >= needed {
                    by += (distance(by) - needed).max(body.precision);
                }
                // The robot stops on the path itself.
                let to_stop = if path.end == End::Through { f64::INFINITY } else { (path.until - station).max(0.0) };
                by.min(slope * to_stop)
            }));
            let pairs = (1..stations.len()).map(|i| (i - 1, i));
            for (from, to) in pairs.clone().chain(pairs.rev().map(|(before, after)| (after, before))) {
                bounds[to] = bounds[to].min(bounds[from] + slope * (stations[to] - stations[from]).abs());
            }
        }
    }

    /// How far to the left of the path a robot is at `station` that is to be `sidestep` to the left of the plan.
    #[inline]
    pub fn hold(&self, path: &Path, station: f64, sidestep: f64) -> f64 {
        if sidestep == 0.0 {
            return 0.0;
        }
        let taken = (path.interpolate(&self.aside, station) * sidestep.signum()).clamp(0.0, sidestep.abs());
        let room = |station: f64| path.interpolate(&self.room[usize::from(sidestep > 0.0)], station);
        room(station).min(room(station + self.lead)).min(sidestep.abs() - taken).copysign(sidestep)
    }
}
