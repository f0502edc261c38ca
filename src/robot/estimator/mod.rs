//! Finding out how the base obeys, while it drives.
//!
//! Each figure is an interval. It starts wide, narrows as the base is seen to follow commands, drifts either way with
//! the evidence, and is widened at once when the base does what nothing in it would. One flaw easily passes for another,
//! so an end moves only on evidence that holds whatever the other figures are.

mod aims;
mod axis_fit;
mod dead_band;
mod gain;
mod odometry;
mod plausible;
mod response_fit;
mod shown;
#[cfg(test)]
mod tests;
mod traction;

use aims::Aims;
use dead_band::DeadBand;
use gain::Gain;
use odometry::OdometryCheck;
use response_fit::ResponseFit;
use traction::Traction;

use crate::geometry::Twist;
use crate::params::Robot;
use crate::robot::model::Measurement;
use crate::robot::{BaseModel, Estimate, Input, Response};

/// A longer gap between measurements than this, in seconds and a period, tells nothing of what happened in it.
const LONGEST_GAP: f64 = 0.5;
/// A base that loses this much speed at once, in m/s, and this many times what its brakes could take, was stopped by
/// something else: a bumper, an emergency stop, or a simulator that put it elsewhere. That says nothing of the base.
const JOLT: f64 = 0.3;
const JOLT_SHARE: f64 = 3.0;
/// It then counts as held for this long, in seconds, or until it is within this of its command, in m/s.
const HELD: f64 = 2.0;
const FOLLOWS: f64 = 0.2;
/// Odometry that follows the command within this long, in seconds and a period, may only echo it.
const ECHO: f64 = 0.05;
/// A stated delay and lag up to this, in seconds, are the defaults and no measurement of the user's.
const UNSTATED: f64 = 0.05;

#[derive(Debug)]
pub(crate) struct Estimator {
    odometry: OdometryCheck,
    fit: ResponseFit,
    gain: [Gain; 3],
    dead_band: [DeadBand; 3],
    traction: Traction,
    /// For how much longer the base may be held by what stopped it, so that nothing can be learnt from it.
    held: f64,
}

impl Estimator {
    pub fn new(robot: &Robot) -> Self {
        let fit = ResponseFit::new(&Response::stated(robot));
        Self {
            odometry: OdometryCheck::default(),
            fit,
            gain: Default::default(),
            dead_band: Default::default(),
            traction: Traction::default(),
            held: 0.0,
        }
    }

    /// Forgets the last measurements, but nothing that was learnt from them.
    pub fn interrupt(&mut self) {
        self.odometry.interrupt();
    }

    /// Takes in a measurement, and brings `base` up to date.
    pub fn observe(&mut self, input: &Input, robot: &Robot, base: &mut BaseModel) {
        let (stated, doubted) = (Response::stated(robot), self.odometry.doubts_twist());
        let before = self.odometry.measurement;
        let is_next = self.odometry.update(input, LONGEST_GAP + base.limits.period);
        let (measured, mut estimate) = (self.odometry.measurement, Estimate::exactly(stated));
        if robot.estimate_command_delay {
            if self.odometry.doubts_twist() && !doubted {
                // What was learnt lately was learnt from a twist that is wrong.
                self.fit.widen();
            } else if is_next && is_jolt(base, &before, &measured) {
                self.fit.interrupt();
                self.held = HELD;
            } else if is_next && self.held > 0.0 {
                let lead = Twist::from_axes(|i| base.last().axes()[i] - measured.wheels.axes()[i]);
                self.held =
                    if lead.point_speed(1.0) < FOLLOWS { 0.0 } else { self.held - (measured.time - before.time) };
            } else if is_next {
                self.learn(robot, base, &before, &measured);
            }
            estimate = self.fit.estimate(stated);
            doubt_echo(&mut estimate, &stated, base.limits.period, self.odometry.doubts_twist());
            self.traction.narrow(&mut estimate);
            for axis in 0..3 {
                self.gain[axis].narrow(&mut estimate, axis);
                self.dead_band[axis].narrow(&mut estimate, axis);
            }
        }
        base.update(input.time, measured, Estimate { doubts_twist: self.odometry.doubts_twist(), ..estimate });
    }

    /// Takes in the measurement that follows `before`.
    fn learn(&mut self, robot: &Robot, base: &BaseModel, before: &Measurement, measured: &Measurement) {
        let elapsed = measured.time - before.time;
        let aims = [0, 1, 2].map(|axis| Aims::new(base, axis, measured, elapsed));
        self.fit.update(base, before, measured, &aims);
        self.traction.update(&self.odometry, robot, &base.limits, elapsed);
        for (axis, aims) in aims.iter().enumerate() {
            self.gain[axis].update(base, axis, measured, aims.unit, elapsed);
            self.dead_band[axis].update(base, axis, measured.wheels, elapsed);
        }
    }
}

/// Open-loop odometry gives back the command, and shows nothing of the base. While the odometry may be that, the base is
/// no quicker than the user has stated.
fn doubt_echo(estimate: &mut Estimate, stated: &Response, period: f64, doubts_twist: bool) {
    let time = |base: &Response| base.delay + base.lag[0].max(base.lag[2]);
    if time(&estimate.quick) <= ECHO + period && time(stated) > UNSTATED {
        let Estimate { likely, slow, .. } = estimate;
        // The pose of an echo agrees with its twist.
        if time(likely) < time(stated) && !doubts_twist {
            (likely.delay, likely.lag) = (stated.delay, stated.lag);
        }
        (slow.delay, slow.lag) = (slow.delay.max(stated.delay), slow.lag.map(|lag| lag.max(stated.lag[0])));
    }
}

fn is_jolt(base: &BaseModel, before: &Measurement, measured: &Measurement) -> bool {
    let braking = base.limits.deceleration[0] * (measured.time - before.time).max(base.limits.period);
    before.wheels.speed() - measured.wheels.speed() > JOLT + JOLT_SHARE * braking
}
