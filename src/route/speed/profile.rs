//! The one speed profile v(s).
//!
//! Each limit lowers it at the points where it holds. A forward pass gives the time at which each point is reached, and
//! a backward pass lowers each speed to one from which the robot can brake for all that follow. So the robot is at a
//! limit when it gets there. Each speed remembers the limit that it comes from, which gives the reason.

use super::limits::{Limit, OF_SHAPE, Place, RULES, curvature};
use crate::geometry::{Point, Pose};
use crate::robot::Limits;
use crate::route::Request;
use crate::route::path::Path;

/// The share of the braking that the profile may use up. The rest is for a base that lags.
const BRAKING_SHARE: f64 = 0.85;

/// A speed, with the limit that it comes from and where that holds.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Bound {
    pub speed: f64,
    pub limit: Limit,
    #[cfg_attr(not(feature = "tools"), allow(dead_code, reason = "only the report shows it"))]
    pub place: Point,
}

impl Bound {
    fn lower(&mut self, other: Self) {
        if other.speed < self.speed {
            *self = other;
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Profile {
    /// For each point of the path: by the rules alone, and by its shape as well.
    bounds: Vec<[Bound; 2]>,
    turns: Vec<f64>,
}

impl Profile {
    pub fn new() -> Self {
        Self { bounds: Vec::with_capacity(Path::USUAL_POINTS), turns: Vec::with_capacity(Path::USUAL_POINTS) }
    }

    pub fn lay(&mut self, request: &Request, path: &Path) {
        let Request { params, world, body, limits, .. } = *request;
        let (points, stations, to_plan) = (path.line.points(), path.line.stations(), request.origin.inverse());
        self.turns.clear();
        self.turns.extend((0..points.len()).map(|index| curvature(path, &path.yaws, index)));
        self.bounds.clear();
        let in_gear = if path.reverse { -limits.low[0] } else { limits.high[0] }.min(limits.speed);
        let (mut speed, mut time, mut before) = (request.velocity.speed(), request.time, path.here);
        for (index, (&point, &station)) in points.iter().zip(stations).enumerate() {
            let (pose, step) = (Pose::at(point, path.yaws[index]), (station - before).max(0.0));
            let (frame, reached) = (pose.frame(), (speed * speed + 2.0 * limits.acceleration[0] * step).sqrt());
            let clearance = body.discs.clearance(world, &frame, body.size + params.following.near_obstacles_distance);
            (time, before) = (time + 2.0 * step / (speed + reached).max(1e-9), station.max(before));
            let top_speed = if path.slides { limits.top_speed_along(path.travel(index)) } else { in_gear };
            let place = Place { request, path, index, frame, top_speed, clearance, turns: &self.turns, time };
            let bound = |limit: Limit, speed: f64| Bound { speed, limit, place: point };

            let mut allowed = bound(Limit::None, top_speed);
            RULES.iter().for_each(|(limit, function)| allowed.lower(bound(*limit, function(&place))));
            for (number, rule) in request.rules.iter().enumerate() {
                allowed.lower(bound(Limit::Rule(number), rule.1(to_plan.compose(&pose)).max(0.0)));
            }
            let mut drivable = allowed;
            OF_SHAPE.iter().for_each(|(limit, function)| drivable.lower(bound(*limit, function(&place))));
            // A rule may begin anywhere after the point before.
            self.bounds.last_mut().into_iter().flatten().for_each(|before| before.lower(allowed));
            self.bounds.push([allowed, drivable]);
            speed = if step > 0.0 { reached.min(drivable.speed) } else { speed };
        }
        for index in (1..points.len()).filter(|&index| stations[index - 1] < path.until).rev() {
            let gain = 2.0 * BRAKING_SHARE * braking(limits, path) * (stations[index] - stations[index - 1]);
            let later = self.bounds[index].map(|bound| Bound { speed: (bound.speed.powi(2) + gain).sqrt(), ..bound });
            self.bounds[index - 1].iter_mut().zip(later).for_each(|(bound, later)| bound.lower(later));
        }
    }

    /// Lowers all of it, for a limit that is the same along the whole path.
    pub fn cap(&mut self, speed: f64, limit: Limit, place: Point) {
        self.bounds.iter_mut().flatten().for_each(|bound| bound.lower(Bound { speed, limit, place }));
    }

    /// What the rules allow at `station`, whatever the shape of the way.
    #[inline]
    pub fn allowed(&self, path: &Path, station: f64) -> Bound {
        self.at(path, station, 0)
    }

    /// The speed for a command at `station`, for a robot that follows the path at `speed` and stops where it must.
    #[inline]
    pub fn drivable(&self, path: &Path, limits: &Limits, station: f64, speed: f64) -> Bound {
        let mut bound = self.at(path, station, 1);
        bound.lower(self.at(path, station + limits.reaction_distance(speed), 1));
        bound.lower(Bound { speed: Self::stopping(path, limits, station), limit: Limit::None, ..bound });
        bound
    }

    /// The speed at `station` from which the robot stops where it must.
    #[inline]
    pub fn stopping(path: &Path, limits: &Limits, station: f64) -> f64 {
        let left = (path.until + path.beyond - station).clamp(0.0, 1e6);
        limits.closing(0, left * braking(limits, path) / limits.deceleration[0])
    }

    #[inline]
    fn at(&self, path: &Path, station: f64, which: usize) -> Bound {
        let (before, after, fraction) = path.between(station);
        let [before, after] = [before, after].map(|index| self.bounds[index][which]);
        let speed = (before.speed.powi(2) * (1.0 - fraction) + after.speed.powi(2) * fraction).sqrt();
        Bound { speed, ..if before.speed < after.speed { before } else { after } }
    }
}

fn braking(limits: &Limits, path: &Path) -> f64 {
    if path.slides { limits.deceleration[0].min(limits.deceleration[1]) } else { limits.deceleration[0] }
}
