//! What a replay assumed and what it could not judge. A reader needs both before any figure.

use super::choice::Choice;
use super::odometry::OdometrySurvey;
use super::role::Role;
use crate::io::bag::read::Bag;
use crate::io::inputs::{Topic, Wait};
use crate::params::Params;

/// Waiting for an input in more than this share of the cycles leaves too much unjudged to pass over.
const NOTABLE_WAIT: f64 = 0.1;

/// What stands in for the things that the bag lacks.
pub(super) fn assumed(bag: &Bag, choice: &Choice, odometry: &OdometrySurvey) -> Vec<String> {
    let mut all = Vec::new();
    if !choice.has(Topic::Plan) {
        all.push("The recorded track is the plan, with a goal at each rest, so some agreement is built in.".into());
    }
    let part = match odometry.lacks_twist {
        [true, true] => "twist",
        [true, false] => "speed",
        [false, true] => "turn rate",
        [false, false] => "",
    };
    if bag.has_odometry_from_tf() {
        all.push("The odometry is taken from TF, and its twist from the change of pose.".into());
    } else if !part.is_empty() {
        let remedy = match bag.parameters() {
            Some(_) => "The controller was given it as it is",
            None => "The change of pose stands in for it here; on the robot, mend its publisher",
        };
        all.push(format!("The odometry's {part} is always zero, although the robot moves. {remedy}."));
    } else if odometry.contradicts_poses {
        let words = "The odometry's speed is taken as it is, although it is mostly far from what its poses show. To use \
                     the change of pose in its place, give --topic odom:=/tf";
        all.push(words.into());
    }
    let (used, scan) = (choice.places(Role::Input(Topic::Scan)), Role::Input(Topic::Scan));
    let scans = bag.topics().iter().enumerate().filter(|(_, topic)| topic.count > 0 && scan.takes_type(topic));
    let names = |are_used: bool| {
        let scans = scans.clone().filter(|(place, _)| used.contains(place) == are_used);
        scans.map(|(_, topic)| topic.name.as_str()).collect::<Vec<_>>().join(",")
    };
    if !used.is_empty() && !names(false).is_empty() {
        let (used, others) = (names(true), names(false));
        all.push(format!(
            "The scans on {others} are left out. If they are other lasers, give --topic scan:={used},{others}"
        ));
    } else if used.len() > 1 {
        all.push(format!("Each of {} is a laser of this robot. To use fewer, give --topic scan:=NAME", names(true)));
    }
    all
}

/// What the chosen topics cannot tell.
pub(super) fn beyond_the_bag(choice: &Choice) -> Vec<String> {
    let lacks = [
        (choice.places(Role::Command).is_empty(), "The recorded commands: no cmd_vel was replayed."),
        (!choice.has_obstacles(), "Obstacles, clearance and the guard: the floor is taken to be empty."),
        (
            choice.has(Topic::Map) && !choice.has(Topic::Scan) && !choice.has(Topic::Cloud),
            "Whatever is not on the map, such as people: no scan or local costmap was replayed.",
        ),
    ];
    lacks.into_iter().filter(|(lacks, _)| *lacks).map(|(_, words)| words.into()).collect()
}

/// With no parameter file: what the robot is taken to be.
pub(crate) fn without_parameters(params: &Params) -> String {
    let robot = &params.robot;
    let outline = match robot.footprint.len() {
        0 => format!("a disc of radius {} m", robot.robot_radius),
        corners => format!("the given outline of {corners} corners"),
    };
    format!(
        "No parameter file was given, so the robot is {outline} that drives at up to {} m/s and brakes at {} m/s². \
         The clearance and the guard's verdicts hold only for such a robot: give yours with --params FILE",
        robot.max_vel_x,
        robot.deceleration()[0]
    )
}

/// If the controller waited in many cycles: why, and the flag that gets round it.
pub(super) fn long_wait(waited: u64, cycles: u64, wait: &Wait) -> Option<String> {
    let timeout = ["odom_timeout", "costmap_timeout", "scan_timeout", "tf_timeout", "obstacles_timeout"];
    let remedy = match timeout.into_iter().find(|name| wait.words.contains(name)) {
        Some(name) => format!("To go on with the last message, give -p {name}:=0"),
        None if wait.topic == Topic::Tf && wait.words.contains("'map'") => {
            "To do without that frame, give --topic map:=none --topic plan:=none".into()
        }
        None if wait.topic == Topic::Tf => "If a frame has another name, give -p local_costmap.global_frame:=NAME or \
             -p local_costmap.robot_base_frame:=NAME; if it is a laser's, give --topic scan:=none"
            .into(),
        None => format!("Choose another topic with --topic {}:=NAME", Role::Input(wait.topic).name()),
    };
    (waited as f64 > NOTABLE_WAIT * cycles as f64).then(|| format!("{waited} of {cycles} cycles: {wait}. {remedy}"))
}
