//! The terms of a sample's score, a file each. The score is their weighted sum.

mod clearance;
mod damping;
mod heading;
mod path;
mod progress;
mod samples;
mod soft_cost;
mod term;
mod velocity;

use samples::{Lanes, Samples, all};

use super::objective::Objective;
use crate::geometry::Twist;
use crate::route::Context;

pub(super) const TERMS: &[term::Term] =
    &[heading::TERM, clearance::TERM, velocity::TERM, path::TERM, progress::TERM, damping::TERM, soft_cost::TERM];
/// The place of the clearance among them.
pub(super) const CLEARANCE: usize = 1;

/// A number for each term.
pub(super) type Values = [f64; TERMS.len()];

/// The terms for `sample`, with the best possible clearance.
pub(super) fn values(context: &Context, objective: &Objective, sample: Twist) -> Values {
    let samples = Samples::new(&[sample]);
    std::array::from_fn(|i| value(&TERMS[i], context, objective, &samples).to_array()[0].into())
}

/// The best score that each of `samples` could have.
pub(super) fn best_scores(context: &Context, objective: &Objective, samples: &[Twist]) -> impl Iterator<Item = f64> {
    samples.chunks(Samples::COUNT).flat_map(|twists| {
        let samples = Samples::new(twists);
        let weighted =
            |term: &term::Term| value(term, context, objective, &samples) * all((term.weight)(context.params));
        let scores = TERMS.iter().fold(Lanes::ZERO, |sum, term| sum + weighted(term));
        scores.to_array().into_iter().take(twists.len()).map(f64::from)
    })
}

#[inline(always)]
fn value(term: &term::Term, context: &Context, objective: &Objective, samples: &Samples) -> Lanes {
    (term.value)(context, objective, samples).fast_max(Lanes::ZERO).fast_min(Lanes::ONE)
}

pub(super) fn score(context: &Context, values: &Values) -> f64 {
    TERMS.iter().zip(values).map(|(term, value)| value * (term.weight)(context.params)).sum()
}
