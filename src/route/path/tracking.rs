//! The one tracking law: ω = v·κ + k·e, with the speed lowered while the error of heading e is large.
//!
//! The heading to have leads onto the curve at the angle atan(offset / join). The same law follows the plan and a
//! manoeuvre, docks, turns on the spot, and rolls a path out to see where the robot would go.

use super::Path;
use crate::geometry::{Point, Pose, Twist, wrap};
use crate::robot::{Limits, Motion};

/// The most turn rate for each radian of error, in 1/s. More would follow the noise of the heading. A slow control
/// loop takes out no more than this share of the error in one period.
const HEADING_GAIN: f64 = 3.0;
const MOST_IN_A_PERIOD: f64 = 0.9;
/// Under a jerk limit, the time of easing counts this many times towards that period, or the robot weaves.
const EASING_PERIODS: f64 = 4.0;
/// A car takes out an error of heading this many times as fast as one of position, which damps it well.
const STEERING_GAIN: f64 = 4.0;
/// With more than this left to turn, in radians, the robot turns on the spot: on an exact curve, and along a guide.
const TURN_FIRST: [f64; 2] = [0.6, 1.6];
/// The share of the bound that the robot may drift by while it takes out an error of heading. Along a guide it may
/// drive this many sizes meanwhile.
const DRIFT_SHARE: f64 = 0.3;
const LOOSE_REACH: f64 = 2.0;
/// The steepest slope at which it closes on an exact curve, and on a guide.
const STEEPEST: [f64; 2] = [1.0, 3.0];
/// A robot beside the curve closes on it over this share of its size, or what it drives in this many seconds, or in
/// this many periods.
const JOIN_LENGTH: f64 = 0.8;
const JOIN_TIME: f64 = 0.8;
const JOIN_PERIODS: f64 = 4.0;
/// A base that slides need not turn to close, and does it within this many times the bound.
const SLIDING_JOIN: f64 = 2.0;

/// What the robot is to follow at this moment.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reference {
    /// The unit vector to travel along, in the robot's frame, and how fast.
    travel: Point,
    speed: f64,
    /// The turn to the heading to have, and how that heading changes for each metre.
    error: f64,
    curvature: f64,
    /// How far it faces away from both that heading and the curve's own.
    astray: f64,
    /// How far it may drift and drive while it turns, the angle from which it does not drive, and the length over which
    /// it joins.
    drift: f64,
    reach: f64,
    turn_first: f64,
    join: f64,
}

impl Reference {
    /// A turn on the spot by `error`.
    pub fn turn(error: f64) -> Self {
        let (drift, turn_first) = (f64::INFINITY, TURN_FIRST[0]);
        Self {
            travel: Point::x(),
            speed: 0.0,
            error,
            curvature: 0.0,
            astray: error.abs(),
            drift,
            reach: drift,
            turn_first,
            join: f64::INFINITY,
        }
    }

    /// The straight way to `place`, in the robot's frame, with the front first if `gear` is 1 and the back if it is -1.
    pub fn towards(place: Point, gear: f64, speed: f64) -> Self {
        let (error, curvature) =
            ((gear * place.y).atan2(gear * place.x), gear * place.y / place.norm_squared().max(1e-12));
        Self { travel: Point::x() * gear, speed, curvature, ..Self::turn(error) }
    }

    /// The same for a holonomic base, which turns by `error` on the way.
    pub fn sliding(place: Point, error: f64, speed: f64) -> Self {
        Self {
            travel: place.try_normalize(1e-9).unwrap_or_default(),
            speed,
            turn_first: f64::INFINITY,
            ..Self::turn(error)
        }
    }

    /// The velocity to aim for, after the command `last`.
    #[inline]
    pub fn velocity(&self, limits: &Limits, last: Twist) -> Twist {
        let (error, is_steered) = (self.error, limits.kinematics.is_steered());
        let mut speed = self.speed.min(limits.top_turn_rate() / self.curvature.abs());
        if !is_steered {
            let reach = (2.0 * self.drift / self.astray).min(self.reach);
            speed = speed.min(reach / limits.turn_time(self.astray))
                * (1.0 - (self.astray / self.turn_first).powi(2)).max(0.0);
        }
        let linear = self.travel * if speed > 0.0 { speed.max(limits.deadband[0].next_up()) } else { 0.0 };
        let linear = limits.fit(Twist::new(linear.x, linear.y, 0.0));
        let next =
            limits.ramp(0, self.travel.dot(&Point::new(last.vx, last.vy)), linear.speed(), limits.period).max(0.0);
        let gain = HEADING_GAIN.min(MOST_IN_A_PERIOD / (limits.period + EASING_PERIODS * limits.easing(2)));
        let gain = if is_steered { gain.min(STEERING_GAIN * next / self.join) } else { gain };
        let wz = next * self.curvature + limits.closing(2, error).abs().min(gain * error.abs()).copysign(error);
        // A car's turn rate means a steering angle only together with the speed that it will really have.
        if is_steered { Twist::new(self.travel.x * next, 0.0, wz) } else { Twist { wz, ..linear } }
    }
}

/// A robot on its way along a path.
#[derive(Clone, Copy)]
pub(crate) struct Follower<'a> {
    pub path: &'a Path,
    pub limits: &'a Limits,
    size: f64,
    /// Whether it follows as loosely as a planner does.
    is_loose: bool,
    pub motion: Motion,
    pub station: f64,
    /// How far it is to the left of the path, and the path's direction there.
    pub offset: f64,
    direction: f64,
}

impl<'a> Follower<'a> {
    pub fn new(path: &'a Path, limits: &'a Limits, size: f64, motion: Motion, is_loose: bool) -> Self {
        let tangent = path.tangent(path.here);
        let offset = tangent.frame().to_local(motion.pose.position()).y;
        Self { path, limits, size, is_loose, motion, station: path.here, offset, direction: tangent.yaw }
    }

    /// The velocity with which to drive at `speed`, and as far to the left of the path as `aside` says for a station.
    #[inline]
    pub fn velocity(&self, speed: f64, aside: impl Fn(f64) -> f64) -> Twist {
        let Self { path, limits, station, motion: Motion { pose, velocity, .. }, .. } = *self;
        // A base that is slow to change its turn rate would weave if it closed as quickly as others.
        let (now, radius) = (velocity.speed(), limits.kinematics.turning_radius());
        let time = JOIN_TIME.max(limits.acceleration[2].sqrt().recip()).max(JOIN_PERIODS * limits.period);
        let least_join = (JOIN_LENGTH * self.size).min(if path.slides { SLIDING_JOIN * path.bound } else { f64::MAX });
        let join = least_join.max(now * time).max(radius);
        // It aims at where it is to be when it has joined. Any nearer, it would never get all the way aside of a guide,
        // which leads from the robot back to the plan.
        let offset = self.offset - aside(station + join);
        // A car closes no more steeply than it can make up for, with the steering that the path leaves it.
        let spare = if radius > 0.0 {
            radius.recip() - offset.signum() * path.rate(&path.directions, station, station + 2.0 * join)
        } else {
            f64::MAX
        };
        let approach = (offset.abs() / join)
            .min(STEEPEST[usize::from(path.is_guide)])
            .atan()
            .min((offset.abs() * spare.max(0.0)).sqrt())
            .copysign(offset);
        // The turn rate ramps through a change of curvature, so it takes the mean over the time that a ramp needs.
        let steering = if radius > 0.0 { (radius * limits.kinematics.curvature_rate()).recip() } else { 0.0 };
        let ramp = (limits.top_turn_rate() / limits.acceleration[2] / 2.0).max(steering);
        let least = if path.is_guide { radius } else { 0.0 }.max(self.size / 50.0);
        let (middle, half) = (
            station + now * (limits.period / 2.0 + limits.easing(2)),
            (now * ramp.max(limits.period)).max(least) / 2.0,
        );
        let (yaw, loose) = (path.interpolate(&path.yaws, station), usize::from(self.is_loose));
        let reference = Reference {
            travel: Point::x() * if path.reverse { -1.0 } else { 1.0 },
            speed,
            error: wrap(yaw - approach - pose.yaw),
            curvature: path.rate(&path.yaws, middle - half, middle + half),
            astray: (wrap(pose.yaw - yaw + approach / 2.0).abs() - approach.abs() / 2.0).max(0.0),
            drift: if self.is_loose { f64::INFINITY } else { DRIFT_SHARE * path.bound.max(offset.abs()) },
            reach: if self.is_loose { LOOSE_REACH * self.size } else { f64::INFINITY },
            turn_first: TURN_FIRST[loose],
            join,
        };
        if !path.slides {
            return reference.velocity(limits, velocity);
        }
        let travel = Pose::new(0.0, 0.0, self.direction - approach - pose.yaw).frame().ahead;
        let error = wrap(yaw - pose.yaw);
        Reference { travel, error, astray: error.abs(), drift: f64::INFINITY, ..reference }.velocity(limits, velocity)
    }

    /// Drives on for one period towards `target`.
    #[inline]
    pub fn step(&mut self, target: Twist) {
        let (limits, before, target) = (self.limits, self.motion.velocity, self.limits.clamp(target));
        let after = Twist::from_axes(|i| limits.ramp(i, before.axes()[i], target.axes()[i], limits.period / 2.0));
        self.motion.velocity = limits.kinematics.constrain(after);
        self.motion.coast(limits.period);
        self.motion.velocity =
            Twist::from_axes(|i| limits.ramp(i, after.axes()[i], target.axes()[i], limits.period / 2.0));
        let (position, step) = (self.motion.pose.position(), after.speed() * limits.period);
        let tangent = self.path.tangent(self.station + step);
        let local = tangent.frame().to_local(position);
        self.station += (step + local.x).clamp(0.0, 2.0 * step);
        (self.offset, self.direction) = (local.y, self.path.interpolate(&self.path.directions, self.station));
    }
}
