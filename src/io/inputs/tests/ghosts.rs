//! What must not seem to move, however the robot's own motion is misjudged.

use super::street::*;
use crate::geometry::{Point, Pose, Twist};

/// Posts at random, and walls of posts.
fn clutter(random: &mut fastrand::Rng) -> Vec<(Point, f64)> {
    let mut posts = Vec::new();
    for _ in 0..50 {
        let start = Pose::new(random.f64() * 12.0 - 2.0, random.f64() * 12.0 - 6.0, random.f64() * 6.3).frame();
        let count = [1, 1, 2, 3, 15][random.usize(..5)];
        posts.extend((0..count).map(|i| (start.to_world(Point::new(0.15 * f64::from(i), 0.0)), 0.075)));
    }
    posts
}

#[test]
fn nothing_moves_for_a_robot_that_weaves_and_slides_through_clutter() {
    let weave = |street: &mut Street| street.pass(Twist::new(2.0, 0.0, 2.0 * (street.time * 2.0).cos()));
    for seed in 0..24 {
        let [mut scout, mut street] = [street(&[]), street(&[])];
        [scout.slide, street.slide] = [0.04 * (seed % 3) as f64; 2];
        street.laser.0 = [20.0, 10.0, 5.0, 20.0][seed as usize % 4];
        street.posts = clutter(&mut fastrand::Rng::with_seed(seed));
        for _ in 0..100 {
            street.posts.retain(|post| (post.0 - scout.pose.position()).norm() > 0.35);
            weave(&mut scout);
        }
        for cycle in 0..100 {
            assert_eq!(street.sense().scene.unwrap().obstacles[..], [], "with seed {seed} in cycle {cycle}");
            weave(&mut street);
        }
    }
}

#[test]
fn nothing_moves_for_a_robot_whose_tyres_creep_as_it_sets_off_and_brakes() {
    for seed in 0..12 {
        let mut street = street(&[]);
        (street.slide, street.posts) = (0.09, clutter(&mut fastrand::Rng::with_seed(seed)));
        street.posts.retain(|post| post.0.y.abs() > 0.35);
        for cycle in 0..160 {
            assert_eq!(street.sense().scene.unwrap().obstacles[..], [], "with seed {seed} in cycle {cycle}");
            street.pass(Twist::new(f64::from(cycle / 20 % 2 * 2), 0.0, 0.0));
        }
    }
}

#[test]
fn thin_posts_that_fall_between_the_beams_neither_move_nor_appear() {
    let mut street = street(&[]);
    let place = |i: i32| Point::new(f64::from(28 + i % 8), f64::from(i / 8 - 10)) * 0.26;
    street.posts = (0..160).map(|i| (place(i), 0.012)).collect();
    for cycle in 0..100 {
        let snapshot = street.sense();
        assert!(
            snapshot.sight.newcomers.is_empty() && snapshot.scene.unwrap().obstacles.is_empty(),
            "in cycle {cycle}"
        );
        street.pass(Twist::new(0.3, 0.0, 0.05));
    }
}

#[test]
fn nothing_moves_when_the_pose_jumps() {
    for (posts, jump) in [(1, 0.15), (1, 0.3), (3, 0.5), (200, 0.2)] {
        let mut street = street(&[]);
        street.posts = clutter(&mut fastrand::Rng::with_seed(1));
        street.posts.sort_by(|a, b| (a.0 - Point::x()).norm().total_cmp(&(b.0 - Point::x()).norm()));
        street.posts.truncate(posts);
        for cycle in 0..60 {
            street.reckoned.y = if cycle < 30 { 0.0 } else { jump };
            assert_eq!(street.sense().scene.unwrap().obstacles[..], [], "after {jump} m in cycle {cycle}");
            street.pass(Twist::ZERO);
        }
    }
}

/// For how many cycles something seems to move, for a robot that sways among posts for ten seconds.
fn ghosts(street: &mut Street) -> usize {
    let sway = |_: &usize| {
        let moves = !street.sense().scene.unwrap().obstacles.is_empty();
        street.pass(Twist::new(0.0, 0.0, 1.5 * (1.3 * street.time).sin()));
        moves
    };
    (0..200).filter(sway).count()
}

#[test]
fn stamps_that_swing_the_walls_in_each_turn_are_allowed_for() {
    let mut street = street(&[]);
    (street.posts, street.stamp_error) = (clutter(&mut fastrand::Rng::with_seed(1)), 0.06);
    let first = ghosts(&mut street);
    assert_eq!(ghosts(&mut street), 0, "after {first}");
}

#[test]
fn wheels_that_slip_straight_on_do_not_make_people_be_found_later_in_a_turn() {
    let found_at = |slip: f64| {
        let mut street = street(&[&[[4.5, 3.0, 0.0], [7.5, 3.0, 3.0]]]);
        street.posts = (0..12).map(|i| (Point::new(5.0, f64::from(i) - 5.5), 0.1)).collect();
        // The walker steps out from behind the end of a wall.
        street.posts.extend((0..12).map(|i| (Point::new(2.5, 0.3 - 0.1 * f64::from(i)), 0.075)));
        for cycle in 0..120 {
            street.reckoned.y = slip * f64::from(cycle.clamp(15, 30) - 15) / 15.0;
            let snapshot = street.sense();
            if cycle > 90 && !(snapshot.sight.newcomers.is_empty() && snapshot.scene.unwrap().obstacles.is_empty()) {
                return cycle;
            }
            street.pass(Twist::new(0.0, 0.0, if cycle < 85 { 0.0 } else { 1.2 }));
        }
        panic!("nobody was found");
    };
    assert_eq!(found_at(0.5), found_at(0.0));
}
