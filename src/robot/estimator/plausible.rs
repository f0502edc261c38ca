//! Which delays and lags of the grid are still plausible.

use multiversion::multiversion;

use super::axis_fit::{DELAYS, Errors, LAGS, Lanes, best, in_all, lanes, least_of};
use crate::geometry::Interval;
use crate::robot::Response;

/// The interval starts with delays and lags up to these, in seconds, or this much over the stated ones.
const USUAL_DELAY: f32 = 0.5;
const USUAL_LAG: f32 = 0.62;
const OVER_STATED: f32 = 0.25;
/// A base is plausible while its error exceeds the best by no more than this many times the noise's variance, and
/// this share of the best error. One outside the usual range must fit by the third better than all inside it.
pub(super) const PLAUSIBLE: f32 = 12.0;
pub(super) const PLAUSIBLE_SHARE: f32 = 0.3;
const UNUSUAL: f32 = 40.0;

/// For each axis, lag and delay, by how much its best base is worse than the best of all, in units of what is plausible.
/// The axes share one delay, and each has its own lag. A limit other than the stated one counts `penalty` more.
#[multiversion(targets("x86_64+avx2", "aarch64+neon"))]
pub(super) fn excess(
    errors: [&[Errors]; 3],
    weights: [f32; 3],
    penalty: f32,
    stated: &Response,
) -> [[Lanes; LAGS.len()]; 3] {
    let unusual = |value: f32, usual: f32, stated: f64| {
        if value > usual.max(stated as f32 + OVER_STATED) { UNUSUAL / PLAUSIBLE } else { 0.0 }
    };
    let (mut excess, mut own) = ([[[0.0; 32]; LAGS.len()]; 3], [[0.0; 32]; 3]);
    for (axis, weight) in weights.into_iter().enumerate() {
        let penalty = penalty / weight.max(1e-9);
        let best = best(errors[axis], penalty);
        for (lag, excess) in excess[axis].iter_mut().enumerate() {
            let (errors, unusual) =
                (in_all(errors[axis], lag, penalty), unusual(LAGS[lag], USUAL_LAG, stated.lag[axis]));
            *excess = lanes(|d| (errors[d] - best) * weight + unusual);
        }
        own[axis] = least_of(&excess[axis]);
    }
    let by_delay = lanes(|d| own[0][d] + own[1][d] + own[2][d] + unusual(DELAYS[d], USUAL_DELAY, stated.delay));
    let best = by_delay.into_iter().fold(f32::INFINITY, f32::min);
    for (rows, own) in excess.iter_mut().zip(own) {
        for row in rows {
            *row = lanes(|d| row[d] - own[d] + by_delay[d] - best);
        }
    }
    excess
}

/// The shortest and the longest delay whose `excess` is plausible.
pub(super) fn plausible_delays(excess: &Lanes) -> Option<Interval> {
    let is_plausible = |excess: &f32| *excess <= 1.0;
    let (first, last) = (excess.iter().position(is_plausible)?, excess.iter().rposition(is_plausible)?);
    Some(Interval { low: DELAYS[first].into(), high: DELAYS[last].into() })
}
