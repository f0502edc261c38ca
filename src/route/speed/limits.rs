//! The limits on the speed at one point of a path, each a small function.

use crate::geometry::{Frame, Twist};
use crate::route::Request;
use crate::route::path::Path;

/// The shares of the limits that a path may use up. The rest is for correcting errors.
const TURN_RATE_SHARE: f64 = 0.9;
const CORNERING_SHARE: f64 = 0.7;
const STEERING_SHARE: f64 = 0.6;
/// The share of the bound that the robot may be off because its turn rate cannot change at once.
const LAG_SHARE: f64 = 0.15;
/// Changes of curvature are measured over each of these numbers of points to either side.
const SPANS: [usize; 3] = [1, 4, 12];
/// Through a gap with no room to spare a planner drives the robot's size this many times a second, and the tracking
/// law its precision. Both drive the room that there is this many times more.
const SQUEEZING: [f64; 2] = [1.2, 10.0];
const SPEED_FOR_ROOM: f64 = 8.0;
/// A protective field keeps this many precisions from what is known, and the robot this share of the speed that would
/// select the next one.
const FIELD_SPARE: f64 = 0.5;
const UNDER_THRESHOLD: f64 = 0.99;

/// What holds the speed down.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Limit {
    /// The top speed, or the stop at the end.
    #[default]
    None,
    Bend,
    LateralAcceleration,
    Clearance,
    Unseen,
    Field,
    People,
    Obstacles,
    GivingWay,
    /// The rule from outside that has this index.
    Rule(usize),
}

/// One point of a path.
pub(super) struct Place<'a> {
    pub request: &'a Request<'a>,
    pub path: &'a Path,
    pub index: usize,
    pub frame: Frame,
    pub top_speed: f64,
    /// The distance of the outline from obstacles.
    pub clearance: f64,
    /// The change of heading for each metre, at every point.
    pub turns: &'a [f64],
    /// When the robot gets here.
    pub time: f64,
}

type Function = fn(&Place) -> f64;

/// What follows from the path's shape. A planner that finds a shape of its own need not keep to these.
pub(super) const OF_SHAPE: [(Limit, Function); 3] =
    [(Limit::Bend, bend), (Limit::LateralAcceleration, cornering), (Limit::Clearance, clearance)];
/// What holds for whoever drives.
pub(super) const RULES: [(Limit, Function); 4] =
    [(Limit::Unseen, unseen), (Limit::Field, field), (Limit::People, people), (Limit::Obstacles, obstacles)];

/// The turn rate must reach v·κ, and must follow each change of κ.
fn bend(&Place { request: Request { limits, .. }, path, index, turns, .. }: &Place) -> f64 {
    let (agility, stations) = (limits.acceleration[2].min(limits.deceleration[2]), path.line.stations());
    let by_change = SPANS.into_iter().map(|span| {
        let (from, to) = (index.saturating_sub(span), (index + span).min(turns.len() - 1));
        // A long span counts only where the curvature changes all along it.
        let [before, after] = [from, to].map(|end| (turns[end] - turns[index]).abs());
        let change = if span > 1 { 2.0 * before.min(after) } else { before.max(after) }.max(1e-9);
        // A step of the curvature by c, taken as a ramp over the length L, is missed by c·L² / 24.
        let length = (24.0 * LAG_SHARE * path.bound / change).sqrt().max(stations[to] - stations[from]);
        (agility * length / change).sqrt().min(STEERING_SHARE * limits.kinematics.curvature_rate() * length / change)
    });
    by_change.fold(TURN_RATE_SHARE * limits.top_turn_rate() / turns[index].abs(), f64::min)
}

/// v²·κ stays within the sideways acceleration. A base that slides must also make that by its own wheels.
fn cornering(&Place { request: Request { limits, .. }, path, index, .. }: &Place) -> f64 {
    let sliding = limits.acceleration[..2].iter().chain(&limits.deceleration[..2]).copied().fold(f64::MAX, f64::min);
    let lateral = if path.slides { limits.lateral.min(CORNERING_SHARE * sliding) } else { limits.lateral };
    (lateral / curvature(path, &path.directions, index).abs()).sqrt()
}

pub(super) fn curvature(path: &Path, angles: &[f64], index: usize) -> f64 {
    let (from, to, stations) = (index.saturating_sub(1), (index + 1).min(angles.len() - 1), path.line.stations());
    (angles[to] - angles[from]) / (stations[to] - stations[from]).max(1e-9)
}

/// Errors of steering grow with the speed, so that grows with the room.
fn clearance(&Place { request: Request { body, .. }, path, clearance, .. }: &Place) -> f64 {
    (if path.is_guide { SQUEEZING[0] * body.size } else { SQUEEZING[1] * body.precision })
        + SPEED_FOR_ROOM * (clearance - body.margin).max(0.0)
}

/// The leading edge gets to space that no beam has seen at `max_vel_unseen`. The rim of an obstacle does not count.
fn unseen(&Place { request: Request { params, world, body, .. }, path, index, frame, .. }: &Place) -> f64 {
    let (travel, cell, robot) = (path.travel(index), world.field.resolution(), &params.robot);
    let edge = frame.to_world(travel * (body.shape.extent(travel) + cell));
    match params.inputs.max_vel_unseen {
        _ if !world.is_unseen(edge, travel, 2.0 * cell) => f64::INFINITY,
        0.0 => 0.0,
        creep => creep.max(robot.deadband_xy).max(robot.min_speed_xy),
    }
}

/// The highest speed that selects no protective field of the action `stop` with anything in it.
fn field(
    place @ &Place { request: Request { params, world, body, .. }, frame, time, turns, index, .. }: &Place,
) -> f64 {
    let (travel, spare) = (place.path.travel(index), FIELD_SPARE * body.precision);
    let is_clear = |speed: &f64| {
        let command = Twist::new(travel.x * speed, travel.y * speed, turns[index] * speed);
        params.fields.stopping(command, &body.shape).all(|field| {
            world.clearance(field, &frame, spare).min(world.obstacle_clearance(field, &frame, time, spare)) >= spare
        })
    };
    if params.fields.0.is_empty() || is_clear(&place.top_speed) {
        return f64::INFINITY;
    }
    let speeds =
        params.fields.thresholds().map(|speed| UNDER_THRESHOLD * speed).filter(|&speed| speed < place.top_speed);
    speeds.clone().filter(is_clear).reduce(f64::max).or(speeds.reduce(f64::min)).unwrap_or(f64::INFINITY)
}

/// Within a distance of where somebody will be. What is published as a round thing that stands may be somebody too.
fn people(&Place { request: Request { params, world, body, .. }, frame, time, .. }: &Place) -> f64 {
    let range = params.people.near_people_distance;
    let is_near = world.obstacles().iter().any(|other| {
        (!other.stands() || (other.shape.vertices().len() == 1 && other.shape.radius() > 0.0))
            && other.least_distance(frame.origin, time) < range + body.shape.outer_radius()
            && other.clearance(&body.shape, &frame, time) < range
    });
    if is_near && range > 0.0 { params.people.near_people_speed } else { f64::INFINITY }
}

fn obstacles(&Place { request: Request { params, .. }, clearance, .. }: &Place) -> f64 {
    let following = &params.following;
    if clearance.max(0.0) < following.near_obstacles_distance { following.near_obstacles_speed } else { f64::INFINITY }
}
