//! Looks for sliding, and for the acceleration over the ground at which the tyres let go.
//!
//! Two things show it. In a curve the robot drifts outwards while its acceleration stays on a plateau. On a straight the
//! speed changes at a limit while the steering fails, since sliding wheels have no grip left to turn with.

use serde::Serialize;

use super::axis::{Axis, Estimate};
use super::model::Model;
use super::recording::{Recording, quantile};
use crate::geometry::Twist;

/// Tyres that still grip creep sideways too, but by less than this, m/s.
const DRIFT: f64 = 0.1;
/// And by less than this share of the forward speed, which is about 7°.
const DRIFT_SHARE: f64 = 0.12;
/// Either sign must last for this long in all, s.
const LEAST_EVIDENCE: f64 = 0.29;
/// The acceleration is on a plateau if its quartiles are within this factor.
const PLATEAU: f64 = 1.2;
/// It is not the tyres' limit if the robot elsewhere exceeded it by this factor, for longer than a bump takes.
const EXCEEDED: f64 = 1.25;
/// The steering has failed if it gives less than this share of what it gives elsewhere.
const LOST_STEERING: f64 = 0.35;
/// A smaller turn rate than this tells nothing, rad/s.
const LEAST_TURN: f64 = 0.03;
/// From this share of the limit on, the tyres are taken to be at it.
const AT_LIMIT: f64 = 0.85;
/// After sliding, the wheels take about this long to grip again, s.
const RECOVERY: f64 = 0.3;
/// A curve with less lateral acceleration than this makes no tyre creep, m/s².
const GENTLE: f64 = 0.3;
/// Turning at this rate or more shows how far the odometry's point lies from the axle, rad/s.
const CLEAR_TURN: f64 = 0.3;

#[derive(Clone, Debug, Default, Serialize)]
pub(super) struct Traction {
    /// What the tyres gave while sliding, m/s². Only if the recordings show sliding.
    pub limit: Option<Estimate>,
    pub sliding_s: f64,
    /// The greatest sideways speed that lasted and was not commanded, m/s.
    pub sideways_speed: f64,
    /// For each sample of each recording, whether the tyres were at their limit or had just been.
    #[serde(skip)]
    pub at_limit: Vec<Vec<bool>>,
}

/// How the robot moved over the ground round one sample.
#[derive(Clone, Copy, Default)]
struct Moment {
    duration: f64,
    velocity: Twist,
    /// The size of the acceleration.
    acceleration: f64,
    /// The velocity of a base with the same delay and lag, but with no limits.
    asked: Twist,
}

impl Traction {
    pub fn new(recordings: &[Recording], forwards: &Axis) -> Self {
        let free = Model { acceleration: f64::INFINITY, braking: f64::INFINITY, dead_band: 0.0, ..forwards.model };
        let each: Vec<Vec<Moment>> = recordings.iter().map(|recording| moments(recording, free)).collect();
        let all: Vec<Moment> = each.iter().flatten().copied().filter(|moment| moment.duration > 0.0).collect();
        let lever = lever(&all);
        let drift = |it: &Moment| it.velocity.vy - it.asked.vy - lever * it.velocity.wz;
        let seen = lasting(&all, |it| it.acceleration);
        let drifts_outwards = |it: &&Moment| {
            let outwards = -drift(it) * (it.asked.vx * it.asked.wz).signum();
            outwards > DRIFT.max(DRIFT_SHARE * it.velocity.vx.abs())
        };
        let sliding = [all.iter().filter(drifts_outwards).copied().collect(), without_steering(&all, seen)];
        let found = sliding.iter().filter_map(|moments| Some((plateau(moments, seen)?, duration(moments))));
        let sliding_s = found.clone().fold(0.0, |sum, (_, duration)| sum + duration);
        let limit = found.map(|(limit, _)| limit).min_by(|a, b| a.value.total_cmp(&b.value));
        let threshold = limit.map_or(f64::INFINITY, |limit| AT_LIMIT * limit.value);
        let at_limit = recordings.iter().zip(&each).map(|(recording, moments)| at_limit(recording, moments, threshold));
        Self { limit, sliding_s, sideways_speed: lasting(&all, |it| drift(it).abs()), at_limit: at_limit.collect() }
    }
}

/// One for each sample. Those at the ends, which have no window round them, have no duration.
fn moments(recording: &Recording, free: Model) -> Vec<Moment> {
    let asked: [Vec<f64>; 3] =
        std::array::from_fn(|axis| free.speeds(&recording.commands_on(axis), &recording.speeds_on(axis)).collect());
    let duration = recording.interval();
    let moment = |index: usize| {
        let ([before, after], now) = (recording.window(index)?, &recording.samples[index]);
        let [into, out] =
            [(before, now), (now, after)].map(|(a, b)| (b.pose.position() - a.pose.position()) / (b.time - a.time));
        Some(Moment {
            duration,
            velocity: recording.velocity_by_pose(index)?,
            acceleration: 2.0 * (out - into).norm() / (after.time - before.time),
            asked: Twist::from_axes(|axis| asked[axis][index]),
        })
    };
    (0..recording.samples.len()).map(|index| moment(index).unwrap_or_default()).collect()
}

/// How far ahead of the axle the odometry's point lies. It moves sideways in every turn, and that is no slide.
fn lever(moments: &[Moment]) -> f64 {
    let is_telling =
        |it: &&Moment| it.velocity.wz.abs() > CLEAR_TURN && (it.velocity.vx * it.velocity.wz).abs() < GENTLE;
    quantile(moments.iter().filter(is_telling).map(|it| (it.velocity.vy - it.asked.vy) / it.velocity.wz).collect(), 0.5)
}

/// The moments in which the speed fell behind at about the greatest acceleration `seen`, and a turn was asked for, if
/// that turn then hardly came.
fn without_steering(moments: &[Moment], seen: f64) -> Vec<Moment> {
    let is_saturated = |it: &Moment| (it.asked.vx - it.velocity.vx).abs() > DRIFT && it.acceleration > AT_LIMIT * seen;
    let (saturated, others): (Vec<Moment>, Vec<Moment>) =
        moments.iter().copied().filter(|it| it.asked.wz.abs() > LEAST_TURN).partition(is_saturated);
    let share = |moments: &[Moment]| quantile(moments.iter().map(|it| it.velocity.wz / it.asked.wz).collect(), 0.5);
    let elsewhere = share(&others);
    if elsewhere > LOST_STEERING && share(&saturated) < LOST_STEERING * elsewhere { saturated } else { Vec::new() }
}

/// The acceleration in these moments, if it is much the same in all and the robot never did much more.
fn plateau(moments: &[Moment], seen: f64) -> Option<Estimate> {
    let [low, value, high] =
        [0.25, 0.5, 0.75].map(|share| quantile(moments.iter().map(|it| it.acceleration).collect(), share));
    let is_limit = duration(moments) >= LEAST_EVIDENCE && high < PLATEAU * low && seen < EXCEEDED * value;
    is_limit.then_some(Estimate { value, low, high })
}

fn duration(moments: &[Moment]) -> f64 {
    moments.iter().map(|moment| moment.duration).sum()
}

/// The greatest value that was reached for [`LEAST_EVIDENCE`] in all, or for a hundredth of a long recording.
fn lasting(moments: &[Moment], value: impl Fn(&Moment) -> f64) -> f64 {
    let share = (LEAST_EVIDENCE / duration(moments)).clamp(0.01, 1.0);
    quantile(moments.iter().map(value).collect(), 1.0 - share)
}

fn at_limit(recording: &Recording, moments: &[Moment], threshold: f64) -> Vec<bool> {
    let mut until = f64::NEG_INFINITY;
    let is_at_limit = |(index, moment): (usize, &Moment)| {
        let time = recording.samples[index].time;
        if moment.acceleration > threshold {
            until = time + RECOVERY;
        }
        time <= until
    };
    moments.iter().enumerate().map(is_at_limit).collect()
}
