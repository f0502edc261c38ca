//! Short ways to write a file and to ask what it came to.

use crate::io::param_files::{Setup, Sources, Topic};
use crate::params::Value;

pub const DWB: &str = "plugin: dwb_core::DWBLocalPlanner";
pub const TEB: &str = "plugin: teb_local_planner::TebLocalPlannerROS";
pub const MPPI: &str = "plugin: nav2_mppi_controller::MPPIController";
pub const OWN: &str = "plugin: tautline::Controller";

/// A Nav2 section for `node`, with `body` as the inside of a flow map.
pub fn section(node: &str, body: &str) -> String {
    format!("{node}: {{ros__parameters: {{{body}}}}}\n")
}

pub fn server(body: &str) -> String {
    section("controller_server", body)
}

pub fn costmap(body: &str) -> String {
    section("local_costmap/local_costmap", body)
}

pub fn controller(plugin: &str, body: &str) -> String {
    server(&format!("FollowPath: {{{plugin}, {body}}}"))
}

pub fn try_load(mut sources: Sources, files: &[&str], overrides: &[&str]) -> Result<Setup, String> {
    let added = files.iter().try_for_each(|text| sources.add_text("robot.yaml", text));
    let added = added.and_then(|()| overrides.iter().try_for_each(|text| sources.add_assignment(text)));
    added.and_then(|()| sources.load()).map_err(|error| error.to_string())
}

#[track_caller]
pub fn load_with(text: &str, overrides: &[&str]) -> Setup {
    try_load(Sources::default(), &[text], overrides).unwrap()
}

#[track_caller]
pub fn load(text: &str) -> Setup {
    load_with(text, &[])
}

#[track_caller]
pub fn refusal(text: &str, overrides: &[&str]) -> String {
    try_load(Sources::default(), &[text], overrides).map(drop).unwrap_err()
}

/// Asserts values that are written as `name=value`, parted by spaces.
#[track_caller]
pub fn assert_values(setup: &Setup, expected: &str) {
    for (name, value) in expected.split(' ').map(|pair| pair.split_once('=').unwrap()) {
        assert_eq!(setup.params().get(name), Some(Value::parse(value)), "{name}");
    }
}

pub fn has_note(setup: &Setup, topic: Topic, key: &str, words: &str) -> bool {
    setup.notes().iter().any(|note| note.topic == topic && note.key.ends_with(key) && note.text.contains(words))
}

#[track_caller]
pub fn assert_note(setup: &Setup, topic: Topic, key: &str, words: &str) {
    assert!(has_note(setup, topic, key, words), "no {topic:?} on {key} with {words:?} in {:#?}", setup.notes());
}
