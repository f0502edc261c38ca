use super::TebPlanner;
use super::optimiser::Optimiser;
use super::problem::Problem;
use super::seed;
use crate::geometry::Point;
use crate::params::Params;
use crate::planner::{Candidate, Planner, Verdict};
use crate::route::Fixture;

fn post(x: f64, y: f64) -> bool {
    (x - 1.5).hypot(y - 0.2) < 0.2
}

/// A route that passes the post on the left, which is the long way round.
const LEFT: [[f64; 2]; 3] = [[0.0, 0.0], [1.5, 0.9], [3.0, 0.0]];

/// The candidates after `cycles` with the robot standing still.
fn settle(fixture: &mut Fixture, via_points: &[Point], cycles: u32) -> Vec<Candidate> {
    fixture.route.via_points = via_points.to_vec();
    let mut planner = TebPlanner::new(&fixture.params.teb);
    for cycle in 0..cycles {
        fixture.planned.0.time = 0.05 * f64::from(cycle);
        planner.plan(&fixture.context());
    }
    planner.candidates(&fixture.context())
}

/// How far to the left a candidate passes the post.
fn side(candidate: &Candidate) -> f64 {
    candidate.poses.iter().find(|pose| pose.x > 1.5).unwrap().y
}

fn chosen(candidates: &[Candidate]) -> Candidate {
    candidates.iter().find(|candidate| candidate.verdict == Verdict::Chosen).unwrap().clone()
}

#[test]
fn both_kinds_of_exploration_find_both_sides_of_a_post() {
    for simple in [false, true] {
        let mut params = Params::default();
        params.teb.simple_exploration = simple;
        let mut sides: Vec<bool> =
            settle(&mut Fixture::new(&params, post, &LEFT), &[], 10).iter().map(|c| side(c) > 0.2).collect();
        sides.sort_unstable();
        assert_eq!(sides, [false, true], "simple_exploration: {simple}");
    }
}

#[test]
fn the_number_of_classes_follows_the_parameters() {
    let posts = |x: f64, y: f64| [-1.6, -0.55, 0.55, 1.6].iter().any(|at| (x - 1.5).hypot(y - at) < 0.1);
    for (enabled, most, expected) in [(true, 4, 4), (true, 2, 2), (false, 4, 1)] {
        let mut params = Params::default();
        (params.teb.enable_homotopy_class_planning, params.teb.max_number_classes) = (enabled, most);
        assert_eq!(settle(&mut Fixture::new(&params, posts, &[[0.0, 0.0], [3.0, 0.0]]), &[], 40).len(), expected);
    }
}

#[test]
fn another_class_takes_over_only_for_a_clear_gain() {
    let wall = |x: f64, y: f64| (1.4..1.6).contains(&x) && (0.0..1.2).contains(&y);
    let far_left = [[0.0, 0.0], [1.5, 1.8], [3.0, 0.0]];
    assert!(side(&chosen(&settle(&mut Fixture::new(&Params::default(), wall, &far_left), &[], 20))) < 0.0);
    let centred = |x: f64, y: f64| (x - 1.5).hypot(y - 0.05) < 0.2;
    assert!(side(&chosen(&settle(&mut Fixture::new(&Params::default(), centred, &LEFT), &[], 20))) > 0.0);
}

#[test]
fn a_via_point_pulls_the_band_by_its_weight() {
    let pulled = |weight: f64| {
        let mut params = Params::default();
        params.teb.weight_viapoint = weight;
        side(&chosen(&settle(
            &mut Fixture::new(&params, |_, _| false, &[[0.0, 0.0], [3.0, 0.0]]),
            &[Point::new(1.5, 0.6)],
            10,
        )))
    };
    assert!(
        pulled(0.0).abs() < 0.01 && pulled(1.0) > 0.2 && pulled(100.0) > 0.57,
        "{:?}",
        [0.0, 1.0, 100.0].map(pulled)
    );
}

#[test]
fn a_band_need_be_free_only_as_far_as_the_feasibility_parameters_ask() {
    let usable = |poses: i64, distance: f64| {
        let mut params = Params::default();
        (params.teb.feasibility_check_no_poses, params.teb.feasibility_check_lookahead_distance) = (poses, distance);
        (params.teb.weight_obstacle, params.teb.enable_homotopy_class_planning) = (0.0, false);
        let mut fixture = Fixture::new(&params, |x, _| (2.0..2.2).contains(&x), &[[0.0, 0.0], [3.0, 0.0]]);
        settle(&mut fixture, &[], 1)[0].verdict == Verdict::Chosen
    };
    assert_eq!([usable(5, -1.0), usable(-1, -1.0), usable(-1, 1.0), usable(-1, 2.5)], [true, false, true, false]);
}

#[test]
fn an_optimised_band_keeps_its_limits_and_its_distance_on_vector_and_plain_paths_alike() {
    let fixture = Fixture::new(&Params::default(), post, &[[0.0, 0.0], [1.5, -0.25], [3.0, 0.0]]);
    let context = fixture.context();
    let problem = Problem::new(&context);
    let [mut vector, mut plain] = [(); 2].map(|()| Optimiser::new());
    for optimiser in [&mut vector, &mut plain] {
        seed::from_line(&problem, &fixture.route.line, &mut optimiser.band, &mut optimiser.spare);
    }
    vector.optimise(&problem);
    plain.run(&problem, super::optimiser::linearise);
    assert_eq!(vector.band.poses, plain.band.poses);
    for (i, pose) in vector.band.poses.iter().enumerate().skip(1) {
        let velocity = vector.band.velocity(i - 1);
        assert!(
            velocity.vx < 0.52 && velocity.vy.abs() < 0.01 && (0.2..0.4).contains(&vector.band.steps[i - 1]),
            "{velocity:?}"
        );
        assert!(fixture.world.field.distance(pose.position()) > 0.22 + 0.1);
    }
}
