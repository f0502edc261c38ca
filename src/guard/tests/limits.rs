//! The limits that the guard keeps however hard it is pushed: its margin, `min_clearance` and `max_vel_unseen`.

use super::stopping::{FORWARDS, believed, cruising};
use crate::behaviour::{Clearance, Hazard, Proposal, ReasonKind, Ruling};
use crate::geometry::{Pose, Twist};
use crate::guard::Guard;
use crate::params::{Params, Robot};
use crate::robot::{BaseModel, Body, Input};
use crate::world::{Costmap, Obstacle, World};

/// Each pose and velocity of a base that obeys at once, and the guard's ruling, while it is told `target` for 20 s.
fn pushing(
    params: &Params,
    world: &World,
    start: Pose,
    target: Twist,
    clearance: Clearance,
) -> Vec<(Pose, Twist, Ruling)> {
    let robot = Robot { acc_lim_x: 1.0, command_delay: 0.0, ..params.robot.clone() };
    let (mut base, mut guard, body) = (BaseModel::new(&robot), Guard::new(), Body::new(params));
    let (mut pose, mut velocity) = (start, Twist::ZERO);
    let cycle = |cycle: u32| {
        let time = 0.05 * f64::from(cycle);
        base.believe(&Input::new(time, pose, velocity), &robot);
        let proposal = Proposal { clearance, ..Proposal::towards(target, ReasonKind::Following) };
        let checked = guard.check(&base, Some((world, &body)), &proposal);
        let (ruling, next) = (checked.ruling(), guard.release(checked));
        base.record(time, next);
        (pose, velocity) = (pose.advanced(velocity.lerp(next, 0.5), 0.05), next);
        (pose, velocity, ruling)
    };
    (0..400).map(cycle).collect()
}

#[test]
fn the_margin_is_a_floor_however_often_the_robot_tries() {
    let (mut params, world) = (Params::default(), World::drawn(|x, _| x > 1.0));
    params.robot.guard_margin = 0.1;
    for (clearance, least, floor) in
        [(Clearance::Margin, 0.0, 0.1), (Clearance::Reduced, 0.0, 0.05), (Clearance::Reduced, 0.2, 0.2)]
    {
        params.robot.min_clearance = least;
        let trip = pushing(&params, &world, Pose::default(), FORWARDS, clearance);
        assert!(trip.iter().all(|(pose, velocity, _)| 0.78 - pose.x >= 0.1 - 1e-3 || velocity.vx <= 0.11));
        let left = 0.78 - trip[399].0.x;
        assert!((floor - 1e-3..floor + 0.02).contains(&left), "{clearance:?} leaves {left} m");
    }
}

#[test]
fn a_robot_inside_its_least_clearance_may_move_away_and_along_but_no_nearer() {
    let (mut params, world) = (Params::default(), World::drawn(|x, _| x > 1.0));
    params.robot.min_clearance = 0.3;
    let gone = |yaw: f64| {
        let start = Pose::new(0.7, 0.0, yaw);
        pushing(&params, &world, start, FORWARDS, Clearance::Reduced)[60].0.distance(&start)
    };
    assert!(gone(0.0) == 0.0 && gone(1.6) > 1.0 && gone(3.1) > 1.0, "{:?}", [0.0, 1.6, 3.1].map(gone));
}

/// An empty world of which only what `is_seen` has been seen.
fn partly_seen(is_seen: impl Fn(f64, f64) -> bool) -> World {
    let (mut world, mut sight) = (World::drawn(|_, _| false), Costmap::drawn(|x, y| !is_seen(x, y)));
    sight.cells.iter_mut().for_each(|cell| *cell = -cell.signum());
    world.sight.ages = Some(sight.into());
    world
}

#[test]
fn no_point_of_the_outline_enters_unseen_space_faster_than_its_limit() {
    let (mut params, world) = (Params::default(), partly_seen(|x, y| x < 2.0 && y < 0.6));
    params.set("footprint", "[[-0.1, -0.2], [-0.1, 0.2], [1.0, 0.2], [1.0, -0.2]]").unwrap();
    let shape = params.robot.shape();
    for (limit, target) in
        [0.1, 0.0].into_iter().flat_map(|limit| [FORWARDS, Twist::new(0.0, 0.0, 1.0)].map(|it| (limit, it)))
    {
        params.inputs.max_vel_unseen = limit;
        let trip = pushing(&params, &world, Pose::default(), target, Clearance::Margin);
        let is_in =
            |pose: &Pose| shape.vertices().iter().map(|&v| pose.frame().to_world(v)).any(|p| p.x > 2.0 || p.y > 0.63);
        let inside: Vec<_> = trip[..200].iter().filter(|(pose, ..)| is_in(pose)).collect();
        assert!(trip.iter().any(|(_, velocity, _)| shape.top_speed(*velocity) > 0.4), "{target:?} is slow throughout");
        assert_eq!(inside.is_empty(), limit == 0.0, "{target:?} at {limit}");
        for (pose, velocity, ruling) in inside {
            let speed = shape.top_speed(*velocity);
            assert!((0.9 * limit..limit + 1e-9).contains(&speed), "{velocity:?} at {pose:?}");
            assert_eq!(*ruling, Ruling::Slowed(Hazard::Unseen));
        }
    }
}

#[test]
fn a_robot_slides_out_of_unseen_space_and_a_round_one_turns_in_it_at_full_speed() {
    let mut params = Params::default();
    params.inputs.max_vel_unseen = 0.0;
    let is_free = |params: &Params, world: &World, target: Twist| {
        pushing(params, world, Pose::default(), target, Clearance::Margin)[..40].iter().all(|it| it.2 == Ruling::Passed)
    };
    assert!(is_free(&params, &partly_seen(|x, y| x.hypot(y) < 0.22), Twist::new(0.0, 0.0, 1.0)));
    params.set("footprint", "[[-0.5, -0.2], [-0.5, 0.2], [0.5, 0.2], [0.5, -0.2]]").unwrap();
    assert!(is_free(&params, &partly_seen(|x, y| x > 0.5 || (x > -0.5 && y.abs() < 0.2)), FORWARDS));
}

#[test]
fn among_people_a_robot_backs_and_spins_only_at_a_creep_into_what_it_saw_long_ago() {
    let (mut params, mut world) = (Params::default(), World::drawn(|_, _| false));
    params.set("footprint", "[[-0.1, -0.2], [-0.1, 0.2], [1.0, 0.2], [1.0, -0.2]]").unwrap();
    let moves = [Twist::new(-0.2, 0.0, 0.0), Twist::new(0.0, 0.0, 0.5), Twist::new(0.5, 0.0, 0.1)];
    for (ticks, fades, creeps) in [(40, true, [true, true, false]), (4, true, [false; 3]), (40, false, [false; 3])] {
        let mut ages = Costmap::drawn(|_, _| false);
        ages.cells.fill(ticks);
        (world.sight.ages, world.sight.fades) = (Some(ages.into()), fades);
        let top = |target| {
            let trip = pushing(&params, &world, Pose::default(), target, Clearance::Margin);
            trip[..40].iter().map(|it| params.robot.shape().top_speed(it.1)).fold(0.0, f64::max)
        };
        assert_eq!(moves.map(|target| top(target) < 0.1 + 1e-9), creeps, "{ticks} ticks: {:?}", moves.map(top));
    }
}

#[test]
fn a_turning_flank_is_not_swung_into_a_walker() {
    let mut params = Params::default();
    params.set("footprint", "[[-0.1, -0.1], [-0.1, 0.1], [1.0, 0.1], [1.0, -0.1]]").unwrap();
    let (turning, body, mut world) = (Twist::new(0.0, 0.0, 1.0), Body::new(&params), World::drawn(|_, _| false));
    for (side, expected) in [(1.0, Ruling::Refused(Hazard::MovingObstacle)), (-1.0, Ruling::Passed)] {
        world.set_obstacles(&[Obstacle::new(&[[0.6, 0.4 * side]], 0.1, [0.3, 0.0], 0.0).unwrap()]);
        let proposal = Proposal::towards(turning, ReasonKind::Following);
        let checked = Guard::new().check(&cruising(&believed(), turning, turning), Some((&world, &body)), &proposal);
        assert_eq!(checked.ruling(), expected);
    }
}
