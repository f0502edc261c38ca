use std::f64::consts::PI;

use super::DwaPlanner;
use super::objective::Objective;
use super::rollout::Rollouts;
use crate::geometry::{Point, Twist};
use crate::params::Params;
use crate::planner::{Planner, Verdict};
use crate::route::Fixture;

fn textbook() -> Params {
    let mut params = Params::default();
    (params.dwa.path_weight, params.dwa.progress_weight, params.dwa.damping_weight) = (0.0, 0.0, 0.0);
    (params.dwa.heading_weight, params.dwa.clearance_weight, params.dwa.velocity_weight) = (0.8, 0.1, 0.1);
    params
}

#[test]
fn a_textbook_score_is_what_the_formulas_give() {
    // A straight route along a wall 0.4 m to the left, which leaves 0.18 m of the cap of 0.3 m. Straight on at
    // 0.4 of 0.5 m/s: 0.8 × 1 + 0.1 × 0.18 / 0.3 + 0.1 × 0.4 / 0.5 = 0.94, which is 0.06 short of the best.
    let mut params = textbook();
    (params.dwa.vx_samples, params.dwa.vtheta_samples, params.dwa.clearance_cap) = (3, 3, 0.3);
    let mut fixture = Fixture::new(&params, |_, y| y > 0.4, &[[0.0, 0.0], [3.0, 0.0]]);
    fixture.planned.0.velocity = Twist::new(0.4, 0.0, 0.0);
    let mut planner = DwaPlanner::new(&params.dwa);
    planner.plan(&fixture.context());
    let candidates = planner.candidates(&fixture.context());
    assert_eq!(candidates.len(), 9);
    assert!((candidates[4].cost - 0.06).abs() < 1e-6, "{:?}", candidates[4]);
}

#[test]
fn heading_is_the_wrapped_angle_from_where_the_robot_would_stop() {
    // From 0.4 m/s and 0.3 rad/s the robot stops after 0.05 + 0.4 / (2 × 0.5) = 0.45 s of an arc of radius 4/3 m.
    let fixture = Fixture::new(&textbook(), |_, _| false, &[[0.0, 0.0], [3.0, 0.0]]);
    let objective = Objective { target: Point::new(-2.0, -0.1), ..Objective::new(&fixture.context()) };
    let (yaw, radius) = (0.3_f64 * 0.45, 4.0 / 3.0);
    let bearing = (-0.1 - radius * (1.0 - yaw.cos())).atan2(-2.0 - radius * yaw.sin());
    let expected = 1.0 - (bearing - yaw + 2.0 * PI) / PI;
    assert!(
        (super::costs::values(&fixture.context(), &objective, Twist::new(0.4, 0.0, 0.3))[0] - expected).abs() < 1e-6
    );
}

#[test]
fn a_speed_is_admissible_only_if_the_robot_can_stop_before_the_obstacle() {
    // The free distance is 0.45 − 0.22 − 0.03 = 0.2 m, and v × 0.05 + v² / (2 × 0.5) = 0.2 at v = 0.423.
    let params = textbook();
    let fixture = Fixture::new(&params, |x, _| x > 0.45, &[[0.0, 0.0], [3.0, 0.0]]);
    let context = fixture.context();
    let admits = |vx| Rollouts::new(&context).run(Twist::new(vx, 0.0, 0.0), f64::MIN).is_some();
    assert_eq!([0.42, 0.426].map(admits), [true, false]);
}

#[test]
fn pruning_finds_the_sample_that_scoring_all_of_them_finds() {
    let mut random = fastrand::Rng::with_seed(3);
    for mut params in [textbook(), Params::default()].into_iter().cycle().take(40) {
        (params.robot.acc_lim_x, params.robot.acc_lim_theta) = (4.0, 12.0);
        let (px, py) = (0.6 + random.f64(), random.f64() - 0.5);
        let mut fixture =
            Fixture::new(&params, |x, y| (x - px).hypot(y - py) < 0.2, &[[0.0, 0.0], [1.0, 0.3], [3.0, 0.0]]);
        fixture.planned.0.velocity = Twist::new(0.5 * random.f64(), 0.0, random.f64() - 0.5);
        let mut planner = DwaPlanner::new(&params.dwa);
        planner.plan(&fixture.context()).unwrap();
        let candidates = planner.candidates(&fixture.context());
        let chosen = candidates.iter().find(|candidate| candidate.verdict == Verdict::Chosen).unwrap();
        assert!(candidates.iter().all(|other| other.verdict == Verdict::Rejected || other.cost >= chosen.cost - 1e-9));
    }
}

#[test]
fn damping_holds_the_turn_rate() {
    let turn_rate = |damping_weight: f64| {
        let mut params = Params::default();
        params.dwa.damping_weight = damping_weight;
        let mut fixture = Fixture::new(&params, |_, _| false, &[[0.0, 0.0], [3.0, 0.0]]);
        fixture.planned.0.velocity = Twist::new(0.4, 0.0, 0.3);
        DwaPlanner::new(&params.dwa).plan(&fixture.context()).unwrap().wz
    };
    assert!(turn_rate(0.0) < 0.25 && turn_rate(100.0) == 0.3, "{} and {}", turn_rate(0.0), turn_rate(100.0));
}

#[test]
fn a_slow_robot_that_circles_away_from_its_route_eases_its_turn() {
    let mut fixture = Fixture::new(&Params::default(), |_, _| false, &[[0.0, 0.0], [2.0, 2.0]]);
    fixture.planned.0.velocity = Twist::new(0.05, 0.0, -0.8);
    let command = DwaPlanner::new(&fixture.params.dwa).plan(&fixture.context()).unwrap();
    assert!(command.wz > -0.79, "{command:?}");
}

#[test]
fn sliding_is_no_progress_until_a_holonomic_base_turns_to_the_goals_heading() {
    let mut params = Params::default();
    (params.robot.max_vel_y, params.robot.acc_lim_y) = (0.5, 0.5);
    let progress = |length: f64| {
        let fixture = Fixture::new(&params, |_, _| false, &[[0.0, 0.0], [length, 0.0]]);
        let objective = Objective::new(&fixture.context());
        let term = super::costs::TERMS.iter().position(|term| term.name == "progress").unwrap();
        [0.0, 0.1].map(|vy| super::costs::values(&fixture.context(), &objective, Twist::new(0.2, vy, 0.0))[term])
    };
    let ([straight, sliding], [last_straight, last_sliding]) = (progress(3.0), progress(0.8));
    assert!(sliding < straight && last_sliding > last_straight, "{:?}", [progress(3.0), progress(0.8)]);
}
