//! One laser, 3D lidar or depth camera: its settings, what it has shown of itself, and what its messages come to.

use std::f64::consts::{PI, TAU};

use nalgebra::{Isometry3, Translation3, Vector3};

use super::beams::{BODY_NOISE, Beams, Habits, Place, Reading, Rules, mute_sectors};
use super::cloud::{Band, COLUMNS, Points, RangeImage, bearing_of};
use super::deskew::{Fan, Timing};
use super::scan::Scan;
use super::strip::Strip;
use crate::geometry::{Point, Pose, Shape};
use crate::params::table::inputs::Inputs;

/// Unless the parameters say otherwise, a return this high is the floor, m, and this much more for each metre of range.
const FLOOR: (f64, f64) = (0.04, 0.01);
/// Whatever the heights are set to, a laser counts what is within this of its own, m.
const OWN_LEVEL: f64 = 0.02;
/// The tracker sees a cloud as a level laser would, at the sensor's height or at most this one, m. What is lower
/// comes and goes between the rings as the robot moves, and would seem to move itself.
const TRACKED_HEIGHT: f32 = 0.5;
/// So does a level surface. A strip must be this tall to be tracked, m.
const UPRIGHT: f32 = 0.2;
/// A cloud does not say how wide its view is. `inf_is_valid` vouches for this many columns to each side of the heading.
const AHEAD: usize = 40;
/// A sector of this width, rad, that has been mute for this long, s, is worth a word in the log.
const NOTABLE: (f64, f64) = (0.17, 0.5);

/// Where a sensor is.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mount {
    /// In the robot's frame, with heights from the floor.
    pub on_robot: Isometry3<f64>,
    /// In the world, at the start of the sweep and at its end.
    pub start: Isometry3<f64>,
    pub end: Isometry3<f64>,
    /// The same two, should the odometry run ahead of the robot by the base's stated delay.
    pub late: Option<[Isometry3<f64>; 2]>,
}

/// What a sensor has shown that its owner should know of.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum Finding {
    #[error("has returns from inside the footprint. They are taken for the robot's own body, and ignored")]
    SeesBody,
    #[error("fills its array against the order of time. Its scans are deskewed accordingly")]
    SweepsBackwards,
    #[error(
        "shows that the odometry runs ahead of the robot, as open-loop odometry does. It is placed by `command_delay`"
    )]
    OdometryLeads,
    /// The sector's ends in the robot's frame, anticlockwise, in degrees.
    #[error(
        "has had no echo from {0:.0}° to {1:.0}° of the robot's heading, which may be open space or a blind sector. It \
         counts as unseen until an echo comes, and a robot that drives by its scans only creeps there. If it is open \
         space, set `inf_is_valid: true`"
    )]
    Mute(f64, f64),
}

#[derive(Debug)]
pub(crate) struct Sensor {
    number: usize,
    pub settings: Inputs,
    habits: Habits,
    timing: Timing,
    /// The last cloud, if it sends clouds.
    pub(super) image: Option<RangeImage>,
    /// Whether its last scan has shown that those before were deskewed the wrong way.
    pub(super) has_reordered: bool,
    /// Above the floor.
    pub(super) height: f64,
    /// Since when a sector has been mute, elsewhere and ahead.
    mute_since: [Option<f64>; 2],
    /// Whether it has told of these two, of the body, of its order and of the odometry.
    told: [bool; 5],
    findings: Vec<Finding>,
}

/// How near to a robot of outline `body` the `point` in its frame is, if it is on it.
fn on_body(body: &Shape, point: Point) -> Option<Place> {
    let is_near = point.norm_squared() <= (body.outer_radius() + BODY_NOISE).powi(2);
    let distance = is_near.then(|| body.distance(point)).filter(|&distance| distance <= BODY_NOISE)?;
    Some(if distance <= 0.0 { Place::Body } else { Place::Rim })
}

impl Sensor {
    /// `number` tells it from the robot's other sensors.
    pub fn new(number: usize, settings: Inputs) -> Self {
        Self {
            number,
            settings,
            habits: Habits::default(),
            timing: Timing::default(),
            image: None,
            has_reordered: false,
            height: 0.0,
            mute_since: [None; 2],
            told: [false; 5],
            findings: Vec::new(),
        }
    }

    /// How far it sees, m.
    pub fn reach(&self) -> f64 {
        self.habits.reach
    }

    /// What it has shown since the last call. Each kind of thing comes once.
    pub fn findings(&mut self) -> Vec<Finding> {
        std::mem::take(&mut self.findings)
    }

    fn band(&self) -> Band {
        let (low, rise) = match self.settings.min_obstacle_height {
            0.0 => FLOOR,
            given => (given, 0.0),
        };
        Band { low, rise, high: self.settings.max_obstacle_height }
    }

    /// Reads a laser's sweep, whose middle was at `time`. `body` is the robot's outline.
    pub fn read_scan(&mut self, time: f64, beams: &Beams, mount: &Mount, body: &Shape) -> Scan {
        let (eye, band, count) = (mount.on_robot.translation.vector, self.band(), beams.ranges.len());
        let [ahead, left] = [Vector3::x(), Vector3::y()].map(|axis| mount.on_robot * axis);
        let turn = Pose::new(0.0, 0.0, beams.step).frame();
        let directions =
            std::iter::successors(Some(Pose::new(0.0, 0.0, beams.first).frame().ahead), |to| Some(turn.rotate(*to)));
        let directions: Vec<Point> = directions.take(count).collect();
        // A laser that is no higher than the floor shows that the robot's frame is not on the floor.
        let (knows_floor, marks) = (eye.z > band.low, self.settings.obstacle_max_range > 0.0);
        let place = |beam: usize, range: f64| {
            let point = eye + (ahead * directions[beam].x + left * directions[beam].y) * range;
            let is_floor = knows_floor && point.z <= band.low + band.rise * range;
            let is_harmless = (is_floor || point.z > band.high) && (point.z - eye.z).abs() > OWN_LEVEL;
            on_body(body, point.xy()).unwrap_or(if is_harmless || !marks { Place::Harmless } else { Place::Obstacle })
        };
        let (inf_is_valid, min_range) = (self.settings.inf_is_valid, self.settings.obstacle_min_range);
        let readings =
            self.habits.read(beams, Rules { inf_is_valid, min_range, behind: (-left.x).atan2(-ahead.x) }, place);
        let sweeps = [[mount.start, mount.end]]
            .into_iter()
            .chain(mount.late)
            .flat_map(|[start, end]| [[start, end], [end, start]]);
        let fans = sweeps.map(|poses| Fan::new(beams.first, beams.step, count, poses.each_ref())).collect();
        let was_chosen = self.timing.chosen;
        let fan = self.timing.choose(time, fans, &readings);
        (self.height, self.image, self.has_reordered) = (eye.z, None, self.timing.chosen != was_chosen);

        let heading = |angle: f64| {
            (ahead.y * angle.cos() + left.y * angle.sin()).atan2(ahead.x * angle.cos() + left.x * angle.sin())
        };
        let is_upright = ahead.cross(&left).z > 0.0;
        let sectors = mute_sectors(&readings, beams.first, beams.step, NOTABLE.0).into_iter();
        self.note(time, sectors.map(|[from, to]| if is_upright { [from, to] } else { [to, from] }.map(heading)));
        Scan::new(time, self.number, fan, beams.nearest.max(min_range), readings)
    }

    /// Reads a cloud of `time`, when the robot was at `robot`. In the robot's frame, the cloud's is at `frame` and the
    /// sensor at `eye`. What it gives is the cloud as a level laser would see it.
    pub fn read_cloud(
        &mut self,
        time: f64,
        points: Points,
        (frame, eye): (&Isometry3<f64>, Vector3<f64>),
        robot: &Pose,
        body: &Shape,
    ) -> Scan {
        let (mut image, band) = (self.image.take().unwrap_or_default(), self.band());
        (image.eye, image.height) = (robot.compose(&Pose::at(eye.xy(), 0.0)), eye.z);
        image.fill(points, &(Translation3::from(-eye) * frame), band);
        let mut nearest = [f32::INFINITY; COLUMNS];
        let (level, min_range) = (TRACKED_HEIGHT.min(eye.z as f32), self.settings.obstacle_min_range);
        image.strips.retain(|&Strip { column, range, heights: [low, high] }| {
            let is_near = f64::from(range) < eye.xy().norm() + body.outer_radius() + BODY_NOISE;
            let point = || eye.xy() + Pose::new(0.0, 0.0, bearing_of(column)).frame().ahead * f64::from(range);
            let is_body = is_near && body.distance(point()) <= BODY_NOISE / 2.0;
            self.habits.sees_body |= is_body;
            let rise = (low - eye.z as f32).abs().max((high - eye.z as f32).abs());
            let counts = !is_body && f64::from(range * range + rise * rise) >= min_range * min_range;
            if counts && high >= level && high - low >= UPRIGHT && self.settings.obstacle_max_range > 0.0 {
                nearest[column] = nearest[column].min(range);
            }
            counts
        });
        let reached =
            |column: usize| if nearest[column].is_finite() { Some(nearest[column]) } else { image.reach(column) };
        let ranges: Vec<f32> = (0..COLUMNS).map(|column| reached(column).unwrap_or(f32::NAN)).collect();
        let beams = Beams {
            first: bearing_of(0),
            step: TAU / COLUMNS as f64,
            nearest: 0.0,
            farthest: f64::INFINITY,
            ranges: &ranges,
        };
        // Columns that have never had a return lie outside its view, whatever is said of a laser's.
        let rules =
            Rules { inf_is_valid: self.settings.inf_is_valid.filter(|valid| !valid), min_range: 0.0, behind: PI };
        let place = |column: usize, _| if nearest[column].is_finite() { Place::Obstacle } else { Place::Harmless };
        let mut readings = self.habits.read(&beams, rules, place);
        let is_ahead_mute = readings[COLUMNS / 2].0 == Reading::Mute;
        if self.settings.inf_is_valid == Some(true) {
            let ahead = &mut readings[COLUMNS / 2 - AHEAD..COLUMNS / 2 + AHEAD];
            ahead.iter_mut().for_each(|reading| reading.0 = reading.0.max(Reading::Open));
        }
        // A camera's narrow view is no news.
        let sectors = mute_sectors(&readings, beams.first, beams.step, NOTABLE.0).into_iter();
        self.note(time, sectors.filter(|_| is_ahead_mute));
        let pose = Isometry3::new(image.eye.position().push(0.0), Vector3::z() * image.eye.yaw);
        (self.height, self.image) = (eye.z, Some(image));
        Scan::new(time, self.number, Fan::new(beams.first, beams.step, COLUMNS, [&pose; 2]), min_range, readings)
    }

    /// Notes what is new after a message of `time` with these mute `sectors`, which are in the robot's frame.
    fn note(&mut self, time: f64, sectors: impl Iterator<Item = [f64; 2]>) {
        let (mut mute, mut found) = ([None; 2], [const { None }; 5]);
        for [from, to] in sectors {
            let is_ahead = (-from).rem_euclid(TAU) <= (to - from).rem_euclid(TAU);
            mute[usize::from(is_ahead)] = Some([from, to]);
        }
        for (kind, sector) in mute.into_iter().enumerate() {
            self.mute_since[kind] = sector.map(|_| self.mute_since[kind].unwrap_or(time));
            let lasts = self.mute_since[kind].is_some_and(|since| time - since >= NOTABLE.1);
            found[kind] = sector.filter(|_| lasts).map(|[from, to]| Finding::Mute(from.to_degrees(), to.to_degrees()));
        }
        found[2] = self.habits.sees_body.then_some(Finding::SeesBody);
        found[3] = self.timing.is_backwards().then_some(Finding::SweepsBackwards);
        found[4] = self.timing.is_late().then_some(Finding::OdometryLeads);
        for (told, finding) in self.told.iter_mut().zip(found) {
            self.findings.extend(finding.filter(|_| !std::mem::replace(told, true)));
        }
    }
}
