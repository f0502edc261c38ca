//! Every term's Jacobian against finite differences.

use strum::VariantNames;

use super::sum::evaluate;
use super::term::{Breakdown, Sink, Term};
use crate::geometry::{Point, Pose, Twist};
use crate::params::{FootprintModel, Params};
use crate::planner::teb::band::Band;
use crate::planner::teb::fixed_terms::FixedTerms;
use crate::planner::teb::problem::Problem;
use crate::route::Fixture;
use crate::world::{Costmap, Obstacle};

/// Each residual with its term and its derivatives by all of the band's variables.
struct Rows(usize, Vec<(Term, f64, Vec<f64>)>);

impl Sink for Rows {
    fn add<const N: usize>(&mut self, term: Term, first: usize, _: f64, residual: f64, jacobian: [f64; N]) {
        let mut row = vec![0.0; self.0];
        row[first..first + N].copy_from_slice(&jacobian);
        self.1.push((term, residual, row));
    }
}

/// A band that breaks every limit: too fast, slipping, reversing, and through obstacles.
fn wild_band() -> Band {
    let mut random = fastrand::Rng::with_seed(7);
    let mut band = Band::default();
    band.start(Pose::default());
    for i in 1..8 {
        let x = 0.3 * f64::from(i) - if i == 4 { 0.5 } else { 0.0 };
        band.push(
            0.2 + 0.2 * random.f64(),
            Pose::new(x + 0.1 * random.f64(), 0.3 * random.f64(), 1.4 * random.f64() - 0.7),
        );
    }
    band
}

fn with_problem<T>(params: &Params, run: impl FnOnce(&Problem, &FixedTerms, &Band) -> T) -> T {
    let mut fixture = Fixture::new(params, |x, y| (x - 1.0).hypot(y - 0.45) < 0.2, &[[0.0, 0.0], [2.0, 0.0]]);
    fixture
        .world
        .set_obstacles(&[Obstacle::new(&[[1.5, -0.5], [1.8, -0.6], [1.6, -0.9]], 0.05, [0.1, 0.3], 0.0).unwrap()]);
    fixture.planned.0.velocity = Twist::new(0.1, 0.05, -0.2);
    let mut lawn = Costmap::drawn(|_, y| y > 0.1);
    lawn.cells.iter_mut().for_each(|cell| *cell /= 2);
    fixture.world.soft.rebuild(&lawn, 1.0);
    fixture.route.via_points = vec![Point::new(1.4, 0.9)];
    let (context, band) = (fixture.context(), wild_band());
    let problem = Problem::new(&context);
    run(&problem, &fixed_terms(&problem, &band), &band)
}

fn fixed_terms(problem: &Problem, band: &Band) -> FixedTerms {
    let mut fixed_terms = FixedTerms { obstacle_weight: 50.0, ..FixedTerms::default() };
    fixed_terms.update(problem, band);
    fixed_terms
}

fn cost_of(term: Term, problem: &Problem, fixed_terms: &FixedTerms, band: &Band) -> f64 {
    let mut costs = Breakdown::default();
    evaluate(problem, fixed_terms, band, &mut costs);
    costs.0[term as usize]
}

/// Checks every derivative of every residual, and returns the terms that had one.
fn checked_terms(params: &Params) -> Vec<Term> {
    with_problem(params, |problem, fixed_terms, band| {
        let rows = |variable: usize, by: f64| {
            let (mut step, mut moved) = (vec![0.0; band.variables()], Band::default());
            step[variable] = by;
            moved.moved(band, &step);
            let mut rows = Rows(band.variables(), Vec::new());
            evaluate(problem, fixed_terms, &moved, &mut rows);
            rows.1
        };
        let analytic = rows(0, 0.0);
        for variable in 0..band.variables() {
            let (up, down) = (rows(variable, 1e-7), rows(variable, -1e-7));
            assert_eq!((up.len(), down.len()), (analytic.len(), analytic.len()));
            for (((term, _, row), up), down) in analytic.iter().zip(up).zip(down) {
                let numeric = (up.1 - down.1) / 2e-7;
                assert!(
                    (row[variable] - numeric).abs() < 1e-5 * (1.0 + numeric.abs()),
                    "{term:?} by {variable}: {} for {numeric}",
                    row[variable]
                );
            }
        }
        analytic.into_iter().map(|row| row.0).collect()
    })
}

#[test]
fn every_jacobian_matches_finite_differences() {
    let mut car = Params::default();
    car.robot.footprint = [[-0.2, -0.15], [0.3, -0.15], [0.3, 0.15], [-0.2, 0.15]].map(Point::from).to_vec();
    (car.robot.min_turning_radius, car.teb.weight_shortest_path) = (0.8, 1.0);
    let mut omni = Params::default();
    (omni.robot.max_vel_y, omni.robot.max_vel_trans, omni.robot.decel_lim_x) = (0.2, 0.5, 0.9);
    (omni.teb.exact_arc_length, omni.teb.footprint_model_type) = (true, FootprintModel::TwoCircles);

    let mut seen: Vec<usize> = [car, omni].iter().flat_map(checked_terms).map(|term| term as usize).collect();
    seen.sort_unstable();
    seen.dedup();
    assert_eq!(seen.len(), Term::VARIANTS.len(), "a term was not exercised: only {seen:?}");
}

#[test]
fn a_larger_footprint_model_costs_more() {
    let cost = |model: FootprintModel| {
        let mut params = Params::default();
        (params.robot.robot_radius, params.teb.footprint_model_type, params.teb.min_obstacle_dist) = (0.0, model, 0.3);
        params.teb.footprint_model_vertices =
            [[-0.6, -0.4], [0.6, -0.4], [0.3, 0.0], [0.6, 0.4], [-0.6, 0.4]].map(Point::from).to_vec();
        with_problem(&params, |problem, fixed_terms, band| cost_of(Term::Obstacle, problem, fixed_terms, band))
    };
    use FootprintModel::{Circular, Line, Point as Dot, Polygon, TwoCircles};
    assert!(0.0 < cost(Dot) && cost(Dot) < cost(Line));
    assert!(cost(Dot) < cost(Circular) && cost(Circular) < cost(TwoCircles) && cost(TwoCircles) < cost(Polygon));
}

#[test]
fn cornering_beyond_what_the_base_follows_costs_more() {
    let cost = |lateral: f64| {
        with_problem(&Params::default(), |problem, fixed_terms, band| {
            let mut limits = *problem.context.limits;
            limits.lateral = lateral;
            let context = crate::route::Context { limits: &limits, ..*problem.context };
            cost_of(Term::Acceleration, &Problem { context: &context, ..*problem }, fixed_terms, band)
        })
    };
    assert!(cost(0.05) > cost(f64::INFINITY) + 1.0);
}

#[test]
fn a_late_base_is_not_pushed_out_of_a_gap_that_it_fits() {
    let cost = |delay: f64| {
        let mut fixture = Fixture::new(&Params::default(), |_, y| y.abs() > 0.3, &[[0.0, 0.0], [2.0, 0.0]]);
        fixture.planned.1.delay = delay;
        let (context, mut band) = (fixture.context(), Band::default());
        band.start(Pose::default());
        (1..8).for_each(|i| band.push(0.3, Pose::new(0.1 * f64::from(i), 0.0, 0.0)));
        let problem = Problem::new(&context);
        cost_of(Term::Obstacle, &problem, &fixed_terms(&problem, &band), &band)
    };
    assert_eq!([0.0, 0.5].map(cost), [0.0; 2]);
}
