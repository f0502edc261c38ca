//! The delay, lags and limits: which bases of the grid are still plausible, and which is the likeliest.
//!
//! Errors are compared in units of the noise, which is taken from what the best base leaves unexplained. So a base that
//! the model describes badly, or noisy odometry, keeps the interval wide by itself.

use std::array::from_fn;
use std::slice::from_ref;

use super::aims::Aims;
use super::axis_fit::{AxisFit, CORRECTION, DELAYS, LAGS, Piece, SHARES, STATED, best, least_of};
use super::plausible::{PLAUSIBLE, PLAUSIBLE_SHARE, excess, plausible_delays};
use super::shown::Shown;
use crate::geometry::Interval;
use crate::robot::model::Measurement;
use crate::robot::{BaseModel, Estimate, Response};

/// What it takes to change the likeliest base for another, in units of the noise's variance.
const INERTIA: f32 = 1.0;
/// Odometry is never taken to be better than this share of the top speed, or than this in m/s and rad/s.
const NOISE_SHARE: f64 = 0.005;
const LEAST_NOISE: f64 = 0.003;
/// The base surprises when it is off by this many deviations, and by what this many seconds of acceleration give.
const SURPRISE: f32 = 5.0;
const SURPRISE_TIME: f32 = 0.08;
/// The variance that is expected grows by at most this share of itself each second.
const VARIANCE_GROWTH: f32 = 1.0;
/// Some base fits any this many measurements, be they of a twist that has just died.
const FITTED: f32 = 3.0;
/// It takes this many measurements to expect anything.
const LEAST_COUNT: f32 = 10.0;
/// A base whose best error is over this share of its squared velocity does not obey, and nothing is learnt from it.
const DISOBEYS: f32 = 0.15;
/// An axis is watched for this long after its command and its velocity last differed, in seconds.
const ATTENTION: f64 = 1.0;
/// Half the step between two delays of the grid, in seconds, which also holds the jitter of a delay.
const HALF_DELAY: f64 = 0.0125;
/// Until it has shown more, a base is taken to have this share of each stated limit.
const PRESUMED: f64 = 0.45;
/// The guard relies on no more than this share of the likeliest limit, or of the stated one.
const RELIED_ON: f64 = 0.95;

#[derive(Debug)]
struct Axis {
    fit: AxisFit,
    shown: Shown,
    is_slowing: bool,
    attention: f64,
    /// The least noise, and the variance that is left unexplained.
    floor: f32,
    variance: f32,
    /// That variance as it was before the last few measurements, which a surprise is measured by.
    expected: f32,
    /// Half the mean square of the change between two measurements. Like the variance, it is no less than the noise's.
    roughness: f64,
    /// By how much the base may have aimed higher than those of the grid, if its gain is lower and if it is higher.
    slack: [Interval; 2],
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
    /// The least, the likeliest and the greatest limit on speeding up or on slowing down.
    fn limit(&self, phase: usize) -> [f64; 3] {
        let (stated, likely) = (f64::from(self.fit.limits[phase]), f64::from(SHARES[self.shares[phase]]));
        // A base that is too heavy to speed up is no better at slowing down.
        let presumed = PRESUMED.min(RELIED_ON * f64::from(SHARES[self.shares[0]]));
        let least = (self.shown.rates[phase] / stated).max(presumed).min(RELIED_ON * likely.min(1.0));
        [least, likely, SHARES[SHARES.len() - 1].into()].map(|share| share * stated)
    }

    /// Takes the noise from what the best base leaves. Returns what turns an error into units of what is plausible, which
    /// is zero if the base disobeys, or if the measurements are too few to tell.
    fn weigh(&mut self, limits: [f32; 2]) -> f32 {
        if self.fit.limits != limits {
            self.fit.restate(limits);
        }
        let (best, count) = (best(from_ref(&self.fit.errors), 0.0), self.fit.count());
        self.variance = best / (count - FITTED).max(1.0) + self.floor.powi(2);
        let obeys = count < LEAST_COUNT || best <= DISOBEYS * self.fit.signal() + 4.0 * count * self.floor.powi(2);
        if obeys && count > FITTED { 1.0 / (self.variance * (PLAUSIBLE + PLAUSIBLE_SHARE * count)) } else { 0.0 }
    }
}

impl ResponseFit {
    pub fn new(stated: &Response) -> Self {
        let axis = |axis| Axis {
            fit: AxisFit::new(limits_of(stated, axis)),
            shown: Shown::default(),
            is_slowing: false,
            attention: 0.0,
            floor: LEAST_NOISE as f32,
            variance: 0.0,
            expected: 0.0,
            roughness: 0.0,
            slack: [Interval::ZERO; 2],
            lag: nearest(&LAGS, stated.lag[axis]),
            shares: [STATED; 2],
        };
        Self { axes: (0..3).map(axis).collect(), delay: nearest(&DELAYS, stated.delay), surprises: 0, known: None }
    }

    /// Makes every base plausible again. The likeliest stays so until another fits better.
    pub fn widen(&mut self) {
        for axis in &mut self.axes {
            (axis.fit, axis.shown, axis.attention) = (AxisFit::new(axis.fit.limits), Shown::default(), 0.0);
        }
        (self.known, self.surprises) = (None, self.surprises.saturating_add(1));
    }

    /// Keeps what is known, and starts every base afresh from the velocity that is next measured.
    pub fn interrupt(&mut self) {
        for axis in &mut self.axes {
            axis.attention = 0.0;
            axis.shown.interrupt();
        }
    }

    /// Takes in the measurement that follows `before`.
    pub fn update(&mut self, base: &BaseModel, before: &Measurement, measured: &Measurement, aims: &[Aims; 3]) {
        let (likely, elapsed, mut is_surprised) = (&base.estimate.likely, measured.time - before.time, false);
        let sent_by = measured.time - f64::from(DELAYS[self.delay]) - elapsed / 2.0;
        let (_, due) = base.history.latest_first().find(|&(sent, _)| sent <= sent_by).unwrap_or_default();
        for (i, axis) in self.axes.iter_mut().enumerate().filter(|(i, _)| base.limits.high[*i] > 0.0) {
            axis.floor = (NOISE_SHARE * base.limits.high[i]).max(LEAST_NOISE) as f32;
            let (was, is) = (before.wheels.axes()[i], measured.wheels.axes()[i]);
            let ahead = likely.settled(i, base.last()) - was;
            let noise = 3.0 * f64::from(axis.variance.sqrt().max(axis.floor));
            let differs = ahead.abs().max((is - was).abs()) > noise;
            // What a base does at rest, or before a slower command reaches it, shows nothing of its brakes.
            let brakes = was.abs() > noise && (likely.settled(i, due) - was) * was < 0.0;
            let is_slowing = if differs { brakes } else { axis.is_slowing };
            if std::mem::replace(&mut axis.is_slowing, is_slowing) != is_slowing || (differs && axis.attention <= 0.0) {
                axis.fit.restart(was as f32);
                axis.slack = [Interval::ZERO; 2];
            }
            axis.attention = if differs { ATTENTION } else { axis.attention - elapsed };
            if axis.attention <= 0.0 {
                axis.shown.interrupt();
                continue;
            }
            // The slack fades as the bases are drawn back.
            axis.slack = from_fn(|j| (axis.slack[j] * (1.0 - elapsed / f64::from(CORRECTION))).hull(aims[i].slack[j]));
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
            axis.fit.score(phase, is as f32, axis.slack, elapsed as f32);
            axis.roughness += ((is - was).powi(2) / 2.0 - axis.roughness) / f64::from(axis.fit.count()).max(1.0);
            let noise = if axis.fit.count() > LEAST_COUNT { base.estimate.noise[i] } else { f64::INFINITY };
            axis.shown.update(measured.time, is, noise);
            self.known = None;
        }
        if is_surprised {
            self.widen();
        }
    }

    /// What is known of the `stated` base.
    pub fn estimate(&mut self, stated: Response) -> Estimate {
        if self.known.is_none_or(|(known_for, _)| known_for != stated) {
            self.known = Some((stated, self.interval(&stated)));
        }
        self.known.map_or(Estimate::exactly(stated), |(_, known)| known)
    }

    fn interval(&mut self, stated: &Response) -> Estimate {
        let mut estimate = Estimate { surprises: self.surprises, ..Estimate::exactly(*stated) };
        let Estimate { slow, likely, quick, noise, .. } = &mut estimate;
        let weights = from_fn(|i| self.axes[i].weigh(limits_of(stated, i)));
        // With no evidence against it, the stated limit is the likeliest.
        let whole = excess(from_fn(|i| from_ref(&self.axes[i].fit.errors)), weights, 1.0, stated);
        let unexplained = excess(from_fn(|i| &self.axes[i].fit.unexplained[..]), weights, 0.0, stated);
        let inertia = |grid: &[f32], i: usize, last: usize| (grid[i] - grid[last]).abs().sqrt() * INERTIA / PLAUSIBLE;
        let by_delay = least_of(&whole[0]);
        self.delay = cheapest(DELAYS.len(), |d| by_delay[d] + inertia(&DELAYS, d, self.delay));
        likely.delay = DELAYS[self.delay].into();
        let delays = plausible_delays(&least_of(&unexplained[0])).unwrap_or(Interval::at(likely.delay));
        let delays = delays.hull(Interval::at(likely.delay));
        (quick.delay, slow.delay) = ((delays.low - HALF_DELAY).max(0.0), delays.high + HALF_DELAY);
        for (i, axis) in self.axes.iter_mut().enumerate() {
            noise[i] = f64::from(axis.variance - axis.floor.powi(2)).min(axis.roughness).max(0.0).sqrt();
            axis.lag = cheapest(LAGS.len(), |lag| whole[i][lag][self.delay] + inertia(&LAGS, lag, axis.lag));
            likely.lag[i] = LAGS[axis.lag].into();
            // More delay fits the same motion as more lag does. So the ends are as late and as soon in all as any
            // plausible base, and what their delay does not give of that is lag.
            let in_all = LAGS.iter().zip(&unexplained[i]);
            let in_all = in_all.filter_map(|(&lag, excess)| Some(plausible_delays(excess)? + Interval::at(lag.into())));
            let in_all = in_all.fold(Interval::at(likely.delay + likely.lag[i]), Interval::hull);
            quick.lag[i] = (in_all.low - delays.low).clamp(0.0, likely.lag[i]);
            slow.lag[i] = (in_all.high - delays.high).max(likely.lag[i]);
            axis.shares = axis.fit.errors.sums.each_ref().map(|errors| {
                cheapest(SHARES.len(), |j| errors[axis.lag][j][self.delay] * weights[i] + f32::from(j != STATED))
            });
            [slow.acceleration[i], likely.acceleration[i], quick.acceleration[i]] = axis.limit(0);
            [slow.deceleration[i], likely.deceleration[i], quick.deceleration[i]] = axis.limit(1);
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
