//! What the tracker finds in costmaps, and takes out of them.

use super::rig::*;
use super::street::*;
use crate::geometry::{Point, Pose, Twist};
use crate::io::inputs::msg::OccupancyGrid;
use crate::io::inputs::{Message, Observation};
use crate::params::table::inputs::ObstacleSource;
use crate::params::table::robot::PlannerKind;
use crate::world::Costmap;

/// A rolling costmap of `frequency` for 2 s, in which `occupied` is given the time and a place. Gives each scene.
fn costmaps(frequency: f64, occupied: impl Fn(f64, Point) -> bool) -> Vec<Observation> {
    let mut rig = Rig { now: crate::io::inputs::Time::ZERO.after(100.0), ..Rig::new(&params(|_| ())) };
    let scene = |number: usize| {
        let time = number as f64 / frequency;
        let robot = Point::new((time * 8.0).round() * 0.05, 0.0);
        let mut costmap = Costmap::drawn(|x, y| occupied(time, robot + Point::new(x, y)));
        costmap.origin.x += robot.x;
        rig.take(Message::Odometry(odometry(rig.now, Pose::at(robot, 0.0))));
        rig.take(Message::Costmap(OccupancyGrid::new(rig.now, "odom", costmap)));
        let scene = rig.scene();
        rig.pass(1.0 / frequency);
        scene
    };
    (0..=(2.0 * frequency) as usize).map(scene).collect()
}

#[test]
fn a_walker_is_found_in_costmaps_and_taken_out_of_them() {
    for (frequency, speed) in [(5.0, 0.25), (5.0, 1.4), (2.0, 1.2), (20.0, 0.5)] {
        let is_wall = |at: Point| (at.x - 3.0).abs() < 0.05;
        let is_walker = |time: f64, at: Point| (at - Point::new(2.0, speed * (time - 1.0))).norm() < 0.25;
        let last = costmaps(frequency, |time, at| is_wall(at) || is_walker(time, at)).pop().unwrap();
        assert_one(&last.obstacles, 102.0, [2.0, speed], [0.0, speed]);
        assert_eq!(occupied(&last), 2 * 160);
    }
}

#[test]
fn nothing_moves_in_costmaps_when_a_wall_comes_into_view_or_flickers_or_jumps() {
    let near = |at: Point, x: f64, y: f64| (at - Point::new(x, y)).norm() < 0.2;
    let cases: [&dyn Fn(f64, Point) -> bool; 4] = [
        &|time, at| (at.y - 1.0).abs() < 0.05 && (0.0..0.1 + 0.5 * time).contains(&at.x),
        &|time, at| near(at, 2.0, 0.0) && (at.x * 91.0 + at.y * 57.0 + time * 33.0).sin() > 0.0,
        &|time, at| near(at, 2.0, if time < 1.0 { 0.0 } else { 0.4 }),
        &|_, at| near(at, 4.2, 0.0) || near(at, -3.6, 1.0),
    ];
    for (case, occupied) in cases.into_iter().enumerate() {
        assert!(costmaps(10.0, occupied).iter().all(|scene| scene.obstacles.is_empty()), "in case {case}");
    }
}

#[test]
fn beside_a_costmap_the_scans_are_tracked_and_the_costmap_loses_their_cells() {
    let mut params = robot(PlannerKind::Teb);
    params.inputs.obstacle_source = ObstacleSource::Costmap;
    let mut street = Street::new(&params, ORIGIN, vec![Person::through(&[[0.0, 2.0, -2.0], [4.0, 2.0, 2.0]])]);
    for time in [0.5, 1.0, 1.5, 2.0] {
        let is_near = |x: f64, y: f64, to: f64| (x - 2.0).hypot(y - to) < 0.1;
        let costmap = Costmap::drawn(|x, y| is_near(x, y, street.time - 2.2) || is_near(x, y, 3.0));
        street.rig.take(Message::Costmap(OccupancyGrid::new(street.rig.now, "odom", costmap)));
        seen_at(&mut street, time, Twist::ZERO);
    }
    let scene = street.rig.scene();
    assert_one(&scene.obstacles, 102.0, [2.0, 0.0], [0.0, 1.0]);
    assert_eq!(occupied(&scene), 12);
}
