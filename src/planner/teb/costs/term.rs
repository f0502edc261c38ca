//! The names of the terms, and what their residuals are added to.

use strum::VariantNames;

use crate::planner::teb::solver::NormalEquations;

#[derive(Clone, Copy, Debug, PartialEq, Eq, VariantNames)]
#[strum(serialize_all = "snake_case")]
pub(in crate::planner::teb) enum Term {
    Time,
    PathLength,
    Velocity,
    Acceleration,
    Smoothness,
    NonHolonomic,
    ForwardDrive,
    TurningRadius,
    Obstacle,
    Inflation,
    MovingObstacle,
    ViaPoint,
    #[strum(serialize = "local_goal")]
    Anchor,
    SoftCost,
    Crabbing,
}

/// Takes residuals, each with its derivatives by the `N` variables from `first`.
pub(in crate::planner::teb) trait Sink {
    fn add<const N: usize>(&mut self, term: Term, first: usize, weight: f64, residual: f64, jacobian: [f64; N]);
}

impl Sink for NormalEquations {
    #[inline(always)]
    fn add<const N: usize>(&mut self, _: Term, first: usize, weight: f64, residual: f64, jacobian: [f64; N]) {
        NormalEquations::add(self, first, weight, residual, &jacobian);
    }
}

/// The cost by term.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::planner::teb) struct Breakdown(pub [f64; Term::VARIANTS.len()]);

impl Sink for Breakdown {
    #[inline(always)]
    fn add<const N: usize>(&mut self, term: Term, _: usize, weight: f64, residual: f64, _: [f64; N]) {
        self.0[term as usize] += weight * residual * residual;
    }
}
