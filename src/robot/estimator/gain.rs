//! The share of a steady command that the base settles at, along one axis.

use std::array::from_fn;

use crate::geometry::Interval;
use crate::robot::model::Measurement;
use crate::robot::{BaseModel, Estimate};

/// The gain starts at 1, with the weight of this many seconds at top speed, and is a mean over this many.
const GAIN_PRIOR: f64 = 0.02;
const GAIN_MEMORY: f64 = 2.0;
/// What it starts at is in doubt by this much.
const GAIN_DOUBT: f64 = 0.1;
const GAINS: [f64; 2] = [0.5, 1.5];
/// It is measured while delay, lag and limits leave the velocity in doubt by less than this share of itself.
const STEADY: f64 = 0.05;
/// A base that drifts in turns also turns less than it is told, which looks like a lag. Turns are seldom steady, so its
/// command and its turn rate are compared after smoothing with this time constant, in seconds.
const SMOOTHING: f64 = 2.0;
/// Noise leaves the mean in doubt by this share of its deviation.
const NOISE_DOUBT: f64 = 0.5;

#[derive(Debug, Default)]
pub(super) struct Gain {
    /// The sums of command², of command times velocity, and of command times the doubt in that, in steady motion.
    sums: [f64; 3],
    /// The velocity of every plausible base, if its gain were 1.
    unit: Interval,
    /// The command as it should have taken effect by now, the same smoothed, and the smoothed velocity.
    smoothed: [f64; 3],
}

impl Gain {
    /// `aims` are what a base with a gain of 1 may have aimed for since the last measurement.
    pub fn update(&mut self, base: &BaseModel, axis: usize, measured: &Measurement, aims: Interval, elapsed: f64) {
        let (Estimate { likely, noise, .. }, top) = (&base.estimate, base.limits.high[axis].max(1e-9));
        let (command, velocity) = (base.last().axes()[axis] / top, measured.wheels.axes()[axis] / top);
        if axis == 2 && likely.sideslip > 0.0 {
            let share = |time: f64| elapsed / (elapsed + time);
            let [due, told, turned] = &mut self.smoothed;
            *due += (command - *due) * share(likely.delay + likely.lag[axis]);
            *told += (*due - *told) * share(SMOOTHING);
            *turned += (velocity - *turned) * share(SMOOTHING);
            return self.add([self.smoothed[1], self.smoothed[2], 0.0], elapsed);
        }
        self.unit = base.estimate.follow(axis, self.unit, aims, elapsed);
        let (expected, spread) = (self.unit.middle() / top, self.unit.radius() / top);
        let weight = 1.0 - spread / (STEADY * expected.abs());
        if (GAINS[0]..GAINS[1]).contains(&(velocity / expected)) && weight > 0.0 {
            let doubt = spread + NOISE_DOUBT * noise[axis] / top;
            self.add([expected, velocity, doubt.copysign(expected)], weight * elapsed);
        }
    }

    fn add(&mut self, terms @ [command, ..]: [f64; 3], elapsed: f64) {
        let keep = 1.0 - command * command * elapsed / GAIN_MEMORY;
        self.sums = from_fn(|i| keep * self.sums[i] + command * terms[i] * elapsed);
    }

    pub fn narrow(&self, Estimate { likely, slow, quick, .. }: &mut Estimate, axis: usize) {
        let [weight, settled, doubt] = self.sums;
        let gain = ((settled + GAIN_PRIOR) / (weight + GAIN_PRIOR)).clamp(GAINS[0], GAINS[1]);
        let doubt = (doubt + GAIN_DOUBT * GAIN_PRIOR) / (weight + GAIN_PRIOR);
        [likely.gain[axis], slow.gain[axis], quick.gain[axis]] = [gain, gain + doubt, gain - doubt];
    }
}
