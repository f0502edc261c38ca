//! Levenberg-Marquardt on one band.

use multiversion::multiversion;

use super::band::{Band, between};
use super::costs::{Breakdown, Term, evaluate, toll};
use super::fixed_terms::FixedTerms;
use super::problem::Problem;
use super::solver::NormalEquations;
use crate::route::Context;

/// The first pose is the robot's, and is not optimised.
const FIXED: usize = 3;
const FIRST_DAMPING: f64 = 0.3;
/// A band has converged when a step promises less than this share of its cost, or of its lag behind the best band.
const CONVERGED: f64 = 3e-4;
const HOPELESS: f64 = 0.02;
/// A band that starts too near an obstacle does not touch it unless it gets this much nearer, in precisions.
const GIVE: f64 = 0.1;
/// Buffers are made for this many poses at the start, so that a usual cycle allocates nothing.
const USUAL_POSES: usize = 128;

/// Makes the normal equations of a band.
type Linearise = fn(&Problem, &FixedTerms, &Band, &mut NormalEquations);

/// A band, with the memory to optimise it and what came of that.
#[derive(Debug)]
pub(super) struct Optimiser {
    pub band: Band,
    pub spare: Band,
    pub costs: Breakdown,
    /// The index of the first pose that cannot be reached without touching an obstacle.
    pub touches: Option<usize>,
    /// What the band must cost less than in order to be chosen.
    pub rival: f64,
    fixed_terms: FixedTerms,
    /// The equations at the band, those at a trial step, and the factorisation.
    normals: [NormalEquations; 3],
    damping: f64,
}

impl Optimiser {
    pub fn new() -> Self {
        Self {
            band: Band::with_capacity(4 * USUAL_POSES),
            spare: Band::with_capacity(4 * USUAL_POSES),
            costs: Breakdown::default(),
            touches: None,
            rival: f64::INFINITY,
            fixed_terms: FixedTerms::with_capacity(USUAL_POSES),
            normals: [4 * USUAL_POSES; 3].map(NormalEquations::with_capacity),
            damping: 0.0,
        }
    }

    /// What the band is compared with others by. Time counts in proportion, however many steps it is cut into.
    pub fn cost(&self) -> f64 {
        self.costs.0.iter().sum::<f64>().min(f64::MAX)
    }

    pub fn optimise(&mut self, problem: &Problem) {
        vectorised(self, problem);
    }

    #[inline(always)]
    pub fn run(&mut self, problem: &Problem, linearise: Linearise) {
        let params = problem.params;
        self.fixed_terms.obstacle_weight = params.weight_obstacle;
        self.damping = FIRST_DAMPING;
        let mut converged = false;
        for _ in 0..params.no_outer_iterations {
            let resized = self.band.resize(params, &mut self.spare);
            if converged && !resized {
                self.touches = self.first_touch(problem);
                if self.touches.is_none() {
                    break;
                }
                self.fixed_terms.obstacle_weight =
                    (self.fixed_terms.obstacle_weight * params.weight_adapt_factor).min(1e12);
                self.damping = FIRST_DAMPING;
            }
            self.fixed_terms.update(problem, &self.band);
            converged = self.descend(problem, linearise);
            self.touches = Some(0);
        }
        if self.touches.is_some() {
            self.touches = self.first_touch(problem);
        }
        self.fixed_terms.obstacle_weight = params.weight_obstacle;
        self.costs = Breakdown::default();
        evaluate(problem, &self.fixed_terms, &self.band, &mut self.costs);
        self.costs.0[Term::Obstacle as usize] += self.fixed_terms.kept.cost(params.weight_obstacle);
        self.costs.0[Term::Inflation as usize] += self.fixed_terms.inflated.cost(params.weight_inflation);
        let per_second = params.weight_optimaltime * problem.fineness().powi(2) * params.dt_ref;
        self.costs.0[Term::Time as usize] = per_second * self.band.duration();
        self.costs.0[Term::SoftCost as usize] += per_second * toll(problem, &self.band);
    }

    /// The inner iterations. Returns whether they converged.
    #[inline(always)]
    fn descend(&mut self, problem: &Problem, linearise: Linearise) -> bool {
        let [here, there, factor] = &mut self.normals;
        linearise(problem, &self.fixed_terms, &self.band, here);
        for _ in 0..problem.params.no_inner_iterations {
            let Some(predicted) = here.solve(FIXED, self.damping, factor) else {
                self.damping *= 100.0;
                continue;
            };
            if predicted < (CONVERGED * here.cost).max(HOPELESS * (here.cost - self.rival)) {
                return true;
            }
            self.spare.moved(&self.band, factor.step());
            linearise(problem, &self.fixed_terms, &self.spare, there);
            let gain = (here.cost - there.cost) / predicted;
            if gain > 0.0 {
                std::mem::swap(here, there);
                std::mem::swap(&mut self.band, &mut self.spare);
                self.damping = (self.damping * (1.0 - (2.0 * gain - 1.0).powi(3)).max(0.25)).max(1e-4);
            } else {
                self.damping *= 8.0;
            }
        }
        false
    }

    fn first_touch(&self, problem: &Problem) -> Option<usize> {
        let Context { world, body, .. } = *problem.context;
        let give = GIVE * body.precision;
        let least =
            (body.discs.clearance(world, &self.band.poses[0].frame(), body.margin) - give).min(body.margin / 2.0);
        let is_free = |i: usize, fraction: f64| {
            let frame = between(&self.band.poses[i], &self.band.poses[i + 1], fraction).frame();
            let time = problem.context.obstacle_time(self.fixed_terms.checks[i].1 + fraction * self.band.steps[i]);
            body.discs.clearance(world, &frame, body.margin) > least
                && world.obstacle_clearance(&body.shape, &frame, time, body.margin) > 0.0
        };
        let all_free = |i: usize, count: u32| (1..=count).all(|step| is_free(i, f64::from(step) / f64::from(count)));
        self.fixed_terms.checks.iter().enumerate().position(|(i, &(count, _))| !all_free(i, 2 * count)).map(|i| i + 1)
    }
}

#[multiversion(targets("x86_64+avx2", "aarch64+neon"))]
fn vectorised(optimiser: &mut Optimiser, problem: &Problem) {
    optimiser.run(problem, linearise_vectorised);
}

#[multiversion(targets("x86_64+avx2", "aarch64+neon"))]
pub(super) fn linearise_vectorised(
    problem: &Problem,
    fixed_terms: &FixedTerms,
    band: &Band,
    normal: &mut NormalEquations,
) {
    linearise(problem, fixed_terms, band, normal);
}

#[inline(always)]
pub(super) fn linearise(problem: &Problem, fixed_terms: &FixedTerms, band: &Band, normal: &mut NormalEquations) {
    normal.reset(band.variables());
    evaluate(problem, fixed_terms, band, normal);
}
