//! Several controllers and checkers in one file.

use super::support::*;
use crate::io::param_files::{Setup, Sources, Topic};
use crate::params::{Home, PlannerKind, Value};

fn several() -> Setup {
    load(&server(&format!(
        "controller_plugins: [Fast, Careful], Fast: {{{MPPI}, vx_max: 1.5}}, Careful: {{{DWB}, max_vel_x: 0.2}},
         goal_checker_plugins: [rough, precise], progress_checker_plugins: [patient, hasty],
         rough: {{plugin: nav2_controller::PositionGoalChecker, xy_goal_tolerance: 0.5}},
         precise: {{plugin: nav2_controller::StoppedGoalChecker, xy_goal_tolerance: 0.02, trans_stopped_velocity: 0.01}},
         patient: {{movement_time_allowance: 60}}, hasty: {{movement_time_allowance: 2}},
         spare: {{xy_goal_tolerance: 9}}"
    )))
}

#[test]
fn any_controller_goes_with_any_checkers() {
    let setup = several();
    let params = setup.select("Fast", "precise", "hasty").unwrap();
    let (robot, goal) = (&params.robot, &params.goal);
    assert_eq!((robot.planner, robot.max_vel_x, goal.movement_time_allowance), (PlannerKind::Teb, 1.5, 2.0));
    assert_eq!((goal.xy_goal_tolerance, goal.require_stopped, goal.trans_stopped_velocity), (0.02, true, 0.01));
    assert_eq!(setup.select("Fast", "", "").unwrap().goal, setup.params().goal);
    assert_eq!(setup.select("", "fine", "").unwrap_err().to_string(), "\"fine\" is not among the ids: rough, precise");
    assert_note(&setup, Topic::Slip, "spare", "no list");
}

#[test]
fn the_default_is_follow_path_or_else_the_first_with_an_algorithm_of_ours() {
    assert_eq!(several().ids(Home::Controller), ["Careful", "Fast"]);
    assert_values(&several(), "planner=dwa max_vel_x=0.2 yaw_goal_tolerance=3.2 movement_time_allowance=60.0");
    let setup = load(&server(&format!("controller_plugins: [A, FollowPath], A: {{{TEB}}}, FollowPath: {{{MPPI}}}")));
    assert_eq!(setup.ids(Home::Controller), ["FollowPath", "A"]);
}

#[test]
fn a_change_by_ros_name_reaches_one_entry_and_a_refused_one_reaches_none() {
    let mut setup = several();
    let change = |name: &str, value: f64| (name.to_string(), Value::from(value));
    setup.set([change("Fast.max_vel_x", 1.0), change("precise.xy_goal_tolerance", 0.05)]).unwrap();
    assert!(setup.set([change("Fast.max_vel_x", 0.1), change("Fast.acc_lim_x", -1.0)]).is_err());
    let listed = |name: &str| setup.list().into_iter().find(|(full, ..)| full == name).unwrap().2;
    let names = ["Fast.max_vel_x", "Careful.max_vel_x", "precise.xy_goal_tolerance", "rough.xy_goal_tolerance"];
    assert_eq!(names.map(listed), [1.0, 0.2, 0.05, 0.5].map(Value::from));
}

#[test]
fn setting_all_that_is_listed_changes_nothing() {
    let mut setup = several();
    let before = setup.list();
    setup.set(before.iter().map(|(name, _, value)| (name.clone(), value.clone()))).unwrap();
    assert_eq!(setup.list(), before);
}

#[test]
fn setting_one_parameter_again_and_again_takes_no_more_room() {
    let mut sources = Sources::default();
    (0..100).for_each(|n| sources.add_override("vx_samples", n.into()));
    assert_eq!(sources.settings.len(), 1);
    assert_values(&sources.load().unwrap(), "vx_samples=99");
}

#[test]
fn follow_path_on_the_command_line_means_the_controller_whatever_it_is_called() {
    for text in
        ["DWAPlannerROS: {max_vel_x: 0.3}", &server(&format!("controller_plugins: [A], A: {{{DWB}, max_vel_x: 0.3}}"))]
    {
        assert_values(&load_with(text, &["FollowPath.planner:=teb"]), "planner=teb max_vel_x=0.3");
        let mut sources = Sources::for_node("/controller_server");
        sources.add_text("robot.yaml", text).unwrap();
        sources.add_value("FollowPath.planner", "teb".into());
        assert_values(&sources.load().unwrap(), "planner=teb max_vel_x=0.3");
    }
}

#[test]
fn a_flat_list_reads_like_a_file() {
    let mut sources = Sources::default();
    let list = "controller_plugins=[Drive] Drive.plugin=tautline::Controller Drive.max_vel_x=0.6 Drive.max_speed_xy=0.4 \
                Drive.min_vel_x=0 Drive.critics=[PathDist] local_costmap.robot_radius=0.3";
    list.split(' ')
        .filter_map(|pair| pair.split_once('='))
        .for_each(|(name, value)| sources.add_value(name, Value::parse(value)));
    assert_values(&sources.load().unwrap(), "planner=dwa max_vel_x=0.4 max_vel_x_backwards=0.0 robot_radius=0.3");
}

#[test]
fn the_goal_checkers_tolerance_wins_over_the_controllers_but_not_over_an_override() {
    let text =
        server(&format!("goal_checker: {{xy_goal_tolerance: 0.1}}, FollowPath: {{{DWB}, xy_goal_tolerance: 0.3}}"));
    assert_values(&load(&text), "xy_goal_tolerance=0.1");
    assert_values(&load_with(&text, &["FollowPath.xy_goal_tolerance:=0.2"]), "xy_goal_tolerance=0.2");
    assert_values(&load(&controller(DWB, "xy_goal_tolerance: 0.3")), "xy_goal_tolerance=0.3");
}

#[test]
fn eloquents_lists_of_ids_and_types_are_read() {
    let text =
        server("controller_plugin_ids: [A], controller_plugin_types: [dwb_core::DWBLocalPlanner], A.max_vel_x: 0.3");
    assert_values(&load(&text), "planner=dwa max_vel_x=0.3");
    assert!(refusal(&server("controller_plugins: []"), &[]).contains("from 1 to 32 ids"));
}
