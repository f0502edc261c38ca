//! The delay, lags, limits and gains: which bases of the grid are still plausible, and which is the likeliest.
//!
//! Errors are compared in units of the noise, which is taken from what the best base leaves unexplained. So a base that
//! the model describes badly, or noisy odometry, keeps the interval wide by itself.

use std::array::from_fn;

use super::axis_fit::{AxisFit, DELAYS, LAGS, Lanes, Piece, SHARES, STATED, least_of};
use crate::robot::model::Measurement;
use crate::robot::{BaseModel, Estimate, Response};

/// The interval starts with delays and lags up to these, in seconds, or this much over the stated ones.
const USUAL_DELAY: f32 = 0.5;
const USUAL_LAG: f32 = 0.62;
const OVER_STATED: f32 = 0.25;
/// A base is plausible while its error exceeds the best by no more than this many times the noise's variance, and
/// this share of the best error. One outside the usual range must fit by the third better than all inside it.
const PLAUSIBLE: f32 = 12.0;
const PLAUSIBLE_SHARE: f32 = 0.3;
const UNUSUAL: f32 = 40.0;
/// What it takes to change the likeliest base for another, in the same units.
const INERTIA: f32 = 1.0;
/// Odometry is never taken to be better than this share of the top speed, or than this in m/s and rad/s.
const NOISE_SHARE: f64 = 0.005;
const LEAST_NOISE: f64 = 0.003;
/// The base surprises when it is off by this many deviations, and by what this many seconds of acceleration give.
const SURPRISE: f32 = 5.0;
const SURPRISE_TIME: f32 = 0.08;
/// The variance that is expected grows by at most this share of itself each second.
const VARIANCE_GROWTH: f32 = 1.0;
/// It takes this many measurements to expect anything.
const LEAST_COUNT: f32 = 10.0;
/// A base whose best error is over this share of its squared velocity does not obey, and nothing is learnt from it.
const DISOBEYS: f32 = 0.15;
/// An axis is watched for this long after its command and its velocity last differed, in seconds.
const ATTENTION: f64 = 1.0;
/// Half the step between two lags of the grid. The interval reaches that much further, and the presumed braking stays
/// that far under the likeliest.
const HALF_STEP: f64 = 1.14;
/// Half the step between two delays of the grid, in seconds, which also holds the jitter of a delay.
const HALF_DELAY: f64 = 0.0125;
/// Until it has been seen to brake, a base is taken to brake at least this share as hard as it speeds up.
const BRAKING_PRIOR: f64 = 0.45;
/// The gain starts at 1, with the weight of this many seconds at top speed, and is a mean over this many.
const GAIN_PRIOR: f64 = 0.02;
const GAIN_MEMORY: f64 = 2.0;
/// What it starts at is in doubt by this much.
const GAIN_DOUBT: f64 = 0.1;
const GAINS: [f64; 2] = [0.5, 1.5];
/// It is measured while the command changes by less than this share of itself in the time that the base takes to follow.
const STEADY: f64 = 0.05;
/// A base that drifts in turns also turns less than it is told, which looks like a lag. Turns are seldom steady, so its
/// command and its turn rate are compared after smoothing with this time constant, in seconds.
const SMOOTHING: f64 = 2.0;

#[derive(Debug)]
struct Axis {
    fit: AxisFit,
    is_slowing: bool,
    attention: f64,
    /// The least noise, and the variance that is left unexplained.
    floor: f32,
    variance: f32,
    /// That variance as it was before the last few measurements, which a surprise is measured by.
    expected: f32,
    /// The sums of command², and of command times velocity, in steady motion.
    gain: [f64; 2],
    /// The command as it should have taken effect by now, the same smoothed, and the smoothed velocity.
    smoothed: [f64; 3],
    /// The likeliest lag, and shares for speeding up and slowing down.
    lag: usize,
    shares: [usize; 2],
}

#[derive(Debug)]
pub(super) struct ResponseFit {
    axes: Vec<Axis>,
    /// The likeliest delay.
    delay: usize,
    surprises: u32,
    /// The last result, with the stated base that it is for, if nothing has been measured since.
    known: Option<(Response, Estimate)>,
}

fn limits_of(stated: &Response, axis: usize) -> [f32; 2] {
    [stated.acceleration[axis] as f32, stated.deceleration[axis] as f32]
}

/// The index of the least of `count` costs.
fn cheapest(count: usize, cost: impl Fn(usize) -> f32) -> usize {
    (0..count).map(|i| (i, cost(i))).fold((0, f32::INFINITY), |best, next| if next.1 < best.1 { next } else { best }).0
}

fn nearest(grid: &[f32], value: f64) -> usize {
    cheapest(grid.len(), |i| (grid[i] - value as f32).abs())
}

impl Axis {
    fn gain(&self) -> f64 {
        ((self.gain[1] + GAIN_PRIOR) / (self.gain[0] + GAIN_PRIOR)).clamp(GAINS[0], GAINS[1])
    }

    fn update_gain(&mut self, base: &BaseModel, axis: usize, measured: &Measurement, elapsed: f64) {
        let (Estimate { slow, likely, .. }, top) = (&base.estimate, base.limits.high[axis]);
        let (command, velocity) = (base.last().axes()[axis] / top, measured.wheels.axes()[axis] / top);
        if axis == 2 && likely.sideslip > 0.0 {
            let share = |time: f64| elapsed / (elapsed + time);
            let [due, told, turned] = &mut self.smoothed;
            *due += (command - *due) * share(likely.delay + likely.lag[axis]);
            *told += (*due - *told) * share(SMOOTHING);
            *turned += (velocity - *turned) * share(SMOOTHING);
            return self.add_to_gain(self.smoothed[1], self.smoothed[2], elapsed);
        }
        // A weak base is still catching up long after the command has settled.
        let catching_up = (command - velocity).abs() * top / slow.acceleration[axis].min(slow.deceleration[axis]);
        let mut lately = base
            .history
            .between(measured.time - slow.delay - 3.0 * slow.lag[axis] - 3.0 * catching_up - elapsed, measured.time);
        let is_obeyed = (GAINS[0]..GAINS[1]).contains(&(velocity / command));
        if is_obeyed && lately.all(|(earlier, _)| (earlier.axes()[axis] / top - command).abs() < STEADY * command.abs())
        {
            self.add_to_gain(command, velocity, elapsed);
        }
    }

    fn add_to_gain(&mut self, command: f64, velocity: f64, elapsed: f64) {
        let keep = 1.0 - command * command * elapsed / GAIN_MEMORY;
        self.gain = from_fn(|i| keep * self.gain[i] + command * [command, velocity][i] * elapsed);
    }

    /// The error of each lag and delay over that of the best, in units of what is plausible; zero if it disobeys.
    fn excess(&mut self, usual_lag: f32) -> [Lanes; LAGS.len()] {
        let [up, down] = &self.fit.least;
        let errors: [Lanes; LAGS.len()] = from_fn(|lag| from_fn(|i| up[lag][i] + down[lag][i]));
        let best = least_of(&errors).into_iter().fold(f32::INFINITY, f32::min);
        // A few measurements are always fitted well by some base, so they count for less.
        self.variance = best / (self.fit.count() - 3.0).max(1.0) + self.floor.powi(2);
        let obeys = self.fit.count() > 0.0
            && (self.fit.count() < LEAST_COUNT
                || best <= DISOBEYS * self.fit.signal() + 4.0 * self.fit.count() * self.floor.powi(2));
        let scale = if obeys { 1.0 / self.tolerance() } else { 0.0 };
        from_fn(|lag| {
            let unusual = if LAGS[lag] > usual_lag { UNUSUAL / PLAUSIBLE } else { 0.0 };
            from_fn(|i| (errors[lag][i] - best) * scale + unusual)
        })
    }

    fn tolerance(&self) -> f32 {
        self.variance * (PLAUSIBLE + PLAUSIBLE_SHARE * self.fit.count())
    }

    /// The least, the likeliest and the greatest plausible share of a limit, for the likeliest lag and this `delay`.
    fn shares(&mut self, phase: usize, delay: usize) -> [f64; 3] {
        let errors = self.fit.errors[phase][self.lag].each_ref().map(|lanes| lanes[delay] / self.tolerance());
        // With no evidence against it, the stated limit is the likeliest.
        let likely = cheapest(SHARES.len(), |i| errors[i] + if i == STATED { 0.0 } else { 1.0 });
        let plausible = || (0..SHARES.len()).filter(|&i| errors[i] <= errors[likely] + 1.0);
        self.shares[phase] = likely;
        let (low, high) = (plausible().fold(STATED, usize::min), plausible().fold(likely, usize::max));
        // The true limit may lie between two shares, so the interval reaches half way to the one that is ruled out.
        let least = low.checked_sub(1).map_or(SHARES[0], |below| (SHARES[below] * SHARES[low]).sqrt());
        let greatest = SHARES.get(high + 1).map_or(SHARES[high], |above| (above * SHARES[high]).sqrt());
        [least, SHARES[likely], greatest].map(f64::from)
    }
}

impl ResponseFit {
    pub fn new(stated: &Response) -> Self {
        let axis = |axis| Axis {
            fit: AxisFit::new(limits_of(stated, axis)),
            is_slowing: false,
            attention: 0.0,
            floor: LEAST_NOISE as f32,
            variance: 0.0,
            expected: 0.0,
            gain: [0.0; 2],
            smoothed: [0.0; 3],
            lag: nearest(&LAGS, stated.lag[axis]),
            shares: [STATED; 2],
        };
        Self { axes: (0..3).map(axis).collect(), delay: nearest(&DELAYS, stated.delay), surprises: 0, known: None }
    }

    /// Makes every base plausible again. The likeliest stays so until another fits better.
    pub fn widen(&mut self) {
        for axis in &mut self.axes {
            (axis.fit, axis.attention) = (AxisFit::new(axis.fit.limits), 0.0);
        }
        (self.known, self.surprises) = (None, self.surprises.saturating_add(1));
    }

    /// Takes in the measurement that follows `before`.
    pub fn update(&mut self, base: &BaseModel, before: &Measurement, measured: &Measurement) {
        let (likely, elapsed, mut is_surprised) = (&base.estimate.likely, measured.time - before.time, false);
        let sent_by = measured.time - f64::from(DELAYS[self.delay]) - elapsed / 2.0;
        let (_, due) = base.history.latest_first().find(|&(sent, _)| sent <= sent_by).unwrap_or_default();
        for (i, axis) in self.axes.iter_mut().enumerate().filter(|(i, _)| base.limits.high[*i] > 0.0) {
            axis.floor = (NOISE_SHARE * base.limits.high[i]).max(LEAST_NOISE) as f32;
            axis.update_gain(base, i, measured, elapsed);
            let (was, is) = (before.wheels.axes()[i], measured.wheels.axes()[i]);
            let ahead = likely.settled(i, base.last()) - was;
            let noise = 3.0 * f64::from(axis.variance.sqrt().max(axis.floor));
            let differs = ahead.abs().max((is - was).abs()) > noise;
            // What a base does at rest, or before a slower command reaches it, shows nothing of its brakes.
            let brakes = was.abs() > noise && (likely.settled(i, due) - was) * was < 0.0;
            let is_slowing = if differs { brakes } else { axis.is_slowing };
            if std::mem::replace(&mut axis.is_slowing, is_slowing) != is_slowing || (differs && axis.attention <= 0.0) {
                axis.fit.restart(was as f32);
            }
            axis.attention = if differs { ATTENTION } else { axis.attention - elapsed };
            if axis.attention <= 0.0 {
                continue;
            }
            let steps = (elapsed / base.limits.period - 0.05).ceil().max(1.0);
            for step in 0..steps as u32 {
                axis.fit.obey(&pieces(base, i, before.time + elapsed * f64::from(step) / steps, elapsed / steps));
            }
            let phase = usize::from(is_slowing);
            let error = axis.fit.velocity(axis.lag, axis.shares[phase], self.delay) - is as f32;
            let allowed = SURPRISE * axis.expected.sqrt() + SURPRISE_TIME * axis.fit.limits[phase];
            is_surprised |= axis.fit.count() > LEAST_COUNT && error.abs() > allowed;
            axis.expected = axis.variance.min(if axis.fit.count() > 2.0 * LEAST_COUNT {
                axis.expected * (1.0 + VARIANCE_GROWTH * elapsed as f32)
            } else {
                f32::INFINITY
            });
            axis.fit.score(phase, is as f32, elapsed as f32);
            self.known = None;
        }
        if is_surprised {
            self.widen();
        }
    }

    /// Puts what is known in place of the stated figures of `estimate`.
    pub fn narrow(&mut self, estimate: &mut Estimate) {
        let stated = estimate.likely;
        if self.known.is_none_or(|(known_for, _)| known_for != stated) {
            self.known = Some((stated, self.interval(&stated)));
        }
        *estimate = self.known.map_or(*estimate, |(_, known)| known);
        for (i, axis) in self.axes.iter().enumerate() {
            let doubt = GAIN_DOUBT * GAIN_PRIOR / (axis.gain[0] + GAIN_PRIOR);
            [estimate.likely.gain[i], estimate.slow.gain[i], estimate.quick.gain[i]] =
                [0.0, doubt, -doubt].map(|off| axis.gain() + off);
        }
    }

    fn interval(&mut self, stated: &Response) -> Estimate {
        let mut estimate = Estimate { surprises: self.surprises, ..Estimate::exactly(*stated) };
        let excess: [_; 3] = from_fn(|i| {
            if self.axes[i].fit.limits != limits_of(stated, i) {
                self.axes[i].fit.restate(limits_of(stated, i));
            }
            self.axes[i].excess(USUAL_LAG.max(stated.lag[i] as f32 + OVER_STATED))
        });
        // The axes share one delay. Each has its own lag.
        let by_axis = excess.each_ref().map(|excess| least_of(excess));
        let usual = USUAL_DELAY.max(stated.delay as f32 + OVER_STATED);
        let by_delay: Lanes = from_fn(|d| {
            by_axis.iter().map(|axis| axis[d]).sum::<f32>() + if DELAYS[d] > usual { UNUSUAL / PLAUSIBLE } else { 0.0 }
        });
        let most = by_delay.into_iter().fold(f32::INFINITY, f32::min) + 1.0;
        let inertia = |grid: &[f32], i: usize, last: usize| (grid[i] - grid[last]).abs().sqrt() * INERTIA / PLAUSIBLE;
        self.delay = cheapest(DELAYS.len(), |d| by_delay[d] + inertia(&DELAYS, d, self.delay));

        let lags = |axis: usize, d: usize| {
            let (excess, most) = (&excess[axis], most - by_delay[d] + by_axis[axis][d]);
            (0..LAGS.len()).filter(move |&lag| excess[lag][d] <= most).map(|lag| LAGS[lag])
        };
        let (longest, shortest) =
            (|axis, d| lags(axis, d).next_back().unwrap_or(0.0), |axis, d| lags(axis, d).next().unwrap_or(0.0));
        // More delay fits the same motion as more lag does, so the ends are the plausible bases that are the latest and
        // the soonest in all.
        let if_plausible = |d: usize, cost: &dyn Fn() -> f32| if by_delay[d] <= most { cost() } else { f32::INFINITY };
        let slow = cheapest(DELAYS.len(), |d| if_plausible(d, &|| -2.0 * DELAYS[d] - longest(0, d) - longest(2, d)));
        let quick = cheapest(DELAYS.len(), |d| if_plausible(d, &|| 2.0 * DELAYS[d] + shortest(0, d) + shortest(2, d)));
        let (late, soon) = (f64::from(DELAYS[slow]) + HALF_DELAY, (f64::from(DELAYS[quick]) - HALF_DELAY).max(0.0));
        // The quick end trades delay for lag until it is no later than the slow one.
        let traded = (soon - late).max(0.0);
        [estimate.slow.delay, estimate.likely.delay, estimate.quick.delay] =
            [late, DELAYS[self.delay].into(), soon - traded];
        for (i, axis) in self.axes.iter_mut().enumerate() {
            axis.lag = cheapest(LAGS.len(), |lag| excess[i][lag][self.delay] + inertia(&LAGS, lag, axis.lag));
            estimate.likely.lag[i] = LAGS[axis.lag].into();
            estimate.slow.lag[i] = f64::from(longest(i, slow)) * HALF_STEP;
            estimate.quick.lag[i] = (f64::from(shortest(i, quick)) / HALF_STEP + traded).min(estimate.slow.lag[i]);
            let [up, mut down] = [0, 1].map(|phase| axis.shares(phase, self.delay));
            let presumed = BRAKING_PRIOR * (up[0] * stated.acceleration[i] / stated.deceleration[i]).min(1.0);
            down[0] = down[0].max(presumed.min(if down[1] < 1.0 { down[1] / HALF_STEP } else { 1.0 }));
            for (j, base) in [&mut estimate.slow, &mut estimate.likely, &mut estimate.quick].into_iter().enumerate() {
                base.acceleration[i] = up[j] * stated.acceleration[i];
                base.deceleration[i] = down[j] * stated.deceleration[i];
            }
        }
        estimate
    }
}

/// What a base of each delay obeys along `axis`, for the `duration` from `start`. That holds at most two commands.
fn pieces(base: &BaseModel, axis: usize, start: f64, duration: f64) -> [Piece; 2] {
    let [mut first, mut second] = [([0.0; 32], [0.0; 32]); 2];
    let (mut earlier, mut later) = (base.history.latest_first().peekable(), None);
    let mut held = earlier.next().unwrap_or_default();
    for (i, delay) in DELAYS.into_iter().enumerate() {
        let from = start - f64::from(delay);
        while let Some(command) = earlier.next_if(|_| held.0 > from + 1e-6) {
            later = Some(std::mem::replace(&mut held, command));
        }
        let (ends, next) = later.unwrap_or((f64::INFINITY, held.1));
        let lasts = (ends - from).clamp(0.0, duration);
        (first.0[i], first.1[i]) = (base.estimate.likely.settled(axis, held.1) as f32, lasts as f32);
        (second.0[i], second.1[i]) = (base.estimate.likely.settled(axis, next) as f32, (duration - lasts) as f32);
    }
    [first, second]
}
