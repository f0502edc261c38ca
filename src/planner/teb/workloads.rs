//! TEB's steps, for the benchmarks.

use std::hint::black_box;

use super::fixed_terms::FixedTerms;
use super::homotopy::Roadmap;
use super::optimiser::{Optimiser, linearise_vectorised};
use super::problem::Problem;
use super::seed;
use super::solver::NormalEquations;
use crate::route::Fixture;

/// Making and solving the normal equations once.
pub(crate) fn solver_step(fixture: Fixture) -> impl FnMut() {
    let (mut optimiser, mut fixed_terms, [mut normal, mut factor]) =
        (Optimiser::new(), FixedTerms::default(), [0; 2].map(NormalEquations::with_capacity));
    move || {
        let context = fixture.context();
        let problem = Problem::new(&context);
        if optimiser.band.poses.is_empty() {
            seed::from_line(&problem, &fixture.route.line, &mut optimiser.band, &mut optimiser.spare);
            fixed_terms.update(&problem, &optimiser.band);
        }
        linearise_vectorised(&problem, &fixed_terms, &optimiser.band, &mut normal);
        black_box(normal.solve(3, 1.0, &mut factor));
    }
}

/// Sampling a roadmap and finding its classes.
pub(crate) fn class_search(fixture: Fixture) -> impl FnMut() {
    let (mut roadmap, mut islands) = (Roadmap::new(&fixture.params.teb), fixture.world.islands().to_vec());
    islands.sort_by(|a, b| a.x.total_cmp(&b.x));
    move || roadmap.explore(&fixture.context(), &fixture.params.teb, &islands)
}
