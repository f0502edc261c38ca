use super::Guard;
use crate::behaviour::{Hazard, Move, Proposal, ReasonKind, Ruling};
use crate::geometry::{Pose, Twist};
use crate::params::{Params, Robot};
use crate::robot::{BaseModel, Body, Input};
use crate::world::{Obstacle, World};

/// A robot of radius 0.22 m at 1 m/s, which needs about 0.6 m to stop after a late cycle.
fn check(world: &World, pose: Pose, trajectory: &[Pose]) -> Result<(), Hazard> {
    let robot = Robot {
        max_vel_x: 1.0,
        acc_lim_x: 1.0,
        acc_lim_theta: 50.0,
        max_vel_theta: 5.0,
        command_delay: 0.0,
        ..Robot::default()
    };
    let (velocity, mut base) = (Twist::new(1.0, 0.0, 0.0), BaseModel::new(&robot));
    base.record(-0.05, velocity);
    base.believe(&Input::new(0.0, pose, velocity), &robot);
    let proposal = Proposal::new(Move::Towards(velocity, trajectory), ReasonKind::Following);
    match Guard::new().check(&base, Some((world, &Body::new(&Params::default()))), &proposal).ruling() {
        Ruling::Slowed(hazard) | Ruling::Refused(hazard) => Err(hazard),
        Ruling::Passed => Ok(()),
    }
}

#[test]
fn a_command_passes_only_with_room_to_stop() {
    assert_eq!(check(&World::drawn(|x, _| x > 0.9), Pose::default(), &[]), Ok(()));
    assert_eq!(check(&World::drawn(|x, _| x > 0.8), Pose::default(), &[]), Err(Hazard::Obstacle));
}

#[test]
fn braking_may_follow_the_trajectory_round_a_corner() {
    let bend = [0.0, 0.3, 0.6].map(|time| Pose::default().advanced(Twist::new(1.0, 0.0, 3.0), time));
    assert_eq!(check(&World::drawn(|x, _| x > 0.8), Pose::default(), &bend), Ok(()));
}

#[test]
fn the_robot_must_stop_inside_the_costmap() {
    assert_eq!(check(&World::drawn(|_, _| false), Pose::new(3.4, 0.0, 0.0), &[]), Err(Hazard::Edge));
}

#[test]
fn a_moving_obstacle_counts_where_it_will_be() {
    let mut world = World::drawn(|_, _| false);
    for (speed, expected) in [(1.5, Err(Hazard::MovingObstacle)), (-1.5, Ok(()))] {
        world.set_obstacles(&[Obstacle::new(&[[0.5, -1.2]], 0.1, [0.0, speed], 0.0).unwrap()]);
        assert_eq!(check(&world, Pose::default(), &[]), expected);
    }
}
