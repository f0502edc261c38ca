//! How well each of a grid of bases would have foretold the velocity along one axis.
//!
//! Every combination of a delay, a lag and a limit obeys the real commands, and is drawn gently towards the measured
//! velocity. Its squared errors are summed, apart for speeding up and for slowing down, so that the two limits are
//! found apart. All bases share one gain and one dead band, which may be wrong, so further sums count only the part
//! of each error that this cannot explain: one for a gain that is too high, and one for a gain that is too low. It cannot
//! be both, so it cannot explain a wrong lag, which errs one way in speeding up and the other way in slowing down. The
//! delays lie side by side, so the loops compile to vector instructions.

use std::array::from_fn;

use multiversion::multiversion;

use crate::geometry::Interval;

/// In seconds. Up to 0.6 s they are 25 ms apart, which is less than the guard allows for a late cycle.
pub(super) const DELAYS: Lanes = {
    let (mut delays, long, mut i) = ([0.0; 32], [0.7, 0.8, 0.9, 1.0, 1.25, 1.6, 2.0], 0);
    while i < 32 {
        delays[i] = if i < 25 { 0.025 * i as f32 } else { long[i - 25] };
        i += 1;
    }
    delays
};
/// In seconds, each about 1.3 times the one before.
pub(super) const LAGS: [f32; 12] = [0.0, 0.04, 0.065, 0.095, 0.125, 0.165, 0.215, 0.28, 0.365, 0.475, 0.62, 0.8];
/// The real limit as a share of the stated one. The last is a base that follows each step of the commands at once.
pub(super) const SHARES: [f32; 7] = [0.3, 0.45, 0.62, 0.8, 0.9, 1.0, 5.0];
pub(super) const STATED: usize = 5;

/// A base is drawn to the measured velocity with this time constant, in seconds, so that old errors do not count again.
pub(super) const CORRECTION: f32 = 0.5;
/// Errors fade with this time constant, in seconds of changing velocity.
const MEMORY: f32 = 10.0;

/// A value for each delay.
pub(super) type Lanes = [f32; 32];
type Grid = [[Lanes; SHARES.len()]; LAGS.len()];
const ZEROS: Grid = [[[0.0; 32]; SHARES.len()]; LAGS.len()];

/// For each delay, a command and how long it holds.
pub(super) type Piece = (Lanes, Lanes);

/// Sums of squared errors.
#[derive(Debug)]
pub(super) struct Errors {
    /// While speeding up, and while slowing down.
    pub sums: [Grid; 2],
    /// In each of those, the error of each lag and delay with its best limit.
    pub least: [[Lanes; LAGS.len()]; 2],
}

impl Errors {
    const NONE: Self = Self { sums: [ZEROS; 2], least: [[[0.0; 32]; LAGS.len()]; 2] };
}

/// The error of each delay with this lag and its best limits, by the least of `errors`. A limit other than the stated
/// one counts `penalty` more.
#[inline(always)]
pub(super) fn in_all(errors: &[Errors], lag: usize, penalty: f32) -> Lanes {
    let mut in_all = [f32::INFINITY; 32];
    for Errors { sums, least } in errors {
        let of = |phase: usize, i: usize| lesser(least[phase][lag][i] + penalty, sums[phase][lag][STATED][i]);
        in_all = lanes(|i| lesser(in_all[i], of(0, i) + of(1, i)));
    }
    in_all
}

/// The least of those.
#[inline(always)]
pub(super) fn best(errors: &[Errors], penalty: f32) -> f32 {
    let mut least = [f32::INFINITY; 32];
    for lag in 0..LAGS.len() {
        least = least_of(&[least, in_all(errors, lag, penalty)]);
    }
    least.into_iter().fold(f32::INFINITY, lesser)
}

#[derive(Debug)]
pub(super) struct AxisFit {
    velocities: Grid,
    /// The whole errors, which say what is likeliest, and their unexplained part, which says what is ruled out.
    pub errors: Errors,
    pub unexplained: [Errors; 2],
    /// In each phase, how many measurements count, and the sum of their squares.
    counts: [f32; 2],
    signals: [f32; 2],
    /// The stated limits that the shares are of.
    pub limits: [f32; 2],
}

impl AxisFit {
    pub fn new(limits: [f32; 2]) -> Self {
        Self {
            velocities: ZEROS,
            errors: Errors::NONE,
            unexplained: [Errors::NONE; 2],
            counts: [0.0; 2],
            signals: [0.0; 2],
            limits,
        }
    }

    /// Takes other stated limits. Each share gets the errors of the old one that was nearest to it in m/s².
    pub fn restate(&mut self, limits: [f32; 2]) {
        let sums = self.errors.sums.iter_mut().chain(self.unexplained.iter_mut().flat_map(|errors| &mut errors.sums));
        for (errors, (old, new)) in sums.zip(self.limits.into_iter().zip(limits).cycle()) {
            let off = |from: usize, to: usize| (SHARES[from] * old / (SHARES[to] * new)).ln().abs();
            let nearest = |to| (0..SHARES.len()).fold(0, |best, i| if off(i, to) < off(best, to) { i } else { best });
            *errors = errors.map(|shares| from_fn(|to| shares[nearest(to)]));
        }
        self.limits = limits;
    }

    pub fn count(&self) -> f32 {
        self.counts.iter().sum()
    }

    pub fn signal(&self) -> f32 {
        self.signals.iter().sum()
    }

    /// Puts every base at `velocity`.
    pub fn restart(&mut self, velocity: f32) {
        self.velocities = [[[velocity; 32]; SHARES.len()]; LAGS.len()];
    }

    pub fn velocity(&self, lag: usize, share: usize, delay: usize) -> f32 {
        self.velocities[lag][share][delay]
    }

    pub fn obey(&mut self, pieces: &[Piece; 2]) {
        obey(self, pieces);
    }

    /// Adds each base's error against `measured`, `elapsed` after the last, to those of `phase`. The true target
    /// may have been higher by `slack`, under a lower gain or under a higher one.
    pub fn score(&mut self, phase: usize, measured: f32, slack: [Interval; 2], elapsed: f32) {
        let keep = 1.0 - elapsed / MEMORY;
        self.counts[phase] = keep * self.counts[phase] + 1.0;
        self.signals[phase] = keep * self.signals[phase] + measured * measured;
        score(self, phase, measured, slack, keep, (elapsed / CORRECTION).min(1.0));
    }
}

#[inline(always)]
fn lesser(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

/// The least of each lane.
#[inline(always)]
pub(super) fn least_of(rows: &[Lanes]) -> Lanes {
    let mut least = [f32::INFINITY; 32];
    for row in rows {
        least = lanes(|i| lesser(least[i], row[i]));
    }
    least
}

/// As `std::array::from_fn`, which is not always inlined and then makes no vector instructions.
#[inline(always)]
pub(super) fn lanes(value: impl Fn(usize) -> f32) -> Lanes {
    let mut lanes = [0.0; 32];
    for (i, lane) in lanes.iter_mut().enumerate() {
        *lane = value(i);
    }
    lanes
}

#[multiversion(targets("x86_64+avx2", "aarch64+neon"))]
fn obey(fit: &mut AxisFit, pieces: &[Piece; 2]) {
    let [up, down] = fit.limits;
    for (lag, by_share) in LAGS.into_iter().zip(&mut fit.velocities) {
        let rate = 1.0 / lag.max(1e-6);
        for (commands, durations) in pieces {
            let mut closed = [0.0; 32];
            for i in 0..32 {
                // 1 − exp(−x), by the series of exp(x).
                let x = durations[i] * rate;
                closed[i] = 1.0 - 1.0 / (1.0 + x * (1.0 + x * (0.5 + x * (1.0 / 6.0 + x / 24.0))));
            }
            for (share, velocities) in SHARES.into_iter().zip(by_share.iter_mut()) {
                for i in 0..32 {
                    let change = (commands[i] - velocities[i]) * closed[i];
                    let most = durations[i] * if change * velocities[i] < 0.0 { share * down } else { share * up };
                    velocities[i] += lesser(change.abs(), most).copysign(change);
                }
            }
        }
    }
}

#[multiversion(targets("x86_64+avx2", "aarch64+neon"))]
fn score(fit: &mut AxisFit, phase: usize, measured: f32, slack: [Interval; 2], keep: f32, correction: f32) {
    let [lower, higher] = &mut fit.unexplained;
    for (lag, by_share) in fit.velocities.iter_mut().enumerate() {
        // A lagging base is drawn back before it has gone all the way to a wrong target.
        let [down, up] =
            slack.map(|slack| [slack.low, slack.high].map(|end| end as f32 / (1.0 + LAGS[lag] / CORRECTION)));
        for (share, velocities) in by_share.iter_mut().enumerate() {
            let errors = lanes(|i| measured - velocities[i]);
            let beyond = |[low, high]: [f32; 2]| lanes(|i| lesser(lesser(errors[i] - low, high - errors[i]), 0.0));
            add_squares(&mut fit.errors.sums[phase][lag][share], errors, keep);
            add_squares(&mut lower.sums[phase][lag][share], beyond(down), keep);
            add_squares(&mut higher.sums[phase][lag][share], beyond(up), keep);
            *velocities = lanes(|i| velocities[i] + correction * errors[i] + 1e-9);
        }
        for errors in [&mut fit.errors, lower, higher] {
            errors.least[phase][lag] = least_of(&errors.sums[phase][lag]);
        }
    }
}

/// The small term here and in `score` keeps what fades away from subnormal numbers, which are slow.
#[inline(always)]
fn add_squares(sums: &mut Lanes, errors: Lanes, keep: f32) {
    *sums = lanes(|i| keep * sums[i] + errors[i] * errors[i] + 1e-20);
}
