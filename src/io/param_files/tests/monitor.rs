//! Nav2's `collision_monitor` section.

use super::support::*;
use crate::geometry::Twist;
use crate::io::param_files::{Setup, Topic};
use crate::params::fields::FieldAction;

const LIMITS: &str = "max_vel_x: 1.0, max_vel_x_backwards: 0.0, max_vel_theta: 1.0, acc_lim_x: 1.0, acc_lim_theta: 1.0, \
    robot_radius: 0.2";

fn with_monitor(body: &str) -> String {
    controller(OWN, LIMITS) + &section("collision_monitor", body)
}

/// The points of a box that reaches `front` metres ahead.
fn points(front: f64) -> String {
    format!("points: '[[{front}, 0.3], [{front}, -0.3], [-0.3, -0.3], [-0.3, 0.3]]'")
}

fn case(name: &str, [least, most]: [f64; 2], front: f64) -> String {
    format!("{name}: {{linear_min: {least}, linear_max: {most}, theta_min: -1, theta_max: 1, {}}}", points(front))
}

fn by_speed(slow: [f64; 2], fast: [f64; 2], front: f64) -> String {
    let cases = [case("slow", slow, 0.5), case("fast", fast, front)].join(", ");
    format!("polygons: [S], S: {{type: velocity_polygon, action_type: stop, velocity_polygons: [slow, fast], {cases}}}")
}

/// How far ahead each selected outline reaches.
fn fronts(setup: &Setup, command: Twist) -> Vec<f64> {
    let (params, body) = (setup.params(), setup.params().robot.shape());
    params.fields.selected(command, &body).map(|(_, shape)| shape.vertices()[0].x + shape.radius()).collect()
}

#[test]
fn every_type_and_action_is_read_with_nav2s_defaults() {
    let setup = load(&with_monitor(&format!(
        "polygons: [A, B, C, D, Off, Watch], observation_sources: [scan], scan: {{topic: scan}}, \
         A: {{type: polygon, action_type: stop, max_points: 3, points: [0.9, 0.3, 0.9, -0.3, 0.0, -0.3, 0.0, 0.3]}}, \
         B: {{type: circle, action_type: slowdown, radius: 1.5}}, \
         C: {{type: polygon, action_type: limit, linear_limit: 0.3, {0}}}, \
         D: {{type: polygon, action_type: approach, footprint_topic: /local_costmap/published_footprint}}, \
         Off: {{type: polygon, action_type: stop, enabled: false, {0}}}, Watch: {{type: polygon, action_type: none, {0}}}, \
         Spare: {{type: circle}}",
        points(1.2)
    )));
    let actions: Vec<_> = setup.params().fields.0.iter().map(|field| field.action).collect();
    let limit = FieldAction::Limit { linear: 0.3, angular: 0.5 };
    assert_eq!(
        actions,
        [FieldAction::Stop, FieldAction::Slowdown { ratio: 0.5 }, limit, FieldAction::Approach { time: 2.0 }]
    );
    assert_eq!(fronts(&setup, Twist::ZERO), [0.9, 1.5, 1.2, 0.2]);
    assert_eq!(setup.warnings().collect::<Vec<_>>(), Vec::<&crate::io::param_files::Note>::new());
    assert_note(&setup, Topic::NoEffect, "A.max_points", "every known obstacle");
    assert_note(&setup, Topic::NoEffect, "Spare.type", "no list");
}

#[test]
fn the_first_range_that_holds_the_command_selects_and_a_gap_selects_all() {
    let setup = load(&with_monitor(&by_speed([0.0, 0.5], [0.5, 1.0], 1.0)));
    let at = |vx, wz| fronts(&setup, Twist::new(vx, 0.0, wz));
    assert_eq!(
        [at(0.5, 1.0), at(0.51, 0.0), at(-0.1, 0.0), at(0.2, 1.1)],
        [vec![0.5], vec![1.0], vec![0.5, 1.0], vec![0.5, 1.0]]
    );
    assert_eq!(setup.warnings().count(), 0);
    let (params, body) = (setup.params(), setup.params().robot.shape());
    let counted = allocation_counter::measure(|| assert_eq!(params.fields.selected(Twist::ZERO, &body).count(), 1));
    assert_eq!(counted.count_total, 0);
}

#[test]
fn a_holonomic_range_holds_the_speed_and_the_bearing() {
    let section = by_speed([0.0, 1.0], [0.0, 1.0], 1.0)
        .replace("stop,", "stop, holonomic: true,")
        .replace("slow: {", "slow: {direction_start_angle: 2.0, direction_end_angle: -2.0, ");
    let setup = load(&with_monitor(&section));
    let at = |vx, vy| fronts(&setup, Twist::new(vx, vy, 0.0));
    assert_eq!(
        [at(-0.5, 0.0), at(0.0, 0.5), at(0.0, 0.0), at(0.8, 0.8)],
        [vec![0.5], vec![1.0], vec![1.0], vec![0.5, 1.0]]
    );
}

#[test]
fn what_is_not_understood_is_named_and_refuses_no_file() {
    let faults = [
        ("type: polygon, action_type: halt", "S.action_type", "one of stop"),
        ("type: blob, action_type: stop", "S.type", "one of polygon"),
        ("type: circle, action_type: stop, radios: 1", "S.radius", "S.radios meant"),
        ("type: polygon, action_type: stop, polygon_sub_topic: field", "S.polygon_sub_topic", "give `points`"),
        ("type: polygon, action_type: stop, points: [1, 1, 2]", "S.points", "each corner"),
        ("type: velocity_polygon, action_type: stop, velocity_polygons: [a]", "S.a.linear_min", "is missing"),
    ];
    for (field, key, words) in faults {
        let setup = load(&with_monitor(&format!("polygons: [S], S: {{{field}}}")));
        assert_note(&setup, Topic::Slip, key, words);
        assert_eq!((setup.params().fields.0.len(), setup.warnings().count()), (0, 1), "{field}");
    }
    let setup =
        load(&with_monitor("polygons: [S], S: {type: circle, action_type: slowdown, radius: 1, slowdown_ration: 0.1}"));
    assert_note(&setup, Topic::Slip, "S.slowdown_ration", "did you mean slowdown_ratio?");
}

#[test]
fn the_section_is_found_wherever_the_monitor_would_find_it_and_can_be_overridden() {
    let body = "polygons: [S], S: {type: circle, action_type: stop, radius: 1}";
    let nested = server(&format!("collision_monitor: {{{body}}}"));
    let nodes = ["/robot/collision_monitor", "/**/collision_monitor", "/**", "safety"];
    for text in nodes.map(|node| section(node, body)).into_iter().chain([nested]) {
        let text = section("/robot/controller_server", LIMITS) + &text;
        assert_eq!(fronts(&load(&text), Twist::ZERO), [1.0], "{text}");
        assert_eq!(fronts(&load_with(&text, &["collision_monitor.S.radius:=2"]), Twist::ZERO), [2.0]);
        assert!(load_with(&text, &["collision_monitor.enabled:=false"]).params().fields.0.is_empty());
    }
    assert!(load(&(server(LIMITS) + &section("/other/collision_monitor", body))).params().fields.0.is_empty());
    assert!(refusal(&with_monitor(body), &["collision_monitor.S.radios:=2"]).contains("did you mean radius?"));
}

#[test]
fn fields_that_contradict_the_robot_are_warned_of() {
    // From 1 m/s: 0.1 s to react and 0.5 m to brake.
    let short = load(&with_monitor(&by_speed([0.0, 0.5], [0.5, 1.0], 0.7)));
    assert_note(&short, Topic::Unsafe, "S.fast", "reaches 0.50 m ahead of the robot, which takes 0.60 m");
    let gap = load(&with_monitor(&by_speed([0.0, 0.4], [0.5, 1.0], 1.0)));
    assert_note(&gap, Topic::Unsafe, "collision_monitor.S", "covers 0.45 m/s");
    let inside = load(&with_monitor("polygons: [S], S: {type: circle, action_type: stop, radius: 0.15}"));
    assert_note(&inside, Topic::Advice, "collision_monitor.S", "within the robot's padded outline");
}

#[test]
fn the_settings_of_a_recording_give_the_same_fields_again() {
    let others = format!(
        "polygons: [S, A, B, C], A: {{type: circle, action_type: limit, radius: 1}}, \
         B: {{type: polygon, action_type: approach}}, C: {{type: polygon, action_type: slowdown, {}}}",
        points(2.0)
    );
    for stop in ["stop,", "stop, holonomic: true,"] {
        let section = by_speed([0.0, 0.5], [0.5, 1.0], 1.0).replace("polygons: [S]", &others).replace("stop,", stop);
        let (first, mut sources) = (load(&with_monitor(&section)), crate::io::param_files::Sources::default());
        first.params().settings().into_iter().for_each(|(name, value)| sources.add_override(&name, value));
        assert_eq!(first.params().fields.0.len(), 4);
        assert_eq!(sources.load().unwrap().params(), first.params());
    }
}
