//! The keys that describe the simulated robot: its base, its odometry, its lasers and its computer.
//!
//! They stand in a course, or in a file of their own that goes on top of any course.

use std::f64::consts::TAU;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use super::model::Course;
use super::node::{Node, Read};
use crate::error::InputError;
use crate::geometry::{Point, Pose, wrap};
use crate::io::text::read_text;
use crate::params::yaml::{Yaml, parse_yaml};
use crate::tools::sim::scanner::{LaserModel, NAMED};

pub(super) const KEYS: [&str; 21] = [
    "delay",
    "delay_jitter",
    "lag",
    "acceleration",
    "braking",
    "grip",
    "gain",
    "dead_band",
    "pose_noise",
    "twist_noise",
    "odometry_drift",
    "twist_stuck_after",
    "localiser_period",
    "localiser",
    "localiser_step",
    "localiser_error",
    "open_loop",
    "late_cycles",
    "lasers",
    "seed",
    "params",
];
const MOST_LASERS: usize = 8;
const MOST_BEAMS: usize = 10_000;

/// The file of `sim --base`.
#[derive(Clone, Debug)]
pub(crate) struct BaseFile {
    path: PathBuf,
    yaml: Yaml,
}

impl BaseFile {
    pub fn load(path: &Path) -> Result<Self, InputError> {
        let yaml = parse_yaml(&read_text(path)?).map_err(|cause| InputError(format!("{}: {cause}", path.display())))?;
        Ok(Self { path: path.into(), yaml })
    }

    /// Sets the keys that the file has, and leaves the others as the course has them.
    pub fn apply(&self, course: &mut Course) -> Result<(), InputError> {
        let root = Node::root(&self.yaml);
        let known =
            root.only_keys(&KEYS).map_err(|cause| InputError(format!("{cause} (a base has {})", KEYS.join(", "))));
        let applied = known.and_then(|()| read(&root, course));
        applied.map_err(|cause| InputError(format!("{}: {cause}", self.path.display())))
    }
}

/// Sets in `course` those of [`KEYS`] that `root` has.
pub(super) fn read(root: &Node, course: &mut Course) -> Read<()> {
    let number = |key, range: RangeInclusive<f64>| root.optional(key, |node| node.number(range));
    let pair = |key, range: RangeInclusive<f64>| root.optional(key, |pair| pair.numbers(|it| it.number(range.clone())));
    let base = &mut course.base;
    base.delay = number("delay", 0.0..=10.0)?.unwrap_or(base.delay);
    base.delay_jitter = number("delay_jitter", 0.0..=10.0)?.unwrap_or(base.delay_jitter);
    base.lag = pair("lag", 0.0..=10.0)?.unwrap_or(base.lag);
    base.acceleration = pair("acceleration", 0.001..=1000.0)?.or(base.acceleration);
    base.braking = pair("braking", 0.001..=1000.0)?.or(base.braking);
    base.grip = number("grip", 0.001..=1000.0)?.or(base.grip);
    base.gain = pair("gain", 0.0..=10.0)?.unwrap_or(base.gain);
    base.dead_band = pair("dead_band", 0.0..=100.0)?.unwrap_or(base.dead_band);

    let odometry = &mut course.odometry;
    odometry.pose_noise = pair("pose_noise", 0.0..=10.0)?.unwrap_or(odometry.pose_noise);
    odometry.twist_noise = pair("twist_noise", 0.0..=10.0)?.unwrap_or(odometry.twist_noise);
    odometry.drift = pair("odometry_drift", -1.0..=1.0)?.unwrap_or(odometry.drift);
    odometry.twist_stuck_after = number("twist_stuck_after", 0.0..=Course::LONGEST_RUN)?.or(odometry.twist_stuck_after);
    odometry.localiser_period =
        number("localiser_period", 0.0..=Course::LONGEST_RUN)?.unwrap_or(odometry.localiser_period);
    (odometry.localiser_step, odometry.localiser_error) =
        root.optional("localiser", localiser)?.unwrap_or((odometry.localiser_step, odometry.localiser_error));
    odometry.localiser_step = pair("localiser_step", 0.0..=100.0)?.unwrap_or(odometry.localiser_step);
    odometry.localiser_error = pair("localiser_error", 0.0..=10.0)?.unwrap_or(odometry.localiser_error);
    odometry.open_loop = root.flag_or("open_loop", odometry.open_loop)?;

    course.late_cycles = root.optional("late_cycles", late_cycles)?.unwrap_or(course.late_cycles);
    if let Some(lasers) = root.optional("lasers", |list| list.list(0..=MOST_LASERS, laser))? {
        course.lasers = lasers;
    }
    course.seed = number("seed", 0.0..=f64::from(u32::MAX))?.map_or(course.seed, |seed| seed as u64);
    course.params.extend(root.optional("params", Node::values)?.unwrap_or_default());
    Ok(())
}

fn late_cycles(node: &Node) -> Read<[f64; 2]> {
    node.only_keys(&["share", "by"])?;
    Ok([node.required("share", |it| it.number(0.0..=1.0))?, node.required("by", |it| it.number(0.0..=10.0))?])
}

/// The step and the error of a localiser that is named.
fn localiser(node: &Node) -> Read<([f64; 2], [f64; 2])> {
    match node.text() {
        Ok("exact") => Ok(Default::default()),
        Ok("amcl") => Ok(([0.25, 0.2], [0.03, 0.01])),
        _ => Err(node.unlike("exact or amcl")),
    }
}

fn named_laser(node: &Node) -> Read<LaserModel> {
    let found = NAMED.iter().find(|(name, _)| node.text() == Ok(name)).map(|(_, model)| model.clone());
    found.ok_or_else(|| node.unlike(format!("one of {}", NAMED.each_ref().map(|(name, _)| *name).join(", "))))
}

/// What a driver writes for a beam: any number, or none.
fn filler(node: &Node) -> Read<f64> {
    if node.is_nan() { Ok(f64::NAN) } else { node.number(f64::NEG_INFINITY..=f64::INFINITY) }
}

fn laser(node: &Node) -> Read<LaserModel> {
    if node.text().is_ok() {
        return named_laser(node);
    }
    node.only_keys(&[
        "type",
        "no_echo",
        "too_near",
        "upside_down",
        "backwards",
        "masked",
        "posts",
        "height",
        "rings",
        "mount",
        "beams",
        "field_of_view",
        "min_range",
        "range",
        "noise",
        "dropout",
        "rate",
        "phase",
        "sweep",
        "lateness",
    ])?;
    let usual = node.optional("type", named_laser)?.unwrap_or_default();
    let three = |list: &Node| list.numbers::<3>(|it| it.number(-100.0..=100.0));
    let masked = node.optional("masked", |list| {
        let [from, to, value] = list.numbers(filler)?;
        if (from + to).is_finite() {
            Ok(([from, to], value as f32))
        } else {
            Err(list.unlike("two angles and a value"))
        }
    })?;
    let posts = node
        .optional("posts", |list| list.list(0..=16, |it| three(it).map(|[x, y, radius]| (Point::new(x, y), radius))))?;
    let rings = node.optional("rings", |list| match list.numbers(|it| it.number(-1.5..=128.0))? {
        [lowest, highest, count] if lowest < highest && highest <= 1.5 && count >= 2.0 => {
            Ok(([lowest, highest], count as usize))
        }
        _ => Err(list.unlike("two rising elevations within 1.5 rad, and a number of rings from 2 to 128")),
    })?;
    let mount = node.optional("mount", three)?;
    let range = node.number_or("range", usual.range, 0.1..=200.0)?;
    let rate = node.number_or("rate", usual.rate, 0.1..=100.0)?;
    Ok(LaserModel {
        mount: mount.map_or(usual.mount, |[x, y, yaw]| Pose::new(x, y, wrap(yaw))),
        beams: node.number_or("beams", usual.beams as f64, 2.0..=MOST_BEAMS as f64)?.round() as usize,
        // A full circle may be rounded up.
        field_of_view: node.number_or("field_of_view", usual.field_of_view, 0.01..=6.3)?.min(TAU),
        min_range: node.number_or("min_range", usual.min_range, 0.0..=range)?,
        range,
        noise: node.number_or("noise", usual.noise, 0.0..=1.0)?,
        dropout: node.number_or("dropout", usual.dropout, 0.0..=1.0)?,
        rate,
        phase: node.number_or("phase", usual.phase, 0.0..=10.0)?,
        sweep: node.number_or("sweep", usual.sweep * usual.rate / rate, 0.0..=rate.recip())?,
        lateness: node.number_or("lateness", usual.lateness, 0.0..=10.0)?,
        no_echo: node.optional("no_echo", filler)?.map_or(usual.no_echo, |value| value as f32),
        too_near: node.optional("too_near", filler)?.map_or(usual.too_near, |value| value as f32),
        upside_down: node.flag_or("upside_down", usual.upside_down)?,
        backwards: node.flag_or("backwards", usual.backwards)?,
        masked: masked.or(usual.masked),
        height: node.number_or("height", usual.height, 0.0..=10.0)?,
        rings: rings.or(usual.rings),
        posts: posts.unwrap_or(usual.posts),
    })
}
