//! What the recordings show of one axis: forwards, sideways or turning.

use std::f64::consts::SQRT_2;

use serde::Serialize;

use super::dead_band::{DeadBand, dead_band};
use super::fit::{self, Fit, errors};
use super::model::{Model, Timed};
use super::recording::{HALF_WINDOW, quantile};
use super::stretch::Stretch;

/// An axis that was never told this much, in m/s or rad/s, was not exercised.
const LEAST_COMMAND: f64 = 0.03;
/// Nor was one with fewer samples than this.
const LEAST_SAMPLES: usize = 20;
/// The base follows its commands if the model's typical error is below this share of its typical speed.
const MOST_ERROR: f64 = 0.5;
/// If less than this share of the time is free of bumps, they are not bumps but the way that this base moves.
const LEAST_UNDISTURBED: f64 = 0.5;
/// A limit must lower the loss by this factor. Less is gained by any further unknown where the model is not exact.
const LIMIT_EARNS: f64 = 1.25;
/// A limit is known if the ends of its range are within this factor.
const LIMIT_SPREAD: f64 = 1.6;
/// It is no limit if the base often exceeded it by this factor.
const LIMIT_EXCEEDED: f64 = 1.3;
/// Delay and lag are known if neither's range is wider than this, in seconds, or than its own value.
const TIMING_SPREAD: f64 = 0.15;

/// A value, with the range that the recordings leave possible.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub(super) struct Estimate {
    pub value: f64,
    pub low: f64,
    pub high: f64,
}

/// How fast the base can speed up, or brake.
#[derive(Clone, Copy, Debug, Serialize)]
pub(super) struct Limit {
    /// Only if the commands asked for more than the base gave.
    pub limit: Option<Estimate>,
    /// The most that the base was seen to do when it was told to.
    pub seen: f64,
}

#[derive(Clone, Debug, Serialize)]
pub(super) struct Axis {
    pub seconds: f64,
    /// The time that was left out because the base did something far from the model.
    pub disturbed_s: f64,
    pub greatest_command: f64,
    pub delay_s: Estimate,
    pub lag_s: Estimate,
    /// Whether the commands changed enough to tell the delay and the lag.
    pub timing_known: bool,
    /// The steady speed for each unit of command. What it lacks of 1 is slip, or a wrong wheel size.
    pub gain: Estimate,
    pub acceleration: Limit,
    pub braking: Limit,
    pub dead_band: Option<Estimate>,
    pub least_command_obeyed: Option<f64>,
    /// The root mean square of the modelled less the measured speed.
    pub rms_error: f64,
    #[serde(skip)]
    pub model: Model,
}

/// Why an axis has no findings.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Lack {
    NotCommanded,
    NotFollowed,
}

/// The best model, and the fit that it came from.
fn fitted(stretches: &[Stretch]) -> Result<(Fit<'_>, DeadBand), Lack> {
    let count: usize = stretches.iter().map(|stretch| stretch.samples.len()).sum();
    if count < LEAST_SAMPLES || greatest_command(stretches) < LEAST_COMMAND {
        return Err(Lack::NotCommanded);
    }
    let rates = rates(stretches.iter().map(|stretch| stretch.samples.clone()), 0.95);
    let mut fit = Fit::new(stretches, 0.0, rates);
    let band = dead_band(stretches, fit.model(), noise(stretches));
    if band.ignored > 0.0 {
        fit = Fit::new(stretches, band.ignored.midpoint(band.obeyed), rates);
    }
    let speeds = stretches.iter().flat_map(|stretch| stretch.speeds(fit.model()));
    let (speed, error) = speeds.zip(errors(stretches, fit.model())).fold((0.0, 0.0), |sums, (speed, error)| {
        (sums.0 + speed * speed, sums.1 + (speed * error).abs().min(speed * speed))
    });
    if error < MOST_ERROR * speed { Ok((fit, band)) } else { Err(Lack::NotFollowed) }
}

impl Axis {
    pub fn new(all: Vec<Stretch>) -> Result<Self, Lack> {
        let (fit, band) = fitted(&all)?;
        let calm: Vec<Stretch> = all.iter().flat_map(|stretch| stretch.undisturbed(fit.model(), fit.bump())).collect();
        let [whole, kept] = [&all, &calm].map(|stretches| stretches.iter().map(Stretch::duration).sum::<f64>());
        if kept == whole || kept < LEAST_UNDISTURBED * whole {
            return Ok(Self::from_fit(&all, &fit, band));
        }
        let (fit, band) = fitted(&calm)?;
        Ok(Self { disturbed_s: whole - kept, ..Self::from_fit(&calm, &fit, band) })
    }

    fn from_fit(stretches: &[Stretch], fit: &Fit, band: DeadBand) -> Self {
        let model = fit.model();
        let estimate = |unknown, value| {
            let [low, high] = fit.range(unknown);
            Estimate { value, low, high }
        };
        let (delay_s, lag_s) = (estimate(fit::DELAY, model.delay), estimate(fit::LAG, model.lag));
        let modelled = |it: &Stretch| it.samples.iter().map(|sample| sample.0).zip(it.speeds(model)).collect();
        let asked = rates(stretches.iter().map(modelled), 1.0);
        let [often, most] = [0.9, 1.0].map(|share| rates(stretches.iter().map(|it| it.samples.clone()), share));
        // Two deviations of a rate between two noisy samples.
        let by_noise = SQRT_2 * noise(stretches) / HALF_WINDOW;
        let limit = |way: usize, unknown, value: f64| {
            let is_needed = often[way] < LIMIT_EXCEEDED * value + by_noise && fit.loss_without(unknown) > LIMIT_EARNS;
            let limit = is_needed.then(|| estimate(unknown, value)).filter(|it| it.high < LIMIT_SPREAD * it.low);
            Limit { limit, seen: asked[way].min(most[way]) }
        };
        let squares: Vec<f64> = errors(stretches, model).map(|error| error * error).collect();
        Self {
            disturbed_s: 0.0,
            seconds: stretches.iter().map(Stretch::duration).sum(),
            greatest_command: greatest_command(stretches),
            delay_s,
            lag_s,
            timing_known: [delay_s, lag_s].iter().all(|it| it.high - it.low <= TIMING_SPREAD.max(it.value)),
            gain: estimate(fit::GAIN, model.gain),
            acceleration: limit(0, fit::ACCELERATION, model.acceleration),
            braking: limit(1, fit::BRAKING, model.braking),
            dead_band: (band.ignored > 0.0).then_some(Estimate {
                value: model.dead_band,
                low: band.ignored,
                high: band.obeyed,
            }),
            least_command_obeyed: (band.obeyed > 0.0).then_some(band.obeyed),
            rms_error: (squares.iter().sum::<f64>() / squares.len() as f64).sqrt(),
            model,
        }
    }
}

fn greatest_command(stretches: &[Stretch]) -> f64 {
    stretches.iter().flat_map(|stretch| &stretch.commands).map(|(_, command)| command.abs()).fold(0.0, f64::max)
}

/// The standard deviation of the odometry's noise, from how far a sample typically lies off its neighbours' line.
fn noise(stretches: &[Stretch]) -> f64 {
    let bends =
        stretches.iter().flat_map(|it| it.samples.windows(3)).map(|it| (it[0].1 - 2.0 * it[1].1 + it[2].1).abs());
    // For Gaussian noise the median bend is 0.6745 × √6 deviations.
    quantile(bends.collect(), 0.5) / 1.652
}

/// How fast some speeds rose and fell in size, over two windows: the rate below which `share` of each change was made.
fn rates(series: impl Iterator<Item = Vec<Timed>>, share: f64) -> [f64; 2] {
    let mut rates = [Vec::new(), Vec::new()];
    for speeds in series {
        for &(time, speed) in &speeds {
            let later = speeds.get(speeds.partition_point(|later| later.0 < time + 1.9 * HALF_WINDOW));
            if let Some(&(later, reached)) = later.filter(|later| later.1 * speed >= 0.0) {
                let rate = (reached.abs() - speed.abs()) / (later - time);
                rates[usize::from(rate < 0.0)].push(rate.abs());
            }
        }
    }
    rates.map(|mut rates| {
        rates.sort_by(|a, b| b.total_cmp(a));
        let mut above = (1.0 - share) * rates.iter().sum::<f64>();
        let is_reached = |rate: &f64| {
            above -= rate;
            above < 0.0
        };
        rates.into_iter().find(is_reached).unwrap_or(0.0)
    })
}
