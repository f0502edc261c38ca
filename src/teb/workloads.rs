//! TEB's steps, for the benchmarks.

use std::hint::black_box;

use super::homotopy::Roadmap;
use super::optimiser::{Optimiser, linearise_vectorised};
use super::problem::{Anchor, Frozen, Problem};
use super::seed;
use super::solver::Normal;
use crate::plan::Fixture;
use crate::workloads::Workload;

/// Making and solving the normal equations once.
pub(crate) fn solver_step(fixture: Fixture) -> Workload {
    let (mut optimiser, mut frozen, [mut normal, mut factor]) =
        (Optimiser::new(), Frozen::default(), [0; 2].map(Normal::with_capacity));
    Box::new(move || {
        let situation = &fixture.situation();
        let problem = Problem {
            situation,
            params: &fixture.params.teb,
            model: None,
            via_points: &[],
            anchor: Anchor::new(situation, 0.25),
        };
        if optimiser.band.poses.is_empty() {
            seed::from_line(&problem, &fixture.route.line, &mut optimiser.band, &mut optimiser.spare);
            frozen.update(&problem, &optimiser.band);
        }
        linearise_vectorised(&problem, &frozen, &optimiser.band, &mut normal);
        black_box(normal.solve(3, 1.0, &mut factor));
    })
}

/// Sampling a roadmap and finding its classes.
pub(crate) fn class_search(fixture: Fixture) -> Workload {
    let (mut roadmap, mut islands) = (Roadmap::new(&fixture.params.teb), fixture.world.islands().to_vec());
    islands.sort_by(|a, b| a.x.total_cmp(&b.x));
    Box::new(move || roadmap.explore(&fixture.situation(), &fixture.params.teb, &islands))
}
