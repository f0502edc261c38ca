//! A course, from its file.

use std::path::Path;
use std::sync::Arc;

use super::built_in::BUILT_IN;
use super::model::{Course, Waypoint};
use super::node::{Node, Read};
use super::{masks, robot, terrain};
use crate::error::{FARTHEST, InputError};
use crate::geometry::{Point, Polyline, Pose, wrap};
use crate::io::text::read_text;
use crate::params::yaml::parse_yaml;
use crate::route::Plan;
use crate::tools::sim::dispatcher::Schedule;
use crate::tools::sim::walker::Walker;
use crate::tools::sim::zones::SpeedScale;
use crate::world::Obstacle;

const KEYS: [&str; 12] = [
    "start",
    "goal",
    "plan",
    "timeout",
    "resample",
    "must_stop",
    "walkers",
    "resend_rate",
    "resend_from_robot",
    "cancel_after",
    "cancel_for",
    "default_params",
];
/// So many are warned of; a file with more is no course.
const MOST_UNKNOWN_KEYS: usize = 10;

/// A start and a goal in place of the file's.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Ends {
    pub start: Option<Pose>,
    pub goal: Option<Pose>,
}

/// What the command line adds to a course's file.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Given {
    pub ends: Ends,
    /// It is a site: it needs no start and no goal, and any that it has count for nothing.
    pub is_site: bool,
    pub speed_scale: SpeedScale,
}

impl Course {
    /// [`Self::load_with`] the file's own ends.
    #[cfg(any(test, feature = "ros"))]
    pub fn load(path: &Path) -> Result<Self, InputError> {
        Self::load_with(path, Given::default())
    }

    /// The course in a file or, where there is no such file, the built-in course of that name.
    ///
    /// Its plan is dropped if `given` moves the start or the goal.
    pub fn load_with(path: &Path, given: Given) -> Result<Self, InputError> {
        let built_in = BUILT_IN.iter().find(|(name, _)| path == Path::new(name) && !path.is_file());
        let text = match built_in {
            Some((_, text)) => (*text).to_owned(),
            None => read_text(path).map_err(|error| with_hint(error, path))?,
        };
        Self::read(&text, path, given).map_err(|cause| InputError(format!("{}: {cause}", path.display())))
    }

    /// The course that `text` describes, had it been read from `path`. The error names the key and the cause.
    pub fn parse(text: &str, path: &Path, ends: Ends) -> Result<Self, InputError> {
        Self::read(text, path, Given { ends, ..Given::default() })
    }

    fn read(text: &str, path: &Path, Given { ends, is_site, speed_scale }: Given) -> Result<Self, InputError> {
        let yaml = parse_yaml(text).map_err(InputError)?;
        let root = Node::root(&yaml);
        for complaint in root
            .unknown_keys(&[&KEYS[..], &terrain::KEYS, &masks::KEYS, &robot::KEYS].concat())?
            .take(MOST_UNKNOWN_KEYS)
        {
            log::warn!("{}: {complaint}", path.display());
        }
        let (start, start_moved) = end(&root, "start", ends.start, is_site)?;
        let (goal, goal_moved) = end(&root, "goal", ends.goal, is_site)?;
        let plan = root.optional("plan", |plan| plan.list(1..=Plan::MOST_POSES, waypoint))?;
        let plan = plan.filter(|_| !start_moved && !goal_moved);
        let way = plan.iter().flatten().map(|point| point.position).chain([start.position(), goal.position()]);
        let folder = path.parent().unwrap_or(Path::new(""));
        let (map, image) = terrain::read(&root, folder, &way.collect::<Vec<_>>())?;
        let mut course = Self {
            name: path.file_stem().unwrap_or_default().to_string_lossy().into_owned(),
            image,
            start,
            goal,
            zones: masks::read(&root, folder, speed_scale)?,
            map: Arc::new(map),
            shared: None,
            resample: root.flag_or("resample", true)? || plan.is_none(),
            plan,
            timeout: root.optional("timeout", |node| node.number(0.0..=Self::LONGEST_RUN))?,
            must_stop: root.flag_or("must_stop", false)?,
            walkers: root.optional("walkers", |list| list.list(0..=Obstacle::MOST, walker))?.unwrap_or_default(),
            schedule: schedule(&root)?,
            base: Default::default(),
            odometry: Default::default(),
            lasers: Vec::new(),
            late_cycles: [0.0; 2],
            seed: 0,
            params: Default::default(),
            default_params: root.optional("default_params", Node::values)?.unwrap_or_default(),
        };
        robot::read(&root, &mut course)?;
        Ok(course)
    }
}

fn with_hint(error: InputError, path: &Path) -> InputError {
    match path.extension().and_then(|ending| ending.to_str()) {
        Some("png" | "pgm" | "bmp" | "jpg" | "jpeg" | "tif" | "tiff") => {
            InputError(format!("{error}; give the map's YAML file, not its image"))
        }
        None => InputError(format!("{error}; the built-in courses are {}", BUILT_IN.map(|(name, _)| name).join(", "))),
        Some(_) => error,
    }
}

/// The start or the goal, and whether `given` moves it from where the file has it.
fn end(root: &Node, key: &str, given: Option<Pose>, is_site: bool) -> Read<(Pose, bool)> {
    let written = root.optional(key, Node::pose)?;
    let missing = || root.error(format!("{key}: it is missing; for a plain map give --{key} X,Y,YAW, or --trips N"));
    let pose = given.or(written).or(is_site.then(Pose::default)).ok_or_else(missing)?;
    Ok((Pose { yaw: wrap(pose.yaw), ..pose }, written.is_some_and(|written| written.distance(&pose) > 0.0)))
}

fn waypoint(node: &Node) -> Read<Waypoint> {
    let numbers = node.list(2..=3, Node::coordinate)?;
    Ok(Waypoint { position: Point::new(numbers[0], numbers[1]), yaw: numbers.get(2).copied() })
}

fn walker(node: &Node) -> Read<Walker> {
    node.only_keys(&["path", "times", "radius", "speed", "wait", "tracked", "in_costmap", "legs"])?;
    let mut path = Polyline::default();
    let points = node.required("path", |path| path.list(1..=Plan::MOST_POSES, Node::point))?;
    let times = node.optional("times", |list| {
        let times = list.list(points.len()..=points.len(), |time| time.number(0.0..=Course::LONGEST_RUN))?;
        let rise = times.len() > 1 && times.is_sorted_by(|earlier, later| later - earlier > 1e-6);
        if rise { Ok(times) } else { Err(list.error("it needs two or more, each later than the one before")) }
    })?;
    path.assign(points.iter().copied());
    Ok(Walker {
        path,
        timetable: times.into_iter().flatten().zip(points).collect(),
        radius: node.number_or("radius", 0.25, 0.0..=10.0)?,
        speed: node.number_or("speed", 1.0, 0.0..=50.0)?,
        wait: node.number_or("wait", 0.0, 0.0..=Course::LONGEST_RUN)?,
        tracked: node.flag_or("tracked", true)?,
        in_costmap: node.flag_or("in_costmap", false)?,
        legs: node.flag_or("legs", false)?,
    })
}

fn schedule(root: &Node) -> Read<Schedule> {
    Ok(Schedule {
        resend_rate: root.number_or("resend_rate", 0.0, 0.0..=1000.0)?.abs(),
        resend_from_robot: root.flag_or("resend_from_robot", false)?,
        cancel_after: root.optional("cancel_after", |node| node.number(0.0..=FARTHEST))?,
        cancel_for: root.number_or("cancel_for", 3.0, 0.0..=Course::LONGEST_RUN)?,
    })
}
