//! Course files, plans and the rules of a run.

use std::f64::consts::{FRAC_PI_2, PI};
use std::path::Path;

use super::run::{Run, course, params_of};
use crate::geometry::{Point, Pose};
use crate::params::{Params, PlannerKind};
use crate::tools::sim::map::{OCCUPIED, UNKNOWN};
use crate::tools::sim::{BUILT_IN, Course, Ends, Outcome, Scene};
use crate::world::Costmap;

const ENDS: &str = "start: [0, 0, 0]\ngoal: [2, 0, 1]\n";

fn plan_of(text: &str) -> Result<Vec<Pose>, String> {
    course(text).global_plan(&Params::default()).map(|plan| plan.poses().to_vec()).map_err(|error| error.0)
}

fn cell_at(costmap: &Costmap, point: [f64; 2]) -> i8 {
    let cell = costmap.origin.frame().to_local(point.into()) / costmap.resolution;
    costmap.cells[cell.y as usize * costmap.width + cell.x as usize]
}

/// A map of 3 x 2 cells of 1 m: its lower left cell is occupied and its upper right one unknown.
fn on_small_map(keys: &str) -> Course {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("map.pgm"), "P2 3 2 255\n255 255 205\n0 255 255\n").unwrap();
    let text = format!("image: map.pgm\nresolution: 1\n{keys}");
    Course::parse(&text, &folder.path().join("map.yaml"), Ends::default()).unwrap()
}

#[test]
fn bad_values_are_refused_with_their_key_and_cause() {
    let cases = [
        ("", "image: it is missing"),
        ("image: gone.png\norigin: [0, 0, 0]", "resolution: it is missing"),
        ("image: gone.png\norigin: [0, 0, 0]\nresolution: 0", "resolution: it is 0, but must be a number from 0.001"),
        ("image: gone.png\norigin: [0, 0, 0]\nresolution: 0,05", "resolution: it is \"0,05\""),
        ("image: gone.png\norigin: [0, 0]\nresolution: 1", "origin: it is a list of 2, but must be a list of 3"),
        ("image: gone.png\norigin: [-nan, 0, 0]\nresolution: 1", "origin[0]: it is"),
        ("image: gone.png\norigin: [0, 0, 0]\nresolution: 1\nmode: binary", "mode: it is \"binary\""),
        ("image: gone.png\norigin: [0, 0, 0]\nresolution: 1\nfree_thresh: 0.7", "free_thresh: it is 0.7"),
        ("image: gone.png\norigin: [0, 0, 0]\nresolution: 1", "image: gone.png: No such file"),
        ("shapes: []\ntimeout: -1", "timeout: it is -1"),
        ("shapes: []\ntimeout: 1\ntimeout: 2", "timeout: it is given twice"),
        ("shapes: []\nplan: [[0, .nan]]", "plan[0][1]: it is NaN"),
        ("shapes: []\nplan: []", "plan: it is a list of 0"),
        ("shapes: [{disk: [0, 0, 1]}]", "shapes[0].disk: there is no such key; is it meant to be `disc`?"),
        ("shapes: [{disc: [0, 0, -1]}]", "shapes[0].disc: its radius is -1"),
        ("shapes: [{disc: [0, 0, 1], point: [0, 0]}]", "shapes[0]: it must have exactly one"),
        ("shapes: []\nwalkers: [{speed: 1}]", "walkers[0].path: it is missing"),
        ("shapes: []\nmust_stop: perhaps", "must_stop: it is \"perhaps\""),
        ("shapes: []\nparams: 3", "params: it is 3"),
        ("shapes: []\nparams: {max_vel_x: }", "params.max_vel_x: it is empty"),
    ];
    for (text, expected) in cases {
        let error = Course::parse(&format!("{ENDS}{text}"), Path::new("x.yaml"), Ends::default()).unwrap_err().0;
        assert!(error.starts_with(expected), "{text}: {error}");
    }
}

#[test]
fn courses_past_a_limit_are_refused_before_the_work_is_done() {
    let large_boxes = format!("shapes: [{}]", ["{box: [0, 0, 300, 300]}"; 10].join(", "));
    let crowd = format!("shapes: []\nwalkers: [{}]", ["{path: [[0, 0]]}"; 1001].join(", "));
    let cases = [
        ("shapes: [{point: [1e7, 1e7]}]", "must have from 1 to 268435456"),
        (&large_boxes, "over the limit of 200000000"),
        (&crowd, "a list of 0 to 1000"),
        ("shapes: []\ntimeout: 1e9", "from 0 to 36000"),
    ];
    for (text, expected) in cases {
        let error = Course::parse(&format!("{ENDS}{text}"), Path::new("x.yaml"), Ends::default()).unwrap_err().0;
        assert!(error.contains(expected), "{error}");
    }
    let endless = on_small_map(&format!("{ENDS}origin: [0, 0, 0]\nplan: [[0, 0], [1e8, 0]]"));
    assert!(endless.global_plan(&Params::default()).unwrap_err().0.contains("over the limit of 1000000"));
}

#[test]
fn flags_and_numbers_are_read_however_they_are_spelt() {
    let read = |keys: &str| on_small_map(&format!("{ENDS}origin: [0, 0, 0]\n{keys}")).map;
    for spelling in ["true", "True", "TRUE", "yes", "1.0", "'1'"] {
        assert_eq!(read(&format!("negate: {spelling}\nmode: Trinary\nfree_thresh: '1.96e-1'")), read("negate: 1"));
    }
    assert_ne!(read("negate: 0"), read("negate: 1"));
}

#[test]
fn the_plan_is_resampled_to_5_cm_and_ends_at_the_goal() {
    let plan = plan_of(&format!("{ENDS}shapes: []\nplan: [[0, 0], [0, 1], [0, 1], [1.03, 1]]")).unwrap();
    assert!(plan.windows(2).all(|leg| (0.04..0.0501).contains(&leg[0].distance(&leg[1]))));
    assert_eq!((plan[0], plan[plan.len() - 1]), (Pose::new(0.0, 0.0, FRAC_PI_2), Pose::new(2.0, 0.0, 1.0)));
}

#[test]
fn headings_of_the_plan_are_kept_and_turn_the_short_way() {
    let plan = plan_of(&format!("{ENDS}shapes: []\nplan: [[0, 0, 3], [2, 0, -3]]")).unwrap();
    assert!(plan[..40].iter().all(|pose| pose.yaw.abs() >= 3.0));
}

#[test]
fn a_plan_that_is_not_resampled_is_handed_over_as_written() {
    let plan = plan_of(&format!("{ENDS}shapes: []\nresample: false\nplan: [[5, 0], [5, 0, 2]]")).unwrap();
    assert_eq!(plan, [Pose::new(5.0, 0.0, 0.0), Pose::new(5.0, 0.0, 2.0)]);
}

#[test]
fn blind_is_the_straight_line_and_another_goal_drops_the_plan() {
    let text = format!("{ENDS}shapes: []\nplan: [[0, 0], [1, 3]]");
    let mut blind = course(&text);
    blind.make_blind();
    assert!(blind.global_plan(&Params::default()).unwrap().poses().iter().all(|pose| pose.y == 0.0));
    let ends = Ends { start: None, goal: Some(Pose::new(-2.0, 0.0, 0.0)) };
    assert_eq!(Course::parse(&text, Path::new("x.yaml"), ends).unwrap().plan, None);
}

#[test]
fn the_search_takes_the_gap_that_the_robot_fits() {
    let walls =
        "{box: [1, -0.9, 1.1, -0.2]}, {box: [1, 0.2, 1.1, 2]}, {wall: [[-1, -2], [3, -2], [3, 2], [-1, 2], [-1, -2]]}";
    let text = format!("{ENDS}shapes: [{walls}]");
    let scene = Scene::new(&course(&text), &Params::default()).unwrap();
    let plan = plan_of(&text).unwrap();
    assert!(plan.iter().any(|pose| pose.y < -1.1) && plan.iter().all(|&pose| scene.clearance(pose, 0.0, 1.0) > 0.1));
    let closed = plan_of(&format!("{ENDS}shapes: [{walls}, {{box: [1, -2, 1.1, -0.9]}}]")).unwrap_err();
    assert!(closed.starts_with("goal: the map has no way 0.48 m wide"), "{closed}");
}

#[test]
fn the_search_names_an_end_that_is_not_on_free_ground() {
    for (goal, cause) in
        [("9, 9", "outside the map"), ("0.5, 0.5", "in an obstacle"), ("2.5, 1.5", "in an unknown cell")]
    {
        let course = on_small_map(&format!("origin: [0, 0, 0]\nstart: [1.5, 0.5, 0]\ngoal: [{goal}, 0]"));
        assert!(course.global_plan(&Params::default()).unwrap_err().0.starts_with(&format!("goal: it lies {cause}")));
    }
}

#[test]
fn the_search_refuses_a_start_at_which_the_robot_does_not_fit() {
    let error = plan_of(&format!("{ENDS}shapes: [{{point: [0, 0.2]}}]")).unwrap_err();
    assert!(error.starts_with("start: the robot's footprint there overlaps"), "{error}");
}

#[test]
fn a_bad_end_gets_the_maps_extent_and_a_point_that_does() {
    let room = "shapes: [{wall: [[4, -1], [6, -1], [6, 1], [4, 1], [4, -1]], thickness: 0.2}]";
    for (start, goal, key) in [("0, 0", "5, 0", "goal"), ("0, 0", "40, 0", "goal"), ("3.95, 0", "0, 0", "start")] {
        let mut course = course(&format!("start: [0, 0, 0]\ngoal: [0, 0, 0]\n{room}"));
        let pose = |text: &str| {
            let (x, y) = text.split_once(',').unwrap();
            Pose::new(x.parse().unwrap(), y.trim().parse().unwrap(), 0.0)
        };
        (course.start, course.goal) = (pose(start), pose(goal));
        let error = course.global_plan(&Params::default()).unwrap_err().0;
        assert!(error.starts_with(key) && error.contains("x from -3.00 to 9.10 and y from -4.10 to 4.10"), "{error}");
        let offer = pose(error.rsplit(" is ").next().unwrap().split(", ").next().unwrap());
        let end = if key == "goal" { &mut course.goal } else { &mut course.start };
        assert!(offer.distance(&Pose { x: end.x.min(9.1), ..*end }) < 1.45, "{error}");
        *end = offer;
        course.global_plan(&Params::default()).unwrap();
    }
}

#[test]
fn the_search_goes_round_a_costly_area() {
    let plan = plan_of(&format!("{ENDS}costs: [{{box: [0.5, -0.4, 1.5, 0.4], cost: 90}}]")).unwrap();
    assert!(plan.iter().filter(|pose| (0.7..1.3).contains(&pose.x)).all(|pose| pose.y.abs() > 0.39));
}

#[test]
fn an_origin_whose_yaw_is_not_a_number_is_upright() {
    for yaw in ["-nan", "nan", ".nan", "NaN"] {
        assert_eq!(on_small_map(&format!("{ENDS}origin: [1, 2, {yaw}]")).map.origin, Pose::new(1.0, 2.0, 0.0));
    }
}

#[test]
fn a_rotated_origin_turns_the_map_for_contact_costmap_and_search_alike() {
    let course = on_small_map(&format!("origin: [10, 0, {FRAC_PI_2}]\nstart: [8.5, 0.5, 0]\ngoal: [9.5, 2.5, 0]"));
    let scene = Scene::new(&course, &Params::default()).unwrap();
    assert!((scene.clearance(course.start, 0.0, 9.0) - 0.28).abs() < 1e-12);
    let costmap = scene.costmap(course.start, 0.0);
    assert_eq!([[9.5, 0.5], [8.5, 2.5], [10.5, 0.5]].map(|point| cell_at(&costmap, point)), [OCCUPIED, UNKNOWN, 0]);
    let plan = course.global_plan(&Params::default()).unwrap();
    assert!(plan.poses().iter().all(|&pose| scene.clearance(pose, 0.0, 1.0) > 0.0));
}

#[test]
fn the_costmap_shows_only_its_window_and_walkers_are_announced_wherever_they_are() {
    let course = course(&format!(
        "{ENDS}shapes: [{{point: [2.99, 0]}}, {{point: [3.01, 0]}}]\nwalkers: [{{path: [[0, 4], [0, 1]]}}]"
    ));
    let scene = Scene::new(&course, &Params::default()).unwrap();
    let costmap = scene.costmap(course.start, 0.0);
    assert_eq!((costmap.width, costmap.cells.iter().filter(|&&cell| cell == OCCUPIED).count()), (120, 1));
    assert_eq!(scene.obstacles(0.0, Pose::default()).len(), 1);
    assert!((scene.obstacles(1.0, Pose::default())[0].velocity - Point::new(0.0, -1.0)).norm() < 1e-9);
}

#[test]
fn a_coarser_costmap_loses_no_obstacle() {
    let mut params = Params::default();
    params.costmap.resolution = 0.13;
    let course = course(&format!("{ENDS}shapes: [{{box: [1, 1, 1.05, 1.05]}}]"));
    let costmap = Scene::new(&course, &params).unwrap().costmap(course.start, 0.0);
    for corner in [[1.001, 1.001], [1.049, 1.001], [1.001, 1.049], [1.049, 1.049]] {
        assert_eq!(cell_at(&costmap, corner), OCCUPIED);
    }
}

#[test]
fn a_loop_is_not_over_at_its_start_but_a_goal_at_the_start_is() {
    let run = |plan: &str| {
        let course = course(&format!("start: [0, 0, 0]\ngoal: [0, 0, 0]\nshapes: []\nplan: {plan}"));
        Run::arriving(&course, PlannerKind::Teb).summary
    };
    assert!(run("[[0, 0], [2, 0], [2, 2], [-1, 2], [-1, 0], [0, 0]]").distance_m > 8.0);
    assert_eq!(run("[[0, 0]]").time_s, 0.0);
}

#[test]
fn a_run_ends_at_its_timeout_and_its_figures_are_those_of_its_steps() {
    let course = course(&format!("start: [0, 0, 0.5]\ngoal: [9, 0, {PI}]\nshapes: [{{point: [1, 1]}}]\ntimeout: 3"));
    let Run { summary, steps, decisions, .. } = Run::safely(&course, &params_of(&course, PlannerKind::Dwa));
    assert_eq!((summary.outcome, summary.time_s, steps.len(), decisions.len()), (Outcome::Timeout, 3.0, 301, 60));
    let to_cell = |pose: Pose| (pose.position() - pose.position().map(|c| c.clamp(1.0, 1.05))).norm() - 0.22;
    let least = steps.iter().map(|step| to_cell(step.pose)).fold(f64::INFINITY, f64::min);
    let changes: f64 = steps.windows(2).map(|pair| (pair[1].command.wz - pair[0].command.wz).abs()).sum();
    assert!((summary.min_clearance_m - least).abs() < 1e-6 && (summary.smoothness_rad_s2 - changes / 3.0).abs() < 1e-4);
    assert!(changes > 0.0 && summary.distance_m > 0.0);
}

for_both_planners![the_built_in_courses_are_reached, an_omnidirectional_base_arrives_sideways];

fn the_built_in_courses_are_reached(planner: PlannerKind) {
    for (name, _) in BUILT_IN {
        Run::arriving(&Course::load(Path::new(name)).unwrap(), planner);
    }
}

/// The corridor is too narrow for it to turn in.
fn an_omnidirectional_base_arrives_sideways(planner: PlannerKind) {
    let text = "
start: [0, 0, 0]
goal: [0, 3, 0]
plan: [[0, 0], [0, 3]]
must_stop: true
params: {max_vel_y: 0.4, footprint: [[-0.2, -0.45], [0.2, -0.45], [0.2, 0.45], [-0.2, 0.45]]}
shapes: [{box: [0.35, -1, 0.45, 4]}, {box: [-0.45, -1, -0.35, 4]}]
";
    assert!(Run::arriving(&course(text), planner).steps.iter().any(|step| step.velocity.vy > 0.3));
}
