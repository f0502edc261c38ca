//! What kind of laser, 3D lidar or depth camera a robot has, and where.

use std::f64::consts::{PI, TAU};
use std::sync::LazyLock;

use crate::geometry::{Point, Pose};

/// An item of a course's `lasers`.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct LaserModel {
    /// In the robot's frame.
    pub mount: Pose,
    pub beams: usize,
    /// Centred on the mount's heading, rad.
    pub field_of_view: f64,
    pub min_range: f64,
    pub range: f64,
    /// The standard deviation of a range, m.
    pub noise: f64,
    /// The share of beams that wrongly give no return.
    pub dropout: f64,
    /// Scans a second.
    pub rate: f64,
    /// When the first scan begins, s.
    pub phase: f64,
    /// From the first beam of a scan to its last, s.
    pub sweep: f64,
    /// From the last beam until the scan is delivered, s.
    pub lateness: f64,
    /// What the driver writes where nothing came back, and where something is too near.
    pub no_echo: f32,
    pub too_near: f32,
    pub upside_down: bool,
    /// Whether the last beam of the array is taken first.
    pub backwards: bool,
    /// The sector from one angle anticlockwise to another, and what a filter writes there.
    pub masked: Option<([f64; 2], f32)>,
    /// Parts of the robot that it sees: their centres in the robot's frame, and their radii.
    pub posts: Vec<(Point, f64)>,
    /// Above the floor.
    pub height: f64,
    /// For a sensor that sends clouds, the elevations of its lowest and its highest ring, and their number.
    pub rings: Option<([f64; 2], usize)>,
}

const IDEAL: LaserModel = LaserModel {
    mount: Pose::new(0.0, 0.0, 0.0),
    beams: 360,
    field_of_view: TAU,
    min_range: 0.05,
    range: 12.0,
    noise: 0.01,
    dropout: 0.0,
    rate: 10.0,
    phase: 0.0,
    sweep: 0.0,
    lateness: 0.0,
    no_echo: f32::INFINITY,
    too_near: f32::NEG_INFINITY,
    upside_down: false,
    backwards: false,
    masked: None,
    posts: Vec::new(),
    height: 0.0,
    rings: None,
};

/// The sensors that a course may name, with the habits of their usual ROS 2 drivers.
pub(super) static NAMED: LazyLock<[(&str, LaserModel); 11]> = LazyLock::new(|| {
    let flawed = |no_echo: f32| LaserModel { no_echo, too_near: no_echo, dropout: 0.02, lateness: 0.02, ..IDEAL };
    let spinning = |no_echo, rate: f64| LaserModel { rate, sweep: 0.99 / rate, min_range: 0.12, ..flawed(no_echo) };
    let camera = |no_echo| LaserModel {
        field_of_view: 1.5,
        beams: 240,
        min_range: 0.25,
        range: 5.0,
        noise: 0.02,
        rate: 15.0,
        lateness: 0.08,
        ..flawed(no_echo)
    };
    let (nan, infinity) = (f32::NAN, f32::INFINITY);
    [
        ("ideal", IDEAL),
        ("rplidar", LaserModel { beams: 720, backwards: true, ..spinning(infinity, 10.0) }),
        ("ldlidar", LaserModel { beams: 450, noise: 0.02, backwards: true, ..spinning(nan, 10.0) }),
        ("ydlidar", LaserModel { beams: 500, range: 8.0, dropout: 0.05, ..spinning(0.0, 7.0) }),
        ("turtlebot3", LaserModel { range: 3.5, backwards: true, ..spinning(0.0, 5.0) }),
        (
            "sick",
            LaserModel { beams: 720, range: 25.0, masked: Some(([0.75 * PI, -0.75 * PI], 0.0)), ..spinning(0.0, 15.0) },
        ),
        ("hokuyo", LaserModel { beams: 1081, field_of_view: 1.5 * PI, sweep: 0.018, ..spinning(0.001, 40.0) }),
        ("depthimage_to_laserscan", camera(nan)),
        (
            "pointcloud_to_laserscan",
            LaserModel { field_of_view: TAU, beams: 720, masked: Some(([0.75, -0.75], infinity)), ..camera(infinity) },
        ),
        (
            "lidar_3d",
            LaserModel {
                beams: 450,
                min_range: 0.3,
                range: 30.0,
                height: 0.5,
                rings: Some(([-0.26, 0.26], 16)),
                ..flawed(nan)
            },
        ),
        ("depth_camera", LaserModel { beams: 120, height: 0.3, rings: Some(([-0.5, 0.5], 40)), ..camera(nan) }),
    ]
});

impl Default for LaserModel {
    fn default() -> Self {
        IDEAL
    }
}

impl LaserModel {
    /// The angle between two beams. On a full circle the last does not repeat the first.
    pub fn angle_increment(&self) -> f64 {
        (self.field_of_view / (self.beams - 1) as f64).min(TAU / self.beams as f64)
    }

    pub fn angle(&self, beam: usize) -> f64 {
        (-self.field_of_view / 2.0).max(-PI) + beam as f64 * self.angle_increment()
    }

    pub fn time_increment(&self) -> f64 {
        self.sweep / (self.beams - 1) as f64
    }
}
