//! The terms of a sample's score, a file each. The score is their weighted sum.

mod clearance;
mod damping;
mod heading;
mod path;
mod progress;
mod soft_cost;
mod term;
mod velocity;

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
#[inline]
pub(super) fn values(context: &Context, objective: &Objective, sample: Twist) -> Values {
    std::array::from_fn(|i| (TERMS[i].value)(context, objective, sample).clamp(0.0, 1.0))
}

#[inline]
pub(super) fn score(context: &Context, values: &Values) -> f64 {
    TERMS.iter().zip(values).map(|(term, value)| value * (term.weight)(context.params)).sum()
}
