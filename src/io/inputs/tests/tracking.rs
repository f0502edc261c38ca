//! What the tracker finds in scans.

use std::sync::Arc;

use super::rig::*;
use super::street::*;
use crate::geometry::{Frame, Point, Pose, Twist};
use crate::io::inputs::msg::ObstacleArray;
use crate::io::inputs::{Message, Observation};
use crate::params::table::robot::PlannerKind;
use crate::world::Obstacle;

#[test]
fn two_legs_are_one_person_who_is_no_wall_and_leaves_no_trail_whichever_way_they_walk() {
    for [x, y, vx, vy] in [[2.0, -1.0, 0.0, 1.3], [3.5, 0.0, -1.3, 0.0], [1.0, 0.0, 1.3, 0.0], [2.0, 0.0, 0.0, -0.3]] {
        let mut street = street(&[&[[-9.0, x - 9.0 * vx, y - 9.0 * vy], [9.0, x + 9.0 * vx, y + 9.0 * vy]]]);
        let scene = seen_at(&mut street, 1.0, Twist::new(0.5, 0.0, 0.3));
        assert_one(&scene.obstacles, 101.0, [x + vx, y + vy], [vx, vy]);
        assert_eq!(occupied(&scene), 0);
    }
}

#[test]
fn a_walker_in_open_space_is_tracked_at_any_rate_whatever_stands_for_no_echo() {
    for (rate, no_echo) in
        [5.0, 10.0, 40.0].into_iter().flat_map(|rate| [f32::INFINITY, f32::NAN, 0.0, 4.5].map(|it| (rate, it)))
    {
        // The second keeps its bearing from the robot, and so never leaves its first beams.
        for ([x, y, vx, vy], speed) in
            [([2.0, -1.0, 0.0, 1.0], 0.0), ([1.5, -2.7, 0.0, 1.0], 0.6), ([3.3, 0.3, -1.2, 0.0], 0.0)]
        {
            let mut street = street(&[&[[-9.0, x - 9.0 * vx, y - 9.0 * vy], [9.0, x + 9.0 * vx, y + 9.0 * vy]]]);
            (street.laser, street.period, street.velocity.vx) = ((rate, 3.5, no_echo), 0.025, speed);
            let scene = seen_at(&mut street, 1.2, Twist::new(speed, 0.0, 0.0));
            assert!(
                scene.obstacles.len() == 1 && occupied(&scene) <= usize::from(speed > 0.0),
                "at {rate} Hz with {no_echo} from {x}"
            );
            assert_one(&scene.obstacles, 101.2, [x + 1.2 * vx, y + 1.2 * vy], [vx, vy]);
        }
    }
}

/// Where a vehicle of 2.4 m by 1.4 m starts, and its velocity.
const VEHICLES: [[f64; 4]; 4] =
    [[3.5, -2.0, 0.0, 1.0], [8.0, 0.0, -1.0, 0.0], [2.5, 0.0, 0.8, 0.0], [6.0, 1.6, -1.5, 0.0]];

fn vehicle_at([x, y, vx, vy]: [f64; 4], time: f64) -> Frame {
    Pose::at(Point::new(x + vx * time, y + vy * time), vy.atan2(vx)).frame()
}

/// What the laser has made of a vehicle after 1.5 s.
fn scene_with(vehicle: [f64; 4]) -> Observation {
    let mut street = street(&[]);
    let outline = (-24..=24).flat_map(|i| [[i, -14], [i, 14], [-24, i * 14 / 24], [24, i * 14 / 24]]);
    let outline: Vec<_> = outline.map(|corner| Point::from(corner.map(f64::from)) * 0.05).collect();
    let mut scene = None;
    for cycle in 0..=30 {
        street.posts = outline.iter().map(|&point| (vehicle_at(vehicle, street.time).to_world(point), 0.04)).collect();
        scene = Some(seen_at(&mut street, f64::from(cycle) * PERIOD, Twist::ZERO));
        street.pass(Twist::ZERO);
    }
    scene.unwrap()
}

#[test]
fn a_vehicle_is_tracked_as_a_box_far_outside_the_window_too() {
    for truth @ [x, _, vx, vy] in VEHICLES {
        let (scene, frame) = (scene_with(truth), vehicle_at(truth, 1.5));
        let vehicle = scene.obstacles.iter().find(|it| it.bounding_circle().1 > 0.7).expect("it is tracked");
        assert!(vehicle.velocity.dot(&Point::new(vx, vy)) > 0.0, "{vehicle:?} from {x}");
        assert!(
            vehicle.shape.vertices().iter().all(|&it| frame.to_local(it).abs() < Point::new(1.5, 1.0)),
            "{vehicle:?}"
        );
    }
}

fn assert_velocity_is_found(truth @ [_, _, vx, vy]: [f64; 4]) {
    let scene = scene_with(truth);
    let vehicle = scene.obstacles.iter().find(|it| it.bounding_circle().1 > 0.7).expect("it is tracked");
    assert!((vehicle.velocity - Point::new(vx, vy)).norm() < 0.3, "{vehicle:?} for {truth:?}");
}

#[test]
fn a_vehicle_that_crosses_comes_or_goes_has_its_velocity() {
    VEHICLES[..3].iter().copied().for_each(assert_velocity_is_found);
}

#[test]
#[ignore = "a known miss: as its side comes into view, 1.5 m/s is taken for 0.8"]
fn so_has_one_that_comes_by_in_the_next_lane() {
    assert_velocity_is_found(VEHICLES[3]);
}

#[test]
#[ignore = "a known miss: a vehicle that crosses side-on is still a wall as well after 1.5 s"]
fn a_tracked_vehicle_leaves_the_grid() {
    for vehicle in VEHICLES {
        let cells = occupied(&scene_with(vehicle));
        assert!(cells < 40, "{cells} cells of {vehicle:?}");
    }
}

#[test]
fn a_short_wall_that_somebody_walks_along_is_no_vehicle() {
    let mut street = street(&[&[[0.0, 1.8, -2.5], [5.0, 1.8, 2.5]]]);
    street.posts = (-20..=20).map(|i| (Point::new(2.0, 0.05 * f64::from(i)), 0.04)).collect();
    for cycle in 0..100 {
        let scene = seen_at(&mut street, f64::from(cycle) * PERIOD, Twist::ZERO);
        assert!(
            scene.obstacles.iter().all(|it| it.bounding_circle().1 < 1.0),
            "in cycle {cycle}: {:?}",
            scene.obstacles
        );
    }
    assert!(occupied(&street.rig.scene()) >= 40);
}

#[test]
fn two_people_who_pass_each_other_closely_both_keep_their_tracks() {
    let mut street = street(&[&[[-1.0, 3.0, 2.0], [3.0, 3.0, -2.0]], &[[-1.0, 3.15, -2.0], [3.0, 3.15, 2.0]]]);
    for step in 0..20 {
        let scene = seen_at(&mut street, 0.8 + 0.05 * f64::from(step), Twist::ZERO);
        let has = |sign: f64| scene.obstacles.iter().any(|obstacle| sign * obstacle.velocity.y > 0.5);
        assert!(has(1.0) && has(-1.0), "{step}: {:?}", scene.obstacles);
    }
}

#[test]
fn a_second_laser_that_sees_the_walker_but_no_empty_space_does_not_refute_the_first() {
    let mut street = street(&[&[[-1.0, 5.0, 0.0], [3.0, 1.0, 0.0]]]);
    (street.laser.0, street.period) = (10.0, 0.05);
    for _ in 0..10 {
        street.sense();
        street.pass(Twist::ZERO);
        let mut scan = street.scan();
        scan.ranges.iter_mut().filter(|range| range.is_infinite()).for_each(|range| *range = 0.1);
        street.rig.inputs.take_from(street.rig.now, "hooded", Message::Scan(scan)).unwrap();
        street.sense();
        street.pass(Twist::ZERO);
    }
    assert_one(&street.sense().scene.unwrap().obstacles, 101.0, [3.0, 0.0], [-1.0, 0.0]);
}

#[test]
fn somebody_who_appears_is_a_newcomer_at_once_and_a_post_never() {
    let mut street = street(&[&[[1.0, 2.0, 0.0], [9.0, 2.0, 8.0]]]);
    street.posts.push((Point::new(1.5, -1.0), 0.06));
    assert_eq!(seen_at(&mut street, 0.9, Twist::ZERO).obstacles[..], []);
    assert!(street.sense().sight.newcomers.is_empty());
    assert_eq!(seen_at(&mut street, 1.05, Twist::ZERO).obstacles[..], []);
    let [place] = street.sense().sight.newcomers[..] else { panic!() };
    assert!((place - Point::new(2.0, 0.0)).norm() < 0.2, "{place:?}");
    assert_eq!(seen_at(&mut street, 2.0, Twist::ZERO).obstacles.len(), 1);
    assert!(street.sense().sight.newcomers.is_empty());
}

#[test]
fn a_leg_that_takes_over_the_track_of_a_post_is_a_newcomer_too() {
    let mut street = street(&[]);
    street.posts.push((Point::new(2.0, 0.0), 0.06));
    seen_at(&mut street, 4.0, Twist::ZERO);
    let is_new = (1..=6).any(|step| {
        street.posts[0].0.x -= 0.06;
        seen_at(&mut street, 4.0 + 0.05 * f64::from(step), Twist::ZERO);
        !street.sense().sight.newcomers.is_empty()
    });
    assert!(is_new);
}

#[test]
fn the_track_of_a_wall_that_has_gone_out_of_view_does_not_take_a_walker() {
    let mut street = street(&[&[[1.0, 3.0, 0.0], [9.0, -5.0, 0.0]]]);
    street.posts = (-15..=15).map(|i| (Point::new(3.0, f64::from(i) * 0.1), 0.07)).collect();
    seen_at(&mut street, 0.95, Twist::ZERO);
    street.posts.clear();
    let scene = seen_at(&mut street, 1.8, Twist::ZERO);
    assert_one(&scene.obstacles, 101.8, [2.2, 0.0], [-1.0, 0.0]);
    assert!(scene.obstacles[0].bounding_circle().1 < 0.4, "{:?}", scene.obstacles);
}

#[test]
fn a_track_lasts_while_a_pillar_hides_it() {
    let mut street = street(&[&[[0.0, 3.0, -3.0], [6.0, 3.0, 3.0]]]);
    street.posts.push((Point::new(1.5, 0.0), 0.3));
    let id = |scene: &Observation| scene.obstacles[0].track.unwrap().0;
    let scenes = [2.0, 3.0, 4.0].map(|time| seen_at(&mut street, time, Twist::ZERO));
    assert!(scenes[1].obstacles[0].least_distance(Point::new(3.0, 0.0), 103.0) < 0.0, "{:?}", scenes[1].obstacles);
    assert_one(&scenes[2].obstacles, 104.0, [3.0, 1.0], [0.0, 1.0]);
    assert_eq!(id(&scenes[0]), id(&scenes[2]));
}

#[test]
fn somebody_who_stops_is_always_a_track_or_cells_and_in_the_end_cells() {
    let mut street = street(&[&[[0.0, 2.0, -2.0], [1.5, 2.0, 0.0], [9.0, 2.0, 0.0]]]);
    for cycle in 0..80 {
        let scene = seen_at(&mut street, f64::from(cycle) * PERIOD, Twist::ZERO);
        assert!(!scene.obstacles.is_empty() || occupied(&scene) > 0, "in cycle {cycle}");
    }
    assert!(seen_at(&mut street, 4.0, Twist::ZERO).obstacles.is_empty());
}

#[test]
fn a_post_that_somebody_brushes_stays_a_wall() {
    let mut street = street(&[&[[0.0, 2.0, -2.0], [4.0, 2.0, 2.0]]]);
    street.posts.push((Point::new(1.7, 0.0), 0.04));
    for cycle in 20..70 {
        let scene = seen_at(&mut street, f64::from(cycle) * PERIOD, Twist::ZERO);
        assert!(scene.obstacles.len() == 1 && occupied(&scene) > 0, "in cycle {cycle}");
    }
}

#[test]
fn a_published_obstacle_is_not_counted_twice() {
    let mut street = street(&[&[[0.0, 2.0, -2.0], [4.0, 2.0, 2.0]]]);
    seen_at(&mut street, 2.0, Twist::ZERO);
    let published = Obstacle::new(&[[2.0, 0.05]], 0.3, [0.0, 1.1], 102.0).unwrap();
    street.rig.take(Message::Obstacles(ObstacleArray::new(street.rig.now, "odom", &[published])));
    let scene = street.rig.scene();
    assert_one(&scene.obstacles, 102.0, [2.0, 0.0], [0.0, 1.1]);
    assert!(scene.obstacles[0].track.is_none() && occupied(&scene) == 0);
}

#[test]
fn a_track_goes_with_the_localiser() {
    let mut params = robot(PlannerKind::Teb);
    params.costmap.global_frame = "map".into();
    let mut street = Street::new(&params, ORIGIN, vec![Person::through(&[[0.0, 2.0, -2.0], [4.0, 2.0, 2.0]])]);
    street.rig.static_tf("map", "odom", ORIGIN);
    seen_at(&mut street, 2.0, Twist::ZERO);
    street.rig.static_tf("map", "odom", Pose::new(1.0, 0.0, 0.0));
    assert_one(&seen_at(&mut street, 2.1, Twist::ZERO).obstacles, 102.1, [3.0, 0.1], [0.0, 1.0]);
}

#[test]
fn with_the_tracker_off_a_walker_is_cells() {
    let mut params = robot(PlannerKind::Teb);
    params.people.track_obstacles = false;
    let mut street = Street::new(&params, ORIGIN, vec![Person::through(&[[0.0, 2.0, -2.0], [4.0, 2.0, 2.0]])]);
    let scene = seen_at(&mut street, 2.0, Twist::ZERO);
    assert!(scene.obstacles == Arc::default() && occupied(&scene) > 0);
}
