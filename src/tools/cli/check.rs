//! `tautline check`: what a parameter file comes to.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::process::ExitCode;

use super::{Failure, check_bag, say};
use crate::io::destination::Destination;
use crate::io::param_files::{Mends, Note, Setup, Sources, Topic};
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
    /// List every key too: those that were taken, translated or have no effect
    #[arg(short, long, visible_alias = "verbose", short_alias = 'v')]
    all: bool,
    /// Exit with status 1 if there is a warning
    #[arg(long)]
    strict: bool,
    /// Write the lines that mend warnings as a parameter file, to give after your own
    #[arg(long, value_name = "FILE")]
    fix: Option<PathBuf>,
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
    /// The protective fields, as the monitor's parameters.
    fields: BTreeMap<String, Value>,
    /// The text of `--fix`.
    fix: Option<String>,
}

const WARNINGS: [(Topic, &str); 4] = [
    (Topic::Unsafe, "Warning: unsafe or contradictory"),
    (Topic::Slip, "Warning: looks like a slip"),
    (Topic::Advice, "Warning: safe, but could drive better"),
    (Topic::Assumed, "Warning: assumed"),
];
const THE_REST: [(Topic, &str); 3] =
    [(Topic::Translated, "Translated"), (Topic::NoEffect, "No effect here"), (Topic::Taken, "Taken")];

const FIX_HEADING: &str = "# Written by `tautline check --fix`. Delete this line, and it never overwrites the file.\n";
const WIDTH: usize = 100;

pub(super) fn run(args: &Args) -> Result<ExitCode, Failure> {
    Destination::keep_apart(&args.files, args.fix.clone())?;
    let destination = |path: &PathBuf| Destination::new(path, "a fix of Tautline's", |it| it.starts_with(FIX_HEADING));
    let destination = args.fix.as_ref().map(destination).transpose()?;
    let mut sources = Sources::default();
    let (bags, files): (Vec<_>, Vec<_>) = args.files.iter().partition(|path| check_bag::is_bag(path));
    files.iter().try_for_each(|file| sources.add_file(file))?;
    args.overrides.iter().try_for_each(|assignment| sources.add_assignment(assignment))?;
    let setup = sources.load()?;
    let controllers = setup.ids(Home::Controller);
    let controller = args.controller.as_deref().unwrap_or(controllers[0]);
    let params = setup.select(controller, "", "")?;
    let mends = Mends::new(&sources, &setup);
    let fix = (!mends.is_empty()).then(|| mends.text());
    if let Some((destination, fix)) = destination.zip(fix.as_ref()) {
        destination.write([FIX_HEADING, fix])?;
    }
    if !bags.is_empty() {
        for bag in bags {
            let accounts = check_bag::survey(bag, &params)?;
            say(if args.json { serde_json::to_string(&accounts)? } else { check_bag::for_a_person(&accounts) })?;
        }
    } else if args.json {
        let parameters = params.list().map(|(declaration, value)| (declaration.name, value)).collect();
        let fields = params.fields.settings().into_iter().collect();
        say(serde_json::to_string(&Report {
            controller,
            controllers,
            parameters,
            notes: setup.notes(),
            fields,
            fix,
        })?)?;
    } else {
        let mut lines = notes(&setup, &WARNINGS);
        lines.extend(mending(args, &mends, &sources));
        lines.extend(summary(&setup, controller, &params));
        let rest = setup.notes().len() - setup.warnings().count();
        if args.all {
            lines.push(String::new());
            lines.extend(notes(&setup, &THE_REST));
        } else if rest > 0 {
            lines.push(format!("  other notes   {rest}, on what was taken, translated or has no effect (see --all)"));
        }
        say(lines.join("\n").trim_end())?;
    }
    Ok(if args.strict && setup.warnings().next().is_some() { ExitCode::FAILURE } else { ExitCode::SUCCESS })
}

fn notes(setup: &Setup, headings: &[(Topic, &str)]) -> Vec<String> {
    let mut lines = Vec::new();
    for &(topic, heading) in headings {
        let notes: Vec<&Note> = setup.notes().iter().filter(|note| note.topic == topic).collect();
        if notes.is_empty() {
            continue;
        }
        lines.push(heading.to_string());
        match topic {
            Topic::NoEffect => lines.extend(by_reason(&notes)),
            _ => lines.extend(notes.iter().flat_map(|it| wrap(&format!("{}: {}", it.key, it.text), "  ", "      "))),
        }
        lines.push(String::new());
    }
    lines
}

/// The lines that mend warnings, and what is left then.
fn mending(args: &Args, mends: &Mends, sources: &Sources) -> Vec<String> {
    let Some(after) = mends.load_after(sources).filter(|_| !mends.is_empty()) else {
        let unwritten = |file: &PathBuf| format!("There is no line to mend, so {} is not written.\n", file.display());
        return args.fix.iter().map(unwritten).collect();
    };
    let how = match &args.fix {
        Some(file) => format!("They are written to {}; give that after your own file", file.display()),
        None => "--fix FILE writes them, to give after your own file".into(),
    };
    let heading = match after.warnings().count() {
        0 => format!("These lines mend every warning. {how}"),
        left => format!("These lines mend all but {left} of the warnings. {how}"),
    };
    [heading].into_iter().chain(mends.text().lines().map(|line| format!("  {line}"))).chain([String::new()]).collect()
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
