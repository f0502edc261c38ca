//! What each mechanism of the route guarantees.

use super::path::{Path, misfit};
use super::{Driver, End, Fixture, Follower, Limit, Plan, Progress, Reference, Request, Route, Router, SpeedRule};
use crate::geometry::{Point, Pose, Twist, wrap};
use crate::params::{Params, Value};
use crate::robot::Motion;
use crate::world::Obstacle;

const STRAIGHT: [[f64; 2]; 2] = [[0.0, 0.0], [3.5, 0.0]];
const CORNER: [[f64; 2]; 3] = [[0.0, 0.0], [1.5, 0.0], [1.5, 2.0]];
const LONG: &str = "[[1.0, 0.25], [1.0, -0.25], [-0.2, -0.25], [-0.2, 0.25]]";

fn params(values: &[(&str, Value)]) -> Params {
    let mut params = Params::default();
    values.iter().for_each(|(name, value)| params.set(name, value.clone()).unwrap());
    params
}

fn open(_: f64, _: f64) -> bool {
    false
}

fn request(fixture: &Fixture) -> Request<'_> {
    Request::new(&fixture.params, &fixture.world, &fixture.body, (), &fixture.planned)
}

/// What it takes to route along `points` to a goal with this heading.
fn set_out(request: &Request, points: &[[f64; 2]], yaw: f64) -> (Router, Progress, Route) {
    let mut poses: Vec<Pose> = points.iter().map(|&[x, y]| Pose::new(x, y, 0.0)).collect();
    poses.last_mut().unwrap().yaw = yaw;
    (Router::new(), Progress::new(Plan::new(&poses).unwrap(), request.body), Route::new())
}

/// That route, once any search is over.
fn route(request: &Request, points: &[[f64; 2]], yaw: f64) -> Route {
    let (mut router, mut progress, mut route) = set_out(request, points, yaw);
    for _ in 0..200 {
        progress.advance(&request.pose, request.body);
        assert!(router.update(request, &mut progress, &mut route));
        if route.driver != Driver::Searching {
            break;
        }
    }
    route
}

fn speeds(request: &Request, route: &Route) -> Vec<(f64, f64)> {
    let speed = |station: f64| route.profile.drivable(&route.path, request.limits, station, 0.0).speed;
    route.path.ahead().map(|(station, _)| (station, speed(station))).collect()
}

#[test]
fn the_profile_can_be_braked_along_and_ends_at_rest() {
    let fixture = Fixture::new(&params(&[("path_tracking", true.into()), ("max_vel_x", 1.5.into())]), open, &CORNER);
    let corner = [[0.0, 0.0], [1.5, 0.0], [1.5, 1.0]];
    let speeds = speeds(&request(&fixture), &route(&request(&fixture), &corner, 1.57));
    assert!(speeds[0].1 > 0.9 && speeds.last().unwrap().1 == 0.0, "{speeds:?}");
    for pair in speeds.windows(2) {
        assert!(pair[0].1.powi(2) - pair[1].1.powi(2) <= 2.0 * 0.5 * (pair[1].0 - pair[0].0) + 1e-9, "{pair:?}");
    }
}

#[test]
fn the_robot_is_down_to_a_rule_where_it_begins_and_the_rule_gives_the_reason() {
    let fixture = Fixture::new(&Params::default(), open, &STRAIGHT);
    let rules = [SpeedRule("a zone".into(), Box::new(|pose| if pose.x > 1.23 { 0.1 } else { f64::INFINITY }))];
    let route = route(&Request { rules: &rules, ..request(&fixture) }, &STRAIGHT, 0.0);
    let allowed = |station: f64| route.profile.allowed(&route.path, station);
    assert_eq!([0.0, 1.05, 1.23].map(|station| allowed(station).limit), [Limit::None, Limit::Rule(0), Limit::Rule(0)]);
    assert!(allowed(0.0).speed == 0.5 && allowed(1.05).speed > 0.2 && allowed(1.23).speed <= 0.1 + 1e-9);
}

#[test]
fn no_point_of_the_profile_corners_harder_than_max_lateral_acc() {
    let fixture =
        Fixture::new(&params(&[("path_tracking", true.into()), ("max_lateral_acc", 0.05.into())]), open, &CORNER);
    let route = route(&request(&fixture), &CORNER, 1.57);
    let cornering = speeds(&request(&fixture), &route).into_iter().map(|(station, speed)| {
        speed * speed * route.path.rate(&route.path.directions, station - 0.02, station + 0.02).abs()
    });
    assert!((0.04..0.06).contains(&cornering.fold(0.0, f64::max)));
}

#[test]
fn near_things_and_near_people_each_have_their_own_speed() {
    let values = [
        ("near_obstacles_distance", 0.3.into()),
        ("near_obstacles_speed", 0.15.into()),
        ("near_people_speed", 0.25.into()),
    ];
    let mut fixture = Fixture::new(&params(&values), |x, y| x > 2.5 && y > 0.4, &STRAIGHT);
    fixture.world.set_obstacles(&[Obstacle::new(&[[1.0, -0.85]], 0.25, [0.0, 0.0], 0.0).unwrap()]);
    let route = route(&request(&fixture), &STRAIGHT, 0.0);
    let allowed = [0.0, 1.0, 1.85, 2.7].map(|station| route.profile.allowed(&route.path, station));
    assert_eq!(allowed.map(|bound| (bound.speed * 100.0).round()), [50.0, 25.0, 50.0, 15.0]);
    assert_eq!((allowed[1].limit, allowed[3].limit), (Limit::People, Limit::Obstacles));
}

#[test]
fn a_tracked_path_keeps_within_its_bound_of_the_plan() {
    for bound in [0.03, 0.1, 0.3] {
        let fixture = Fixture::new(&params(&[("max_shortcut", bound.into())]), open, &CORNER);
        let route = route(&request(&fixture), &CORNER, 1.57);
        let off =
            route.path.line.points().iter().map(|point| point.y.abs().min((point.x - 1.5).abs())).fold(0.0, f64::max);
        assert!(route.driver == Driver::Tracker && (0.2 * bound..bound).contains(&off), "{off} for {bound}");
    }
}

/// The offsets from a straight path of a robot that starts 0.3 m beside it.
fn offsets(params: &Params) -> Vec<f64> {
    let (fixture, mut path) = (Fixture::new(params, open, &STRAIGHT), Path::new());
    path.line.assign([Point::zeros(), Point::new(20.0, 0.0)]);
    (path.until, path.bound) = (20.0, 0.1);
    path.orient();
    let start = Motion { pose: Pose::new(0.0, 0.3, 0.0), ..Motion::default() };
    let mut follower = Follower::new(&path, &fixture.planned.1, fixture.body.size, start, false);
    let step = |_| {
        follower.step(follower.velocity(0.5, |_| 0.0));
        follower.offset
    };
    (0..(25.0 * params.robot.controller_frequency) as usize).map(step).collect()
}

#[test]
fn the_tracking_law_closes_on_a_path_without_weaving_on_any_base_and_at_any_rate() {
    let bases = [
        ("max_vel_y", 0.0),
        ("max_vel_y", 0.3),
        ("min_turning_radius", 1.0),
        ("acc_lim_theta", 0.2),
        ("controller_frequency", 2.0),
    ];
    for (name, value) in bases {
        let offsets = offsets(&params(&[(name, value.into())]));
        assert!(offsets.iter().all(|&offset| (-0.03..=0.3).contains(&offset)), "{name}: {offsets:?}");
        assert!(offsets.last().unwrap().abs() < 1e-3, "{name}: {offsets:?}");
    }
}

#[test]
fn a_base_that_slides_is_back_on_an_exact_path_within_a_few_times_its_bound() {
    let limits = Fixture::new(&params(&[("max_vel_y", 0.3.into())]), open, &STRAIGHT).planned.1;
    let mut path = Path { bound: 0.05, until: 3.5, ..Path::new() };
    path.line.assign(STRAIGHT.map(Point::from));
    path.orient();
    path.face(true, [0.0; 2].into_iter());
    let motion = Motion { pose: Pose::new(0.0, 0.05, 0.0), ..Motion::default() };
    let mut follower = Follower::new(&path, &limits, 0.8, motion, false);
    while follower.station < 0.25 {
        follower.step(follower.velocity(0.1, |_| 0.0));
    }
    assert!(follower.offset.abs() < 0.01 && follower.motion.pose.yaw == 0.0, "{:?}", follower.motion);
}

#[test]
fn the_same_law_turns_on_the_spot_and_docks() {
    let limits = Fixture::new(&Params::default(), open, &STRAIGHT).planned.1;
    let (mut turning, mut docking, place) = (Pose::default(), Pose::default(), Point::new(-0.1, 0.15));
    for _ in 0..100 {
        turning = turning
            .advanced(limits.clamp(Reference::turn(wrap(2.0 - turning.yaw)).velocity(&limits, Twist::ZERO)), 0.05);
        let to = docking.frame().to_local(place);
        docking = docking
            .advanced(Reference::towards(to, -1.0, limits.closing(0, to.norm())).velocity(&limits, Twist::ZERO), 0.05);
    }
    assert!(turning.position() == Point::zeros() && (turning.yaw - 2.0).abs() < 1e-3, "{turning:?}");
    assert!((docking.position() - place).norm() < 2e-3, "{docking:?}");
}

#[test]
fn the_fit_is_of_the_true_outline_and_includes_the_last_turn() {
    let fit = |values: &[(&str, Value)], yaw: f64| {
        let fixture = Fixture::new(&params(values), |_, y| y.abs() > 0.5, &[[0.0, 0.0], [2.0, 0.0]]);
        misfit(&request(&fixture), &fixture.route.path, yaw, 0.02).map(|misfit| misfit.station)
    };
    let long = [("footprint", LONG.into())];
    assert_eq!([fit(&[], 3.0), fit(&long, 0.0), fit(&long, 3.0)], [None, None, Some(2.0)]);
    assert_eq!(fit(&[("min_turning_radius", 1.0.into())], 1.0), Some(2.0));
}

#[test]
fn a_way_round_a_box_is_as_wide_as_the_robot() {
    let fixture = Fixture::new(&Params::default(), |x, y| (x - 1.5).abs() < 0.3 && y.abs() < 0.3, &STRAIGHT);
    let route = route(&request(&fixture), &STRAIGHT, 0.0);
    assert!(route.detour && route.end == End::Through && route.line.end().x > 2.0);
    assert!(route.line.points().iter().all(|&point| fixture.world.field.distance(point) >= fixture.body.passage()));
}

#[test]
fn a_gap_that_is_too_narrow_for_min_clearance_is_named_with_its_width() {
    let door = |x: f64, y: f64| (0.5..0.7).contains(&x) && y.abs() > 0.3;
    let [free, blocked] = [0.0, 0.15].map(|least| {
        route(&request(&Fixture::new(&params(&[("min_clearance", least.into())]), door, &STRAIGHT)), &STRAIGHT, 0.0)
    });
    assert_eq!((free.driver, blocked.driver), (Driver::Planner, Driver::Blocked));
    assert_eq!(blocked.gap().to_string(), "; the gap on the plan is 0.60 m wide, and the robot needs 0.74 m");
}

#[test]
fn the_search_leads_a_long_robot_round_a_corner_by_its_own_motions_with_its_outline_clear() {
    let walls = |x: f64, y: f64| y < -0.6 || x > 2.2 || (x < 0.8 && y > 0.6);
    let plan = [[0.0, 0.0], [1.9, -0.3], [1.9, 3.0]];
    for radius in [0.0, 0.8] {
        let fixture =
            Fixture::new(&params(&[("footprint", LONG.into()), ("min_turning_radius", radius.into())]), walls, &plan);
        let route = route(&request(&fixture), &plan, 1.57);
        assert_eq!(route.driver, Driver::Manoeuvre, "with a radius of {radius}");
        for pair in route.poses.windows(2).filter(|pair| pair[0] != pair[1]) {
            let twist = Twist::between(&pair[0], &pair[1], 1.0);
            assert!(twist.vy.abs() < 1e-3 && twist.wz.abs() * radius <= twist.vx.abs() + 1e-6, "{twist:?}");
            assert!(fixture.world.clearance(&fixture.body.shape, &pair[1].frame(), 1.0) >= 0.02, "{pair:?}");
        }
    }
}

#[test]
fn the_search_backs_out_of_a_slot_and_turns_round_where_there_is_room() {
    let plan = [[0.0, 0.0], [-3.0, 0.0]];
    let first_move = |walls: fn(f64, f64) -> bool| {
        let route = route(&request(&Fixture::new(&params(&[("footprint", LONG.into())]), walls, &plan)), &plan, 3.1);
        (route.driver, route.path.reverse)
    };
    assert_eq!(first_move(|x, y| x > -0.3 && (y.abs() > 0.35 || x > 1.1)), (Driver::Manoeuvre, true));
    assert_eq!(first_move(open), (Driver::Planner, false));
}

#[test]
fn a_way_from_a_tight_start_gains_clearance_as_it_goes() {
    let plan = [[0.0, 0.0], [0.6, 0.5], [3.0, 0.5]];
    let values = [("footprint", LONG.into()), ("footprint_padding", 0.035.into()), ("max_vel_y", 0.3.into())];
    let mut fixture = Fixture::new(&params(&values), |_, y| y < -0.3, &plan);
    fixture.planned.0.velocity = Twist::ZERO;
    let (mut router, mut progress, mut route) = set_out(&request(&fixture), &plan, 0.0);
    router.review(true, 1.0);
    progress.advance(&Pose::default(), &fixture.body);
    router.update(&request(&fixture), &mut progress, &mut route);
    let clearance = |pose: &Pose| fixture.world.clearance(&fixture.body.shape, &pose.frame(), 1.0);
    let away: Vec<_> = route.poses.iter().filter(|pose| pose.position().norm() > 0.1).map(clearance).collect();
    assert!(route.driver == Driver::Manoeuvre && clearance(&Pose::default()) < fixture.body.margin);
    assert!(!away.is_empty() && away.iter().all(|&clearance| clearance > 2.0 * fixture.body.margin), "{away:?}");
}

#[test]
fn a_robot_that_cannot_turn_in_a_long_slot_backs_along_it_and_does_not_swing_into_its_wall() {
    let plan = [[0.0, 0.0], [-9.0, 0.0]];
    let fixture = Fixture::new(&params(&[("footprint", LONG.into())]), |_, y| y.abs() > 0.5, &plan);
    let route = route(&request(&fixture), &plan, 3.1);
    assert_eq!((route.driver, route.path.reverse), (Driver::Manoeuvre, true));
}

#[test]
fn a_robot_backs_out_of_a_dead_end_through_any_gap_that_the_guard_let_it_in_by() {
    let (plan, outline) = ([[0.0, 0.0], [-9.0, 0.0]], "[[1.0, 0.275], [1.0, -0.275], [-0.2, -0.275], [-0.2, 0.275]]");
    let params = params(&[("footprint", outline.into()), ("footprint_padding", 0.0.into())]);
    let fixture = Fixture::new(&params, |x, y| y.abs() > if (-0.6..-0.4).contains(&x) { 0.3 } else { 0.5 }, &plan);
    let route = route(&request(&fixture), &plan, 3.1);
    assert_eq!((route.driver, route.path.reverse), (Driver::Manoeuvre, true));
    assert!(route.path.line.end().x < -1.0, "{:?}", route.path.line.end());
}

#[test]
fn a_planner_drives_a_car_up_to_its_goal_unless_it_cannot_reverse() {
    let drivers = [0.3, 0.0].map(|backwards| {
        let values = [("min_turning_radius", 1.0.into()), ("max_vel_x_backwards", backwards.into())];
        route(&request(&Fixture::new(&params(&values), open, &STRAIGHT)), &STRAIGHT, 0.0).driver
    });
    assert_eq!(drivers, [Driver::Planner, Driver::Tracker]);
}

#[test]
fn a_robot_that_somebody_holds_up_does_not_count_as_stuck() {
    let driver = |people: &[Obstacle]| {
        let mut fixture = Fixture::new(&Params::default(), open, &STRAIGHT);
        fixture.world.set_obstacles(people);
        let (mut router, mut progress, mut route) = set_out(&request(&fixture), &STRAIGHT, 0.0);
        let mut cycle = |_| {
            progress.advance(&Pose::default(), &fixture.body);
            router.update(&request(&fixture), &mut progress, &mut route);
            router.review(true, 0.05);
            route.driver
        };
        (0..20).map(&mut cycle).find(|&driver| driver != Driver::Planner)
    };
    assert_eq!(driver(&[]), Some(Driver::Manoeuvre));
    assert_eq!(driver(&[Obstacle::new(&[[0.0, 0.55]], 0.25, [0.3, 0.0], 0.0).unwrap()]), None);
}

#[test]
fn it_steps_aside_for_somebody_head_on_to_the_side_that_it_keeps_and_only_as_far_as_the_walls_allow() {
    for (side, sign) in [("right", -1.0), ("left", 1.0)] {
        let mut fixture = Fixture::new(&params(&[("keep_side", side.into())]), |_, y| y.abs() > 1.0, &STRAIGHT);
        fixture.planned.0.velocity.vx = 0.5;
        fixture.world.set_obstacles(&[Obstacle::new(&[[4.5, 0.0]], 0.25, [-0.7, 0.0], 0.0).unwrap()]);
        let route = route(&request(&fixture), &STRAIGHT, 0.0);
        let widest = route.line.points().iter().map(|point| point.y * sign).fold(0.0, f64::max);
        assert!(
            (0.5..0.76).contains(&widest) && route.avoidance.slowing < 1.0,
            "{side}: {widest}, {:?}",
            route.avoidance
        );
    }
}

#[test]
fn a_robot_that_has_stepped_aside_is_not_drawn_back_by_its_guide() {
    let fixture = Fixture::new(&Params::default(), open, &[[0.0, 0.0], [3.0, 0.9]]);
    let follower = Follower::new(&fixture.route.path, &fixture.planned.1, fixture.body.size, Motion::default(), true);
    let target = follower.velocity(0.3, |station| -0.3 * station);
    assert!(target.vx > 0.0 && target.wz.abs() < 1e-6, "{target:?}");
}

#[test]
fn it_follows_somebody_slower_where_it_cannot_pass() {
    let mut fixture = Fixture::new(&Params::default(), |_, y| y.abs() > 0.4, &STRAIGHT);
    fixture.planned.0.velocity.vx = 0.25;
    fixture.world.set_obstacles(&[Obstacle::new(&[[0.9, 0.0]], 0.25, [0.25, 0.0], 0.0).unwrap()]);
    let route = route(&request(&fixture), &STRAIGHT, 0.0);
    let allowed = route.profile.allowed(&route.path, 0.0);
    assert!(allowed.limit == Limit::GivingWay && (0.1..0.3).contains(&allowed.speed), "{allowed:?}");
}

#[test]
fn a_manoeuvre_is_left_as_soon_as_what_it_avoids_has_gone() {
    let (plan, walls) =
        ([[0.0, 0.0], [1.9, -0.3], [1.9, 3.0]], |x: f64, y: f64| y < -0.6 || x > 2.2 || (x < 0.8 && y > 0.6));
    let poses = plan.map(|[x, y]| Pose::new(x, y, 1.57));
    let mut fixture = Fixture::new(&params(&[("footprint", LONG.into())]), walls, &plan);
    let (mut router, mut route) = (Router::new(), Route::new());
    let mut progress = Progress::new(Plan::new(&poses).unwrap(), &fixture.body);
    let mut driver_after = |fixture: &mut Fixture, cycles: u32| {
        for _ in 0..cycles {
            fixture.planned.0.time += 0.05;
            progress.advance(&Pose::default(), &fixture.body);
            router.update(&request(fixture), &mut progress, &mut route);
        }
        route.driver
    };
    assert_eq!(driver_after(&mut fixture, 10), Driver::Manoeuvre);
    fixture.world = crate::world::World::drawn(open);
    assert_eq!(driver_after(&mut fixture, 5), Driver::Planner);
}
