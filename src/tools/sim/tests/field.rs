//! The trouble that users report with other local planners: courses/field, and what must hold on each.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, PI};
use std::sync::Arc;

use super::run::{Run, course, greatest, in_project, params_of, turns};
use crate::controller::State;
use crate::geometry::{Point, Pose, Twist};
use crate::io::text::read_text;
use crate::params::yaml::from_yaml;
use crate::params::{Params, PlannerKind};
use crate::tools::sim::contact::{Outline, Rect};
use crate::tools::sim::course::Waypoint;
use crate::tools::sim::map::{Grid, OCCUPIED};
use crate::tools::sim::{Course, Outcome, Scene};

for_both_planners![
    weaving,
    weaving_as_a_car,
    sluggish_base,
    no_reversing,
    dead_end,
    final_turn_of_90_degrees,
    final_turn_of_180_degrees,
    dead_band,
    door,
    false_gap_with_a_way_round,
    false_gap_with_no_way_round,
    box_on_the_plan,
    box_on_the_local_goal,
    hairpin,
    long_robot_at_a_corner,
    long_robot_on_the_spot,
    figure_of_eight,
    three_point_turn,
    cusp_too_near_a_wall,
    resent_plan,
    walker_crossing,
    walker_head_on,
    any_heading,
    odd_plans,
];

pub(super) fn field(name: &str) -> Course {
    Course::load(&in_project(&format!("courses/field/{name}.yaml"))).unwrap()
}

fn arrives(name: &str, planner: PlannerKind) -> Run {
    Run::arriving(&field(name), planner)
}

#[test]
fn the_default_robot_is_the_one_that_the_cases_assume() {
    let Params { robot, costmap, .. } = Params::default();
    let assumed =
        [robot.robot_radius, robot.max_vel_x, robot.max_vel_theta, robot.controller_frequency, costmap.resolution];
    assert_eq!(assumed, [0.22, 0.5, 1.0, 20.0, 0.05]);
}

/// Whether or not the parameters tell of the delay.
fn assert_the_error_decays(name: &str, planner: PlannerKind) {
    let told = field(name);
    let mut untold = told.clone();
    untold.params.remove("command_delay");
    for course in [told, untold] {
        let run = Run::arriving(&course, planner);
        let between = |from: f64, to: f64| run.steps.iter().filter(move |step| (from..to).contains(&step.pose.x));
        let errors = [0.0, 3.0, 6.0, 9.0, 12.0].map(|x| greatest(between(x, x + 3.0).map(|step| step.pose.y.abs())));
        let decays = errors.windows(2).all(|pair| pair[1] < pair[0] || pair[1] < 0.01);
        assert!(errors[0] < 0.31 && decays && errors[4] < 0.02, "{errors:?} with {:?}", course.params);
        let rates: Vec<_> = between(6.0, 12.0).map(|step| step.command.wz).collect();
        let chatter: f64 = rates.windows(2).map(|pair| (pair[1] - pair[0]).abs()).sum();
        assert!(
            chatter < 0.5,
            "the turn rate changes by {chatter} rad/s over 6 m of straight with {:?}",
            course.params
        );
    }
}

fn weaving(planner: PlannerKind) {
    assert_the_error_decays("weaving", planner);
}

fn weaving_as_a_car(planner: PlannerKind) {
    assert_the_error_decays("weaving_car", planner);
}

fn sluggish_base(planner: PlannerKind) {
    let run = arrives("sluggish_base", planner);
    let corner = run.nearest(Point::new(6.0, 0.0));
    let speeds = |steps: std::ops::Range<usize>| run.steps[steps].iter().map(|step| step.velocity.vx);
    // It is slowest as it turns in, and speeds up again from there.
    let turning_in = run.nearest(Point::new(5.0, 0.0))..corner;
    let (top, at_corner) = (greatest(speeds(0..corner)), speeds(turning_in).fold(f64::INFINITY, f64::min));
    assert!(at_corner < 0.9 * top, "{at_corner} m/s at the corner, after {top}");
    let overshoot = greatest(run.steps.iter().map(|step| step.pose.x)) - 6.0;
    assert!(overshoot < 0.35, "it overshoots by {overshoot} m");
}

fn no_reversing(planner: PlannerKind) {
    for name in ["no_reversing", "no_reversing_corridor"] {
        assert!(arrives(name, planner).decisions.iter().all(|decision| decision.command.vx >= 0.0), "{name}");
    }
}

fn dead_end(planner: PlannerKind) {
    let run = arrives("dead_end", planner);
    let at_the_mouth = run.steps.iter().find(|step| step.pose.x < -1.0).unwrap();
    assert!(at_the_mouth.velocity.vx < 0.0, "{at_the_mouth:?}");
}

/// With the whole plan resent, and with a fresh one from the robot as a global planner would send.
fn assert_one_final_turn(name: &str, planner: PlannerKind) {
    for (from_robot, seed) in [(false, 0), (false, 1), (true, 2), (true, 3)] {
        let mut course = field(name);
        (course.schedule.resend_from_robot, course.seed) = (from_robot, seed);
        let run = Run::arriving(&course, planner);
        let near = run.steps.iter().position(|step| step.pose.distance(&course.goal) < 0.5).unwrap();
        let turned = |sign: f64| turns(&run.steps[near..]).map(|turn| (sign * turn).max(0.0)).sum::<f64>();
        let (with, against) = (turned(1.0).max(turned(-1.0)), turned(1.0).min(turned(-1.0)));
        assert!(
            with < course.goal.yaw.abs() + 0.5 && against < 0.3,
            "seed {seed}: it turns {with} rad, and {against} back"
        );
    }
}

fn final_turn_of_90_degrees(planner: PlannerKind) {
    assert_one_final_turn("final_turn_90", planner);
}

fn final_turn_of_180_degrees(planner: PlannerKind) {
    assert_one_final_turn("final_turn_180", planner);
}

#[test]
fn docking_by_teb() {
    let summary = arrives("docking", PlannerKind::Teb).summary;
    assert!(summary.reversals <= 3, "{summary:?}");
}

fn dead_band(planner: PlannerKind) {
    arrives("dead_band", planner);
}

fn door(planner: PlannerKind) {
    let run = arrives("door", planner);
    assert!(run.steps.iter().find(|step| step.pose.x > 3.0).unwrap().pose.y.abs() < 0.35);
}

fn false_gap_with_a_way_round(planner: PlannerKind) {
    arrives("false_gap", planner);
}

fn false_gap_with_no_way_round(planner: PlannerKind) {
    let course = field("false_gap_closed");
    let run = Run::safely(&course, &params_of(&course, planner));
    assert!(run.summary.outcome == Outcome::Failed && run.summary.reason.contains("blocked"), "{:?}", run.summary);
    assert!(run.was(State::Blocked));
    assert_eq!(run.steps.last().unwrap().velocity, Twist::ZERO);
}

fn box_on_the_plan(planner: PlannerKind) {
    arrives("box_on_plan", planner);
}

fn box_on_the_local_goal(planner: PlannerKind) {
    arrives("box_on_local_goal", planner);
}

fn hairpin(planner: PlannerKind) {
    let run = arrives("hairpin", planner);
    assert!(run.steps.iter().find(|step| step.pose.y > 0.0).unwrap().pose.x > 4.0);
}

fn long_robot_at_a_corner(planner: PlannerKind) {
    arrives("long_robot", planner);
}

fn long_robot_on_the_spot(planner: PlannerKind) {
    arrives("long_robot_on_the_spot", planner);
}

fn figure_of_eight(planner: PlannerKind) {
    for name in ["figure_of_eight", "figure_of_eight_loop"] {
        let run = arrives(name, planner);
        let mut steps = &run.steps[..];
        for pose in run.plan.poses() {
            let near = steps.iter().position(|step| step.pose.distance(pose) < 0.5);
            steps = &steps[near.unwrap_or_else(|| panic!("{name}: {pose:?} is not passed in its turn"))..];
        }
        let length: f64 = run.plan.poses().windows(2).map(|leg| leg[0].distance(&leg[1])).sum();
        assert!(run.summary.distance_m < 1.1 * length, "{:?} on a plan of {length} m", run.summary);
    }
}

/// Every run checks the turning radius of each command.
fn assert_it_stops_at_both_cusps(name: &str, planner: PlannerKind) {
    let run = arrives(name, planner);
    let points: Vec<_> = run.plan.poses().iter().map(Pose::position).collect();
    let cusps: Vec<_> = points.windows(3).filter(|p| (p[1] - p[0]).dot(&(p[2] - p[1])) < 0.0).map(|p| p[1]).collect();
    let stops = run.reversals();
    assert_eq!((cusps.len(), stops.len()), (2, 2), "it reverses at {stops:?}, not at {cusps:?}");
    assert!(
        cusps.iter().zip(&stops).all(|(cusp, stop)| (cusp - stop).norm() < 0.2),
        "it stops at {stops:?}, not at {cusps:?}"
    );
}

fn three_point_turn(planner: PlannerKind) {
    assert_it_stops_at_both_cusps("three_point_turn", planner);
}

/// The nose would be in the wall at the cusp, so the car changes gear where its manoeuvre ends.
fn cusp_too_near_a_wall(planner: PlannerKind) {
    let course = course(
        "{start: [0, 0, 0], goal: [-1, 0, 0], plan: [[0, 0, 0], [3, 0, 0], [-1, 0, 0]], shapes: [{box: [3.9, -1, 5, 1]}],
          params: {min_turning_radius: 0.7, footprint: [[1.1, 0.35], [1.1, -0.35], [-0.4, -0.35], [-0.4, 0.35]]}}",
    );
    let stops = Run::arriving(&course, planner).reversals();
    assert!(matches!(stops[..], [stop] if stop.x > 2.4), "it reverses at {stops:?}");
}

#[test]
fn parallel_parking_by_teb() {
    assert_it_stops_at_both_cusps("parallel_parking", PlannerKind::Teb);
}

fn resent_plan(planner: PlannerKind) {
    let run = arrives("resent_plan", planner);
    assert!(run.was(State::Idle));
    let stop = run.steps.iter().position(|step| step.pose.y > 0.8 && step.pose.x < 8.5 && step.velocity == Twist::ZERO);
    let after = &run.steps[stop.expect("it stops on the way back")..];
    assert!(after.iter().all(|step| step.pose.x <= after[0].pose.x + 0.01 && step.pose.y > 0.8));
    assert!(run.summary.distance_m < 20.5, "{:?}", run.summary);
}

fn assert_no_loop(run: &Run) {
    let headings = turns(&run.steps).scan(0.0, |heading, turn| {
        *heading += turn;
        Some(f64::abs(*heading))
    });
    let farthest = greatest(headings);
    assert!(farthest < 0.75 * PI, "it turns {farthest} rad off the plan");
}

fn walker_crossing(planner: PlannerKind) {
    for wait in [2.8, 3.5, 4.2] {
        let mut course = field("walker_crossing");
        course.walkers[0].wait = wait;
        assert_no_loop(&Run::arriving(&course, planner));
    }
}

fn walker_head_on(planner: PlannerKind) {
    assert_no_loop(&arrives("walker_head_on", planner));
}

/// `any_heading`, turned about the origin and drawn anew on an upright grid.
fn turned_scene(heading: f64) -> Course {
    #[derive(serde::Deserialize)]
    struct Shape {
        disc: [f64; 3],
    }
    #[derive(serde::Deserialize)]
    struct File {
        shapes: Vec<Shape>,
    }
    let file: File = from_yaml(&read_text(&in_project("courses/field/any_heading.yaml")).unwrap()).unwrap();
    let (course, turn) = (field("any_heading"), Pose::new(0.0, 0.0, heading));
    let mut map = Grid::covering(&Rect::around([Point::zeros()]).grown(8.0), 0.05).unwrap();
    for Shape { disc: [x, y, radius] } in file.shapes {
        map.draw(&map.localise(&Outline::new([turn.frame().to_world(Point::new(x, y))], radius)));
    }
    let plan =
        course.plan.iter().flatten().map(|point| Waypoint::from(turn.frame().to_world(point.position))).collect();
    let (start, goal) = (turn.compose(&course.start), turn.compose(&course.goal));
    Course { name: format!("heading {heading}"), start, goal, plan: Some(plan), map: Arc::new(map), ..course }
}

fn any_heading(planner: PlannerKind) {
    let headings = [-PI, -2.2, -FRAC_PI_2, -0.6, 0.0, FRAC_PI_4, 2.0, PI];
    let times = headings.map(|heading| Run::arriving(&turned_scene(heading), planner).summary.time_s);
    assert!(times.iter().all(|time| greatest(times) <= 1.05 * time), "{times:?}");
}

fn odd_plans(planner: PlannerKind) {
    for name in ["one_pose", "repeated_poses", "rotation_only", "sparse_poses", "zero_headings"] {
        arrives(name, planner);
    }
}

/// Blocks, and single cells strewn on both sides of a lane.
fn cluttered_courses() -> [Course; 2] {
    let lane = field("box_on_plan");
    let (mut map, mut random) = (Grid::clone(&lane.map), fastrand::Rng::with_seed(1));
    for index in 0..map.cells.len() {
        if (map.origin.y + map.square(0, index / map.width).low.y).abs() > 1.1 && random.f64() < 0.4 {
            map.cells[index] = OCCUPIED;
        }
    }
    [field("clutter"), Course { name: "single cells".into(), map: Arc::new(map), ..lane }]
}

#[test]
fn teb_arrives_with_3000_cells_in_view() {
    for course in cluttered_courses() {
        let params = params_of(&course, PlannerKind::Teb);
        let (run, scene) = (Run::arriving(&course, PlannerKind::Teb), Scene::new(&course, &params).unwrap());
        let in_view = |pose| scene.costmap(pose, 0.0).cells.iter().filter(|&&cell| cell == OCCUPIED).count();
        let views: Vec<_> = run.steps.iter().step_by(100).map(|step| in_view(step.pose)).collect();
        assert!(3 * views.iter().filter(|&&cells| cells >= 3000).count() > views.len(), "{views:?}");
        assert!(params.teb.enable_homotopy_class_planning);
    }
}

#[test]
#[ignore = "a benchmark: cargo test --release --lib worst_cycle -- --ignored --nocapture"]
fn the_worst_cycle_in_clutter_takes_under_a_fifth_of_the_period() {
    for course in cluttered_courses() {
        let worst = Run::arriving(&course, PlannerKind::Teb).worst_cycle_us;
        println!("{}: the worst cycle takes {worst:.0} µs", course.name);
        assert!(worst < 0.2e6 / Params::default().robot.controller_frequency);
    }
}

#[test]
fn block_of_posts_by_dwa() {
    arrives("block_of_posts", PlannerKind::Dwa);
}

#[test]
fn four_discs_by_teb() {
    let summary = arrives("four_discs", PlannerKind::Teb).summary;
    assert!(summary.min_clearance_m >= 0.3, "{summary:?}");
}
