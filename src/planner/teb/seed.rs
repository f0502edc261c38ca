//! A band's first shape in a cycle: made from a line, or carried over from the cycle before.

use super::band::{Band, between};
use super::problem::Problem;
use crate::geometry::{Polyline, Pose, wrap};
use crate::robot::stopping_speed;
use crate::route::Context;

/// A band whose start is further than this from the robot, or its end twice as far from the route, is stale.
/// This and the lengths below are in sizes.
const STALE: f64 = 1.0;
/// A line's direction is taken over this length before and after a point, which is past the steps of a grid.
const SPAN: f64 = 0.5;
/// A band's first turn is at least this wide: for a base that can go sideways, and for one that cannot.
const FIRST_RADIUS: [f64; 2] = [1.2, 0.025];
/// A robot above its top speed is taken to keep this share of its speed from one point to the next.
const SLOWING: f64 = 0.8;
/// A turn while the robot sets off takes this share of the time of one from rest to rest.
const FLYING_TURN: f64 = 0.7;
/// When the robot is looked for on the old band, a radian counts as this length.
const TURN_WORTH: f64 = 0.75;
/// A band may end this far beyond the route's end before it is cut.
const OVERHANG: f64 = 0.125;
/// It is lengthened in pieces of this length, at no less than this share of the top speed.
const PIECE: f64 = 0.75;
const LEAST_PACE: f64 = 0.3;

/// Makes `band` drive `line` about as fast as the limits allow.
pub(super) fn from_line(problem: &Problem, line: &Polyline, band: &mut Band, fine: &mut Band) {
    let Context { limits, route, pose, velocity, .. } = *problem.context;
    let run_out = (route.end_speed.powi(2) / (2.0 * limits.deceleration[0])).min(1e6);
    let mut speed = (velocity.vx * route.gear()).max(0.0);
    let (size, span) = (problem.context.body.size, SPAN * problem.context.body.size);
    fine.start(pose);
    for (&point, &station) in line.points().iter().zip(line.stations()).skip(1) {
        let last = fine.end();
        let heading = line.heading(station - span, station + span).map_or(last.yaw, |heading| route.yaw_for(heading));
        let distance = (point - last.position()).norm();
        let mut turn = wrap(heading - last.yaw);
        // A moving robot cannot take up the line's heading at once, and one that can go sideways need not.
        if limits.kinematics.is_holonomic() || limits.kinematics.is_steered() || speed > 0.0 {
            let radius = limits
                .kinematics
                .turning_radius()
                .max(speed / limits.top_turn_rate())
                .max(FIRST_RADIUS[usize::from(!limits.kinematics.is_holonomic())] * size);
            turn = turn.clamp(-distance / radius, distance / radius);
        }
        let next = (speed * speed + 2.0 * limits.acceleration[0] * distance)
            .sqrt()
            .min(limits.top_speed(route.path.reverse).max(speed * SLOWING));
        let next = next.min(stopping_speed(line.length() - station + run_out, limits.deceleration[0], 0.0));
        let driving = 2.0 * distance
            / (speed + next)
                .max((limits.acceleration[0] * distance).sqrt().min(limits.top_speed(route.path.reverse)))
                .max(1e-3);
        let turning =
            if speed > 0.0 { turn.abs() / limits.top_turn_rate() } else { FLYING_TURN * limits.turn_time(turn) };
        fine.push(driving.max(turning), Pose::at(point, last.yaw + turn));
        speed = next;
    }
    if fine.steps.is_empty() {
        fine.push(problem.params.dt_ref, pose);
    }
    band.resample(fine, 0.0, Band::steps_for(problem.params, fine.duration(), 0));
}

/// Moves `band` on by what the robot drove in `elapsed`, and its end to the route's. False if it no longer fits.
pub(super) fn carry_over(problem: &Problem, elapsed: f64, band: &mut Band, spare: &mut Band) -> bool {
    let (pose, size) = (problem.context.pose, problem.context.body.size);
    let count = band.steps.len();
    if !follow_end(problem, band) {
        return false;
    }
    let most = (2.0 * elapsed).min(band.duration() / 2.0);
    let times = (0..=8).map(|i| most * f64::from(i) / 8.0);
    let misses =
        band.at(times.clone()).map(|at| at.distance(&pose) + TURN_WORTH * size * wrap(at.yaw - pose.yaw).abs());
    let Some((miss, from)) = misses.zip(times).min_by(|a, b| a.0.total_cmp(&b.0)) else { return false };
    spare.resample(band, from, Band::steps_for(problem.params, band.duration() - from, count));
    std::mem::swap(band, spare);
    let turns = band.poses[0].yaw - wrap(band.poses[0].yaw - pose.yaw) - pose.yaw;
    band.poses.iter_mut().for_each(|pose| pose.yaw -= turns);
    band.poses[0] = pose;
    miss < STALE * size
}

/// Lengthens `band` along the route, or cuts it, until it ends abreast of the route's end.
fn follow_end(problem: &Problem, band: &mut Band) -> bool {
    let (Context { limits, route, .. }, anchor) = (*problem.context, &problem.anchor);
    let beyond = |pose: &Pose| (pose.position() - anchor.point).dot(&anchor.direction);
    let (length, size) = (route.line.length(), problem.context.body.size);
    let piece = PIECE * size;
    let (mut station, _) = route.line.nearest(band.end().position(), 0.0, length);
    if station >= length - 1e-6 {
        while band.steps.len() > 1 && beyond(&band.poses[band.steps.len() - 1]) > 0.0 {
            band.poses.pop();
            band.steps.pop();
        }
        let last = band.steps.len() - 1;
        let (before, after) = (beyond(&band.poses[last]), beyond(&band.end()));
        if before < 0.0 && after > OVERHANG * size {
            let fraction = before / (before - after);
            band.poses[last + 1] = between(&band.poses[last], &band.end(), fraction);
            band.steps[last] *= fraction;
        }
    }
    let offset = band.end().position() - route.line.at(station);
    let speed = band.velocity(band.steps.len() - 1).speed().max(LEAST_PACE * limits.top_speed(route.path.reverse));
    while station < length - 1e-3 {
        let (last, step) = (band.end(), (length - station).min(piece));
        station += step;
        let heading = route
            .line
            .heading(station - piece, station + problem.context.mode.spacing)
            .map_or(last.yaw, |heading| route.yaw_for(heading));
        // A short piece carries on as the band was going; only a long one takes up the route's heading.
        let turn = if limits.kinematics.is_holonomic() { 0.0 } else { wrap(heading - last.yaw) * step / piece };
        let point = if step < piece && !limits.kinematics.is_holonomic() {
            Pose { yaw: last.yaw + turn / 2.0, ..last }.frame().to_world([step * route.gear(), 0.0].into())
        } else {
            route.line.at(station) + offset
        };
        band.push(step / speed, Pose::at(point, last.yaw + turn));
    }
    offset.norm() < 2.0 * STALE * size
}
