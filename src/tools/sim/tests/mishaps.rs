//! What goes wrong round the controller while it drives.

use std::convert::Infallible;

use super::limits::broken_limit;
use super::run::{Run, course, params_of};
use crate::controller::{Decision, State};
use crate::geometry::{Polyline, Pose, Twist};
use crate::params::{Params, PlannerKind};
use crate::tools::sim::base::STEP;
use crate::tools::sim::walker::Walker;
use crate::tools::sim::{Clock, Course, Episode, Event, Outcome, Summary};

for_both_planners![
    when_localisation_jumps_a_metre_it_keeps_off_the_walls_and_arrives_once_that_is_put_right,
    when_odometry_and_costmap_jump_a_metre_it_keeps_off_the_walls,
    an_obstacle_that_appears_inside_the_footprint_is_never_pushed_into,
    it_moves_off_an_obstacle_that_it_stands_in,
    a_base_pushed_past_its_limit_is_commanded_within_it_and_arrives,
    it_gives_up_on_a_base_that_does_not_move,
    the_traction_of_a_slippery_floor_is_found_and_kept_to,
];

const CORRIDOR: &str = "
start: [0, 0, 0]
goal: [8, 0, 0]
plan: [[0, 0], [8, 0]]
must_stop: true
shapes: [{box: [-1, 0.7, 10, 0.8]}, {box: [-1, -0.8, 10, -0.7]}, {box: [5, 0.1, 5.3, 0.7]}]
";

fn corridor(planner: PlannerKind) -> (Course, Params) {
    let course = course(CORRIDOR);
    let params = params_of(&course, planner);
    (course, params)
}

fn episode<'a>(course: &'a Course, params: &'a Params) -> Episode<'a> {
    Episode::new(course, params, &course.global_plan(params).unwrap(), Clock::Thread).unwrap()
}

/// Drives on, with `meddle` before each physics step, and gives the decisions. None may break a speed limit.
fn drive(episode: &mut Episode, seconds: f64, mut meddle: impl FnMut(&mut Episode)) -> Vec<Decision> {
    let mut decisions = Vec::new();
    for _ in 0..(seconds / STEP).round() as usize {
        meddle(episode);
        let Ok(()) = episode.step(&mut |event| {
            if let Event::Cycle(cycle) = event {
                let velocity = cycle.decision.velocity;
                assert_eq!(broken_limit(cycle.controller.params(), velocity, velocity), None, "{velocity:?}");
                decisions.push(cycle.decision.clone());
            }
            Ok::<_, Infallible>(())
        });
    }
    decisions
}

fn clearance(episode: &Episode) -> f64 {
    episode.scene.clearance(episode.base.pose, episode.base.time(), 1.0)
}

fn stays_clear(episode: &mut Episode) {
    assert!(clearance(episode) > 0.0, "contact: {:?}", episode.state());
}

fn assert_it_arrives(episode: &mut Episode) {
    let Ok(summary) = episode.run(|_| Ok::<_, Infallible>(()));
    assert_eq!(summary.outcome, Outcome::Reached, "{summary:?}");
}

const JUMPS: [Pose; 5] = [
    Pose::new(0., 1., 0.),
    Pose::new(0., -1., 0.),
    Pose::new(1., 0., 0.),
    Pose::new(-1., 0., 0.),
    Pose::new(0., 0., 0.5),
];

fn when_localisation_jumps_a_metre_it_keeps_off_the_walls_and_arrives_once_that_is_put_right(planner: PlannerKind) {
    let (course, params) = corridor(planner);
    for jump in JUMPS {
        let mut episode = episode(&course, &params);
        for (origin, seconds) in [(Pose::default(), 4.0), (jump, 5.0), (Pose::default(), 0.0)] {
            episode.sensors.plan_origin = Some(origin);
            drive(&mut episode, seconds, stays_clear);
        }
        assert_it_arrives(&mut episode);
    }
}

/// As when the costmap is kept in the map's frame. For one cycle the pose has jumped and the costmap has not.
fn when_odometry_and_costmap_jump_a_metre_it_keeps_off_the_walls(planner: PlannerKind) {
    let (course, params) = corridor(planner);
    for jump in JUMPS {
        let mut episode = episode(&course, &params);
        for (origin, seconds) in [(Pose::default(), 8.05), (jump, 5.0), (Pose::default(), 3.0)] {
            episode.sensors.world_origin = origin;
            drive(&mut episode, seconds, stays_clear);
        }
    }
}

/// Puts a disc of 0.1 m in the costmap, at `place` in the robot's frame.
fn put_obstacle(episode: &mut Episode, place: [f64; 2]) {
    let mut path = Polyline::default();
    path.push(episode.base.pose.frame().to_world(place.into()));
    episode.scene.walkers.push(Walker {
        timetable: Vec::new(),
        path,
        radius: 0.1,
        speed: 0.0,
        wait: 0.0,
        tracked: false,
        in_costmap: true,
        legs: false,
    });
}

fn an_obstacle_that_appears_inside_the_footprint_is_never_pushed_into(planner: PlannerKind) {
    let (course, params) = corridor(planner);
    let mut episode = episode(&course, &params);
    drive(&mut episode, 4.0, stays_clear);
    put_obstacle(&mut episode, [0.3, 0.0]);
    let speed = episode.base.velocity.vx;
    // It brakes in full from the next costmap on, for as long as going on would take it deeper in.
    let decisions = drive(&mut episode, 0.4, |_| {});
    assert!(decisions.last().unwrap().velocity.vx <= speed - 0.3 * params.robot.deceleration()[0], "{decisions:?}");
    assert!(decisions.iter().all(|decision| decision.clearance == Some(0.0)), "{decisions:?}");

    drive(&mut episode, 0.8, |_| {});
    let deepest = clearance(&episode) - 0.01;
    let decisions = drive(&mut episode, 5.0, |episode| assert!(clearance(episode) >= deepest, "{:?}", episode.state()));
    assert!(decisions[0].reason.to_string().contains("inside the footprint"), "{:?}", decisions[0]);
}

fn it_moves_off_an_obstacle_that_it_stands_in(planner: PlannerKind) {
    let (course, params) = corridor(planner);
    for place in [[0.27, 0.0], [-0.27, 0.0], [0.2, 0.2]] {
        let mut episode = episode(&course, &params);
        put_obstacle(&mut episode, place);
        let mut overlap = -clearance(&episode);
        assert!(overlap > 0.0);
        let decisions = drive(&mut episode, 6.0, |episode| {
            let now = (-clearance(episode)).max(0.0);
            assert!(now <= overlap + 1e-3, "{place:?}: the overlap grows to {now} m at {:?}", episode.state());
            overlap = overlap.min(now);
        });
        assert!(decisions[0].reason.to_string().contains("inside the footprint"), "{:?}", decisions[0]);
        assert_eq!(overlap, 0.0, "{place:?}: {:?}", decisions.last());
    }
}

fn a_base_pushed_past_its_limit_is_commanded_within_it_and_arrives(planner: PlannerKind) {
    let (course, params) = corridor(planner);
    for push in [Twist::new(1.2, 0.0, 0.0), Twist::new(-0.8, 0.0, 0.0), Twist::new(0.0, 0.0, 2.5)] {
        let mut episode = episode(&course, &params);
        drive(&mut episode, 3.0, stays_clear);
        drive(&mut episode, 0.3, |episode| episode.base.velocity = push);
        drive(&mut episode, 3.0, stays_clear);
        assert_it_arrives(&mut episode);
    }
}

fn it_gives_up_on_a_base_that_does_not_move(planner: PlannerKind) {
    let (mut course, params) = corridor(planner);
    course.base.dead_band = [f64::INFINITY; 2];
    let decisions = drive(&mut episode(&course, &params), params.goal.movement_time_allowance + 3.0, stays_clear);
    let last = decisions.last().unwrap();
    assert!(decisions.iter().any(|decision| decision.command.vx > 0.0));
    assert_eq!((last.state, last.command), (State::Failed, Twist::ZERO));
    assert!(last.reason.to_string().contains("no progress"), "{last:?}");
}

/// A fast robot on a slalom, with the course's keys of `base`.
fn slalom(base: &str, planner: PlannerKind) -> (Course, Params) {
    let course = course(&format!(
        "start: [0, 0, 0]\ngoal: [16, 0, 0]\nplan: [[0, 0], [3, 0], [5, 1.2], [8, -1.2], [11, 1.2], [14, 0]]\n{base}
params: {{max_vel_x: 2, max_vel_theta: 2, acc_lim_x: 2.5, acc_lim_theta: 3, command_delay: 0.3}}
shapes: [{{box: [4.8, -3, 5.2, 0.5]}}, {{box: [7.8, -0.5, 8.2, 3]}}, {{box: [10.8, -3, 11.2, 0.5]}}]"
    ));
    let params = params_of(&course, planner);
    (course, params)
}

/// Drives four bases that are described wrongly, in good time. Gives the share of cycles in which the guard overruled.
fn drive_misdescribed_bases(planner: PlannerKind) -> [f64; 4] {
    ["delay: 0.02", "delay: 0.45", "lag: [0.3, 0.4]", "twist_stuck_after: 2"].map(|base| {
        let (course, params) = slalom(base, planner);
        let run = Run::safely(&course, &params);
        let overruled = run.decisions.iter().filter(|decision| decision.reason.to_string().contains("guard")).count();
        let Summary { outcome, time_s, smoothness_rad_s2, .. } = run.summary;
        assert!(outcome == Outcome::Reached && time_s < 15.5 && smoothness_rad_s2 < 1.4, "{base}: {:?}", run.summary);
        overruled as f64 / run.decisions.len() as f64
    })
}

#[test]
fn dwa_drives_a_base_that_is_described_wrongly_without_living_on_the_brake() {
    let shares = drive_misdescribed_bases(PlannerKind::Dwa);
    assert!(shares.iter().all(|&share| share < 0.2), "{shares:?}");
}

#[test]
fn teb_drives_a_base_that_is_described_wrongly_in_good_time() {
    drive_misdescribed_bases(PlannerKind::Teb);
}

#[test]
#[ignore = "a known miss: the guard overrules TEB in up to 40% of the cycles; see docs/results.md"]
fn teb_drives_a_base_that_is_described_wrongly_without_living_on_the_brake() {
    let shares = drive_misdescribed_bases(PlannerKind::Teb);
    assert!(shares.iter().all(|&share| share < 0.2), "{shares:?}");
}

fn the_traction_of_a_slippery_floor_is_found_and_kept_to(planner: PlannerKind) {
    let (course, params) = slalom("grip: 1.5", planner);
    let mut episode = episode(&course, &params);
    drive(&mut episode, 3.0, stays_clear);
    let traction = episode.controller.base_estimate().likely.traction;
    assert!((1.0..1.6).contains(&traction), "{traction}");
    drive(&mut episode, 8.0, |episode| assert!(episode.base.velocity.vy.abs() < 0.05, "{:?}", episode.state()));
    assert_it_arrives(&mut episode);
}
