//! The plan as a curve to be driven exactly: the heading and the highest speed at each point, and how far it is free.

use super::Request;
use super::curve::{Curve, Stretch};
use crate::geometry::{Point, Polyline, Pose, Twist, left_of, wrap};

/// The shares of the limits that the speed profile may use up. The rest is for correcting errors.
const TURN_RATE_SHARE: f64 = 0.9;
const BRAKING_SHARE: f64 = 0.9;
const CORNERING_SHARE: f64 = 0.7;
/// The share of the bound that the robot may be off because its turn rate cannot change at once.
const LAG_SHARE: f64 = 0.15;
/// Changes of curvature are measured over each of these numbers of points to either side.
const SPANS: [usize; 3] = [1, 4, 12];
/// A robot beside the curve closes on it over this distance, in metres, or what it drives in this many seconds.
const JOIN_LENGTH: f64 = 0.35;
const JOIN_TIME: f64 = 0.8;
/// The outline moves at least this far between two looks at the obstacles, in metres.
const SWEEP_STEP: f64 = 0.03;
/// The speed through a gap with no room to spare, in m/s, and what each metre of room adds to it.
pub(crate) const SQUEEZING_SPEED: f64 = 0.5;
pub(crate) const SPEED_FOR_ROOM: f64 = 8.0;
/// More room than this, in metres, is not measured.
const AMPLE: f64 = 0.2;
/// A car is taken to manage a bend of this share of its least radius, as smoothing leaves one that is at the limit.
const TIGHTEST: f64 = 0.85;
/// A slow control loop closes on the curve over at least this many periods, or it would overshoot.
const JOIN_PERIODS: f64 = 4.0;

/// Where the robot is on the track, and what that asks of it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Guidance {
    /// The direction of travel that leads onto the curve, and the heading to have.
    pub course: f64,
    pub yaw: f64,
    /// How far the robot may be from the curve.
    pub leeway: f64,
    pub join_length: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct Track {
    curve: Curve,
    /// The robot's heading at each point, not wrapped, its change for each metre, and the highest speed.
    yaws: Vec<f64>,
    turns: Vec<f64>,
    speeds: Vec<f64>,
    /// How far the robot is to the left of the curve.
    offset: f64,
    join_length: f64,
    bound: f64,
    holds_headings: bool,
    /// The poses that the robot will pass through, as far as they are free.
    pub poses: Vec<Pose>,
    /// How far the robot may drive before it must be at rest.
    pub length: f64,
}

/// What ends the free part of a track, and how far ahead.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Limit {
    End,
    /// The costmap's edge, or the end of what was smoothed.
    Sight(f64),
    Obstacle(f64),
}

impl Track {
    pub(super) fn new() -> Self {
        let curve = Curve::new();
        let [yaws, turns, speeds] = [curve.directions.capacity(); 3].map(Vec::with_capacity);
        let poses = Vec::with_capacity(curve.directions.capacity());
        let (offset, join_length, bound, length) = (0.0, JOIN_LENGTH, 0.0, 0.0);
        Self { curve, yaws, turns, speeds, offset, join_length, bound, holds_headings: false, poses, length }
    }

    /// Makes it follow `stretch`. `yaw` gives the heading for a station of that and the direction of travel there.
    pub(super) fn lay(&mut self, request: &Request, stretch: &Stretch, yaw: impl Fn(f64, f64) -> f64) {
        let Request { limits, scale, manner, pose, velocity, .. } = *request;
        self.curve.smooth(request, stretch);
        let curve = &self.curve;
        self.yaws.clear();
        for (i, &direction) in curve.directions.iter().enumerate() {
            let yaw = yaw(curve.source(i), direction);
            self.yaws.push(self.yaws.last().map_or(yaw, |before| before + wrap(yaw - before)));
        }
        let ahead = unit(curve.interpolate(&curve.directions, curve.here));
        self.offset = left_of(ahead).dot(&(pose.position() - curve.line.at(curve.here)));
        // A base that is slow to change its turn rate would weave if it closed as quickly as others.
        let time = JOIN_TIME.max(limits.acceleration[2].sqrt().recip()).max(JOIN_PERIODS * limits.period);
        self.join_length = (JOIN_LENGTH * scale.size)
            .max(velocity.speed() * time)
            .max(self.offset.abs())
            .max(limits.kinematics.turning_radius());
        (self.bound, self.holds_headings) = (manner.bound, manner.holds_headings);
        self.limit_speeds(request);
    }

    /// The speed at each point that the bend there allows.
    fn limit_speeds(&mut self, request: &Request) {
        let (limits, curve) = (request.limits, &self.curve);
        let (stations, last) = (curve.line.stations(), self.yaws.len() - 1);
        let round = |i: usize, span: usize| (i.saturating_sub(span), (i + span).min(last));
        let rate = |angles: &[f64], i: usize| {
            let (from, to) = round(i, 1);
            (angles[to] - angles[from]) / (stations[to] - stations[from]).max(1e-9)
        };
        self.turns.clear();
        self.turns.extend((0..=last).map(|i| rate(&self.yaws, i)));
        let agility = limits.acceleration[2].min(limits.deceleration[2]);
        let sliding =
            limits.acceleration[..2].iter().chain(&limits.deceleration[..2]).copied().fold(f64::MAX, f64::min);
        let lateral = if self.holds_headings { limits.lateral.min(CORNERING_SHARE * sliding) } else { limits.lateral };
        self.speeds.clear();
        for i in 0..=last {
            let heading = unit(curve.directions[i] - self.yaws[i]) * f64::from(u16::MAX);
            let mut speed =
                limits.fit(Twist::new(heading.x, if self.holds_headings { heading.y } else { 0.0 }, 0.0)).speed();
            speed = speed.min(TURN_RATE_SHARE * limits.top_turn_rate() / self.turns[i].abs());
            speed = speed.min((lateral / rate(&curve.directions, i).abs()).sqrt());
            for (from, to) in SPANS.map(|span| round(i, span)) {
                // A step of the curvature by c, taken with a ramp of the turn rate, is missed by v⁴c³ / 24α².
                // A long span counts only where the curvature changes all along it.
                let [before, after] = [from, to].map(|end| (self.turns[end] - self.turns[i]).abs());
                let change = if to - from > 2 { 2.0 * before.min(after) } else { before.max(after) }.max(1e-9);
                let as_step = (24.0 * LAG_SHARE * self.bound * agility.powi(2) / change.powi(3)).sqrt();
                speed = speed.min(as_step.max(agility * (stations[to] - stations[from]) / change).sqrt());
                let steered =
                    limits.kinematics.curvature_rate() * (stations[to] - stations[from]).max(self.join_length) / change;
                speed = speed.min(steered);
            }
            self.speeds.push(speed);
        }
    }

    /// How far the robot is from the curve, and how far it must turn to follow it.
    pub(super) fn error(&self, pose: &Pose) -> (f64, f64) {
        let distance = (pose.position() - self.curve.line.at(self.curve.here)).norm();
        (distance, wrap(self.curve.interpolate(&self.yaws, self.curve.here) - pose.yaw).abs())
    }

    /// Whether the base can drive the next `length` of it.
    pub(super) fn is_drivable(&self, request: &Request, length: f64) -> bool {
        let line = &self.curve.line;
        (line.index_at(self.curve.here)..=line.index_at(self.curve.here + length)).all(|i| {
            self.speeds[i] > 0.0 && TIGHTEST * request.limits.kinematics.turning_radius() * self.turns[i].abs() <= 1.0
        })
    }

    pub(super) fn end_yaw(&self) -> f64 {
        self.yaws.last().copied().unwrap_or_default()
    }

    /// The length of the curve beyond the robot.
    pub(super) fn remaining(&self) -> f64 {
        self.curve.line.length() - self.curve.here
    }

    /// Moves the footprint along the curve until it has less than `slack` beyond the guard's margin. It starts from
    /// the robot if it `joins`, and else on the curve.
    pub(super) fn sweep(&mut self, request: &Request, slack: f64, joins: bool) -> Limit {
        let Request { world, body, scale, pose, .. } = *request;
        let (enough, least_step) = (body.margin + AMPLE * scale.size, SWEEP_STEP * scale.grain);
        let clearance = |pose: &Pose| world.clearance(&body.shape, &pose.frame(), enough);
        let (here, offset) = (self.curve.here, if joins { self.offset } else { 0.0 });
        let mut last = if joins { pose } else { self.pose_at(here, offset) };
        let now = clearance(&pose);
        let needed = (body.margin + slack).min(now.max(body.margin) - 1e-3);
        let mut known = if joins { now - needed } else { 0.0 };
        self.poses.clear();
        let mut free = 0.0;
        for i in self.curve.line.index_at(here)..self.yaws.len() {
            let station = self.curve.line.stations()[i].max(here);
            let next = self.pose_at(station, offset);
            let turn = wrap(next.yaw - last.yaw);
            let moved = last.distance(&next) + turn.abs() * body.shape.reach();
            let count = (moved / least_step).ceil().clamp(1.0, f64::from(u8::MAX));
            for part in (1..=count as u32).map(|part| f64::from(part) / count) {
                known -= moved / count;
                if known < 0.0 {
                    let between = Pose::at(last.position().lerp(&next.position(), part), last.yaw + turn * part);
                    known = clearance(&between) - needed;
                    if known < 0.0 {
                        return Limit::Obstacle(free);
                    } else if known + needed < enough {
                        self.speeds[i] = self.speeds[i].min(SQUEEZING_SPEED * scale.size + SPEED_FOR_ROOM * known);
                    }
                }
            }
            let is_near_edge = world.field.depth(next.position()) < body.shape.outer_radius() + body.margin;
            if is_near_edge && world.depth(&body.shape, &next.frame()) < body.margin {
                return Limit::Sight(free);
            }
            self.poses.push(next);
            (last, free) = (next, station - here);
        }
        if self.curve.is_complete { Limit::End } else { Limit::Sight(free) }
    }

    /// Where a robot that is now `offset` to the left of the curve will be at `station`.
    fn pose_at(&self, station: f64, offset: f64) -> Pose {
        let curve = &self.curve;
        let offset = offset * ((curve.here - station) / self.join_length).exp();
        let aside = left_of(unit(curve.interpolate(&curve.directions, station))) * offset;
        let steer = if self.holds_headings { 0.0 } else { (offset / self.join_length).atan() };
        Pose::at(curve.line.at(station) + aside, wrap(curve.interpolate(&self.yaws, station) - steer))
    }

    /// Makes `line` the way from `start` along the next `length` of it, and returns the heading at its end.
    pub(super) fn draw(&self, start: Point, length: f64, spacing: f64, line: &mut Polyline) -> f64 {
        let count = (length / spacing).ceil().max(1.0) as u32;
        let at = |i: u32| self.pose_at(self.curve.here + length * f64::from(i) / f64::from(count), self.offset);
        line.assign([start].into_iter().chain((1..count).map(|i| at(i).position())));
        line.push(self.curve.line.at(self.curve.here + length));
        at(count).yaw
    }

    pub fn guidance(&self) -> Guidance {
        let (curve, join_length) = (&self.curve, self.join_length);
        let course = curve.interpolate(&curve.directions, curve.here) - (self.offset / join_length).atan();
        let leeway = self.bound.max(self.offset.abs());
        Guidance { course, yaw: self.pose_at(curve.here, self.offset).yaw, leeway, join_length }
    }

    /// The highest speed `ahead` of the robot from which `deceleration` still slows it for every bend.
    pub fn speed(&self, ahead: f64, deceleration: f64) -> f64 {
        let (line, here) = (&self.curve.line, self.curve.here);
        let first = line.index_at(here) + 1;
        let before = |(speed, station): (&f64, &f64)| {
            speed * speed + 2.0 * BRAKING_SHARE * deceleration * (station - here - ahead).max(0.0)
        };
        let now = self.curve.interpolate(&self.speeds, here);
        self.speeds.iter().zip(line.stations()).skip(first).map(before).fold(now * now, f64::min).sqrt()
    }

    /// The mean change of heading for each metre, over `span` round the point that lies `ahead` of the robot.
    pub fn turn(&self, ahead: f64, span: f64) -> f64 {
        let (middle, half) = (self.curve.here + ahead, span.max(self.curve.step / 4.0) / 2.0);
        self.curve.rate(&self.yaws, middle - half, middle + half)
    }
}

fn unit(angle: f64) -> Point {
    Point::new(angle.cos(), angle.sin())
}
