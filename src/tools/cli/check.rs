//! `tautline check`: what a parameter file comes to.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::process::ExitCode;

use super::{Failure, check_bag, say};
use crate::io::param_files::{Note, Setup, Sources, Topic};
use crate::params::{Home, Params, Value};
use crate::robot::Body;
use crate::route::FollowMode;

#[derive(clap::Args)]
pub(super) struct Args {
    /// Parameter files of Tautline, Nav2 or ROS 1; a later one wins. With a rosbag among them, it says what the bag's sensors send and what to set
    #[arg(required = true, value_name = "PARAMS")]
    files: Vec<PathBuf>,
    /// Set a parameter on top of the files (repeatable)
    #[arg(short = 'p', long = "param", value_name = "NAME:=VALUE")]
    overrides: Vec<String>,
    /// Show the values of this entry of controller_plugins
    #[arg(long, value_name = "ID")]
    controller: Option<String>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

/// What `--json` prints.
#[derive(serde::Serialize)]
struct Report<'a> {
    controller: &'a str,
    controllers: Vec<&'a str>,
    parameters: BTreeMap<&'static str, Value>,
    notes: &'a [Note],
}

const HEADINGS: [(Topic, &str); 7] = [
    (Topic::Taken, "Taken"),
    (Topic::NoEffect, "No effect here"),
    (Topic::Translated, "Translated"),
    (Topic::Assumed, "Warning: assumed"),
    (Topic::Advice, "Warning: safe, but could drive better"),
    (Topic::Slip, "Warning: looks like a slip"),
    (Topic::Unsafe, "Warning: unsafe or contradictory"),
];

const WIDTH: usize = 100;

pub(super) fn run(args: &Args) -> Result<ExitCode, Failure> {
    let mut sources = Sources::default();
    let (bags, files): (Vec<_>, Vec<_>) = args.files.iter().partition(|path| check_bag::is_bag(path));
    files.iter().try_for_each(|file| sources.add_file(file))?;
    args.overrides.iter().try_for_each(|assignment| sources.add_assignment(assignment))?;
    let setup = sources.load()?;
    let controllers = setup.ids(Home::Controller);
    let controller = args.controller.as_deref().unwrap_or(controllers[0]);
    let params = setup.select(controller, "", "")?;
    if !bags.is_empty() {
        for bag in bags {
            let accounts = check_bag::survey(bag, &params)?;
            say(if args.json { serde_json::to_string(&accounts)? } else { check_bag::for_a_person(&accounts) })?;
        }
    } else if args.json {
        let parameters = params.list().map(|(declaration, value)| (declaration.name, value)).collect();
        say(serde_json::to_string(&Report { controller, controllers, parameters, notes: setup.notes() })?)?;
    } else {
        say(for_a_person(&setup, controller, &params).join("\n"))?;
    }
    Ok(ExitCode::SUCCESS)
}

/// The gravest comes last, where a terminal leaves it in view.
fn for_a_person(setup: &Setup, controller: &str, params: &Params) -> Vec<String> {
    let mut lines = Vec::new();
    for (topic, heading) in HEADINGS {
        let notes: Vec<&Note> = setup.notes().iter().filter(|note| note.topic == topic).collect();
        if notes.is_empty() {
            continue;
        }
        lines.push(heading.to_string());
        match topic {
            Topic::NoEffect => lines.extend(by_reason(&notes)),
            _ => lines.extend(notes.iter().flat_map(|note| wrap(&note.to_string(), "  ", "      "))),
        }
        lines.push(String::new());
    }
    lines.extend(mending(setup));
    lines.extend(summary(setup, controller, params));
    lines
}

/// The lines that mend the warnings, as a parameter file.
fn mending(setup: &Setup) -> Vec<String> {
    let mends: BTreeSet<_> = setup.notes().iter().filter_map(|note| note.mend.as_ref()).collect();
    let mends: Vec<_> = mends.into_iter().collect();
    if mends.is_empty() {
        return Vec::new();
    }
    let mut lines = vec!["To mend these, change your file so, or load this after it".to_string()];
    for of_node in mends.chunk_by(|a, b| a.node == b.node) {
        let keys = of_node[0].node.iter().chain(&["ros__parameters"]).zip(1..);
        lines.extend(keys.map(|(key, depth)| format!("{}{key}:", "  ".repeat(depth))));
        let indent = "  ".repeat(of_node[0].node.len() + 2);
        lines.extend(of_node.iter().map(|mend| format!("{indent}{}: {}", mend.name.escape_debug(), mend.value)));
    }
    lines.push(String::new());
    lines
}

/// Each reason once, with the keys that it holds for.
fn by_reason(notes: &[&Note]) -> Vec<String> {
    let mut reasons: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
    for note in notes {
        reasons.entry(&note.text).or_default().push(&note.key);
    }
    let lines =
        |(why, keys): (&str, Vec<&str>)| [wrap(&keys.join(", "), "  ", "  "), wrap(why, "      - ", "        ")];
    reasons.into_iter().flat_map(lines).flatten().collect()
}

fn summary(setup: &Setup, controller: &str, params: &Params) -> Vec<String> {
    let (robot, goal) = (&params.robot, &params.goal);
    let base = match (robot.max_vel_y, robot.min_turning_radius) {
        (_, radius) if radius > 0.0 => format!("car-like, turning radius {radius} m"),
        (sideways, _) if sideways > 0.0 => format!("omnidirectional, {sideways} m/s sideways"),
        _ => "differential".into(),
    };
    let outline = match robot.footprint.len() {
        0 => format!("radius {} m", robot.robot_radius),
        corners => format!("footprint of {corners} corners"),
    };
    let (forwards, backwards, turn) = (robot.max_vel_x, robot.max_vel_x_backwards, robot.max_vel_theta);
    let ([speeding, _, spinning], [braking, ..]) = (robot.acceleration(), robot.deceleration());
    let mut lines = vec![
        format!("In effect for {}", controller.escape_debug()),
        format!("  planner       {} at {} Hz", robot.planner.word(), robot.controller_frequency),
        format!("  base          {base}; {outline}, padded by {} m", robot.footprint_padding),
        format!("  speed         {forwards} m/s forwards, {backwards} m/s backwards, {turn} rad/s"),
        format!("  acceleration  {speeding} m/s², braking {braking} m/s², {spinning} rad/s²"),
        format!("  following     {}", FollowMode::new(params, &Body::new(params))),
        format!("  goal          within {} m and {} rad", goal.xy_goal_tolerance, goal.yaw_goal_tolerance),
    ];
    for field in &params.fields.0 {
        lines.push(format!("  field         {}: {}", field.name.escape_debug(), field.action));
    }
    let others: Vec<&str> = setup.ids(Home::Controller).into_iter().filter(|&id| id != controller).collect();
    if !others.is_empty() {
        lines.push(format!("  also there    {} (see --controller)", others.join(", ").escape_debug()));
    }
    lines.push(format!("  warnings      {}", setup.warnings().count()));
    lines
}

/// Breaks `text` at spaces into lines, each with its indentation.
fn wrap(text: &str, first: &str, later: &str) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ') {
        match lines.last_mut() {
            Some(line) if line.len() + word.len() < WIDTH => *line += &format!(" {word}"),
            Some(_) => lines.push(format!("{later}{word}")),
            None => lines.push(format!("{first}{word}")),
        }
    }
    lines
}
