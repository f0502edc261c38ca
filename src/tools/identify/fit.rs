//! Finds the model that follows the measured speed best, and how far each of its values could be off.
//!
//! The model runs free from the commands, so noise in the odometry does not bias it. The loss is Cauchy's, so that a bump
//! or a push counts for little. A value's range is its profile: it is moved, and the others are fitted again, until the
//! fit is clearly worse. A limit that the recording never reached thus has a range with no upper end.

use nalgebra::{Matrix5, Vector5};

use super::model::Model;
use super::recording::quantile;
use super::stretch::{LONGEST_DELAY, Stretch};

/// The unknowns. The limits are held as their reciprocals, so that 0 is no limit.
type Unknowns = Vector5<f64>;
pub(super) const DELAY: usize = 0;
pub(super) const LAG: usize = 1;
pub(super) const GAIN: usize = 2;
pub(super) const ACCELERATION: usize = 3;
pub(super) const BRAKING: usize = 4;

const LEAST: Unknowns = Unknowns::new(0.0, 0.001, 0.1, 0.0, 0.0);
const MOST: Unknowns = Unknowns::new(LONGEST_DELAY, 3.0, 3.0, 50.0, 50.0);
/// A change of each unknown that is too small to matter. It is the step of the derivatives.
const FINE: Unknowns = Unknowns::new(0.001, 0.001, 0.001, 0.002, 0.002);

const FIRST_DELAYS: [f64; 10] = [0.0, 0.04, 0.09, 0.14, 0.2, 0.3, 0.45, 0.6, 0.85, 1.2];
const FIRST_LAGS: [f64; 4] = [0.02, 0.1, 0.3, 0.8];
/// The best few of those are refined.
const STARTS: usize = 2;
const MOST_ITERATIONS: usize = 25;

/// An error of this share of the greatest command is never taken for a bump.
const ORDINARY_ERROR: f64 = 0.04;
/// One of this share is: the robot hit something, was pushed, or slid.
const BUMP: f64 = 0.3;
/// No model is taken to be truer than this share of the greatest command, however clean the recording.
const LEAST_ERROR: f64 = 0.002;
/// Cauchy's scale in medians of the absolute error, at which it is 95% efficient on Gaussian noise.
const SCALE_IN_MEDIANS: f64 = 3.5;
/// A fit is clearly worse at three standard deviations. Two would do if the errors were Gaussian, which they are not.
const CLEARLY_WORSE: f64 = 9.0;
/// Errors are compared with those at every shift up to this many samples, and then at fewer and fewer.
const EVERY_SHIFT: usize = 32;

pub(super) struct Fit<'a> {
    stretches: &'a [Stretch],
    dead_band: f64,
    /// The greatest command.
    span: f64,
    /// The error at which a sample's weight is halved.
    scale: f64,
    best: Unknowns,
    loss: f64,
}

impl<'a> Fit<'a> {
    /// `rates` are about the fastest that the base was seen to speed up and to brake.
    pub fn new(stretches: &'a [Stretch], dead_band: f64, rates: [f64; 2]) -> Self {
        let commands = stretches.iter().flat_map(|stretch| &stretch.commands);
        let span = quantile(commands.map(|(_, command)| command.abs()).filter(|&it| it > 0.0).collect(), 0.98);
        let (best, loss) = (Unknowns::new(0.0, FIRST_LAGS[0], 1.0, 0.0, 0.0), f64::INFINITY);
        let mut fit = Self { stretches, dead_band, span, scale: 3.0 * ORDINARY_ERROR * span, best, loss };
        // A limit that is never reached has no derivative, so the search must also start from ones that are.
        let [up, down] = rates.map(|rate| rate.recip().min(MOST[ACCELERATION]));
        for (up, down) in [(0.0, 0.0), (up, 0.0), (up, down), (1.5 * up, 1.5 * down)] {
            let start = |(delay, lag)| Unknowns::new(delay, lag, 1.0, up, down);
            let grid = FIRST_DELAYS.into_iter().flat_map(|delay| FIRST_LAGS.map(|lag| (delay, lag))).map(start);
            let mut starts: Vec<_> = grid.map(|start| (start, fit.loss_at(&start))).collect();
            starts.sort_by(|a, b| a.1.total_cmp(&b.1));
            starts[..STARTS].iter().for_each(|(start, _)| fit.try_from(*start));
        }
        let median = quantile(fit.errors(&fit.best).map(f64::abs).collect(), 0.5);
        (fit.scale, fit.loss) = ((SCALE_IN_MEDIANS * median).max(ORDINARY_ERROR * span), f64::INFINITY);
        fit.try_from(fit.best);
        for (limit, seen) in [(ACCELERATION, up), (BRAKING, down)] {
            fit.try_from(with(fit.best, limit, seen));
        }
        fit
    }

    pub fn model(&self) -> Model {
        self.model_at(&self.best)
    }

    /// The least error that is taken for a bump.
    pub fn bump(&self) -> f64 {
        (BUMP * self.span).max(2.0 * self.scale)
    }

    /// The least and the greatest value of an unknown that the recording leaves possible.
    pub fn range(&self, unknown: usize) -> [f64; 2] {
        let allowance = self.allowance();
        let [low, high] = [LEAST, MOST].map(|end| self.reach(unknown, end[unknown], allowance));
        if unknown >= ACCELERATION { [high.recip(), low.recip()] } else { [low, high] }
    }

    /// How many times greater the loss is if the base has no such limit.
    pub fn loss_without(&self, limit: usize) -> f64 {
        let floor = self.floor();
        (self.refine(with(self.best, limit, 0.0), Some(limit)).1 + floor) / (self.loss + floor)
    }

    /// Goes from the best value towards `end` for as long as the loss grows by less than `allowance`.
    fn reach(&self, unknown: usize, end: f64, allowance: f64) -> f64 {
        let (mut inside, mut excess, mut step) = (self.best, 0.0, 4.0 * FINE[unknown]);
        while inside[unknown] != end {
            let from = inside[unknown];
            let to = if (end - from).abs() <= step { end } else { from + step.copysign(end - from) };
            let (next, loss) = self.refine(with(inside, unknown, to), Some(unknown));
            // Near the best fit this grows in proportion to the distance from it.
            let next_excess = ((loss - self.loss).max(0.0) / allowance).sqrt();
            if next_excess > 1.0 {
                return from + (to - from) * (1.0 - excess) / (next_excess - excess);
            }
            (inside, excess, step) = (next, next_excess, 1.7 * step);
        }
        end
    }

    /// By how much the loss may exceed the best. Errors that resemble their neighbours count as fewer samples.
    fn allowance(&self) -> f64 {
        let errors: Vec<f64> = self.errors(&self.best).map(|error| error.clamp(-self.scale, self.scale)).collect();
        let power: f64 = errors.iter().map(|error| error * error).sum();
        let correlation = |shift: usize| errors.iter().zip(&errors[shift..]).map(|(a, b)| a * b).sum::<f64>() / power;
        // Far apart the correlation changes slowly, so one shift stands for many. Trying each would take a square's time.
        let stride = |shift: usize| 1 + shift / EVERY_SHIFT;
        let shifts = std::iter::successors(Some(1), |&shift| Some(shift + stride(shift)));
        let correlations = shifts.take_while(|&shift| shift < errors.len() / 4).map(|it| (correlation(it), stride(it)));
        let alike: f64 = correlations.take_while(|it| it.0 > 0.05).map(|(it, stride)| it * stride as f64).sum();
        CLEARLY_WORSE * (self.loss + self.floor()) * (1.0 + 2.0 * alike) / errors.len() as f64
    }

    /// The loss of a model that is as true as any is taken to be.
    fn floor(&self) -> f64 {
        let count: usize = self.stretches.iter().map(|stretch| stretch.samples.len()).sum();
        count as f64 * (LEAST_ERROR * self.span / self.scale).powi(2)
    }

    fn try_from(&mut self, start: Unknowns) {
        let (found, loss) = self.refine(start, None);
        if loss < self.loss {
            (self.best, self.loss) = (found, loss);
        }
    }

    /// Levenberg and Marquardt's method within the bounds, with one unknown `held` where it is.
    fn refine(&self, mut at: Unknowns, held: Option<usize>) -> (Unknowns, f64) {
        let (mut loss, mut damping) = (self.loss_at(&at), 1e-3);
        for _ in 0..MOST_ITERATIONS {
            let (curvature, slope) = self.normal_equations(&at, held);
            let better = (0..6).find_map(|_| {
                let damped = curvature + Matrix5::from_diagonal(&curvature.diagonal().map(|it| damping * it + 1e-12));
                let next = (at - damped.cholesky()?.solve(&slope).component_mul(&FINE)).sup(&LEAST).inf(&MOST);
                let next_loss = self.loss_at(&next);
                damping *= if next_loss < loss { 0.2 } else { 8.0 };
                (next_loss < loss).then_some((next, next_loss))
            });
            let Some((next, next_loss)) = better else { break };
            let is_settled = loss - next_loss < 1e-3 * loss;
            (at, loss) = (next, next_loss);
            if is_settled {
                break;
            }
        }
        (at, loss)
    }

    /// In steps of [`FINE`]. An unknown that is held, or that presses against its lower bound, is left out.
    fn normal_equations(&self, at: &Unknowns, held: Option<usize>) -> (Matrix5<f64>, Unknowns) {
        let errors: Vec<f64> = self.errors(at).collect();
        let roots: Vec<f64> = errors.iter().map(|error| (1.0 + (error / self.scale).powi(2)).sqrt().recip()).collect();
        let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
        let weighted: Vec<f64> = errors.iter().zip(&roots).map(|(error, root)| error * root).collect();
        let columns: [Vec<f64>; 5] = std::array::from_fn(|unknown| {
            if held == Some(unknown) {
                return Vec::new();
            }
            let moved = self.errors(&with(*at, unknown, at[unknown] + FINE[unknown]));
            let column: Vec<f64> =
                moved.zip(&errors).zip(&roots).map(|((new, old), root)| (new - old) * root).collect();
            if at[unknown] <= LEAST[unknown] && dot(&column, &weighted) > 0.0 { Vec::new() } else { column }
        });
        (Matrix5::from_fn(|a, b| dot(&columns[a], &columns[b])), Unknowns::from_fn(|a, _| dot(&columns[a], &weighted)))
    }

    fn loss_at(&self, at: &Unknowns) -> f64 {
        self.errors(at).map(|error| (1.0 + (error / self.scale).powi(2)).ln()).sum()
    }

    fn errors(&self, at: &Unknowns) -> impl Iterator<Item = f64> + use<'a> {
        errors(self.stretches, self.model_at(at))
    }

    fn model_at(&self, at: &Unknowns) -> Model {
        let (acceleration, braking) = (at[ACCELERATION].recip(), at[BRAKING].recip());
        Model { delay: at[DELAY], lag: at[LAG], gain: at[GAIN], acceleration, braking, dead_band: self.dead_band }
    }
}

/// The modelled speed less the measured one, at each sample.
pub(super) fn errors(stretches: &[Stretch], model: Model) -> impl Iterator<Item = f64> {
    stretches.iter().flat_map(move |it| it.speeds(model).zip(&it.samples).map(|(speed, sample)| speed - sample.1))
}

fn with(mut unknowns: Unknowns, unknown: usize, value: f64) -> Unknowns {
    unknowns[unknown] = value;
    unknowns
}
