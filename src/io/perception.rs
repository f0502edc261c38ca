//! Perception for a program that has scans or clouds, and no costmap.

use std::sync::Arc;

use nalgebra::{Isometry3, UnitQuaternion, Vector3};

use crate::controller::Controller;
use crate::error::{InputError, in_range, require};
use crate::geometry::{Pose, Shape};
use crate::params::Params;
use crate::perception::{Beams, Mount, Scan, Sensor, Tracker, Window};
use crate::world::Sight;

/// Turns scans and clouds into the grid and the moving obstacles that a [`Controller`] drives by.
///
/// It reads them as the node does, by the same parameters. Poses are in a frame that does not jump, such as the
/// odometry's. `examples/sensors.rs` drives a robot with it.
///
/// ```
/// use tautline::{Controller, Params, Perception, Pose};
///
/// let params = Params::default();
/// let (mut perception, mut controller) = (Perception::new(&params), Controller::new(&params));
/// let camera = perception.add_sensor([0.1, 0.0, 0.4], [0.0; 3])?;
/// perception.take_cloud(camera, 0.0, Pose::default(), &[[1.0, 0.0, -0.1]])?;
/// perception.show(&mut controller, 0.05)?;
/// assert!(perception.show(&mut controller, 2.0).is_err(), "the cloud is stale");
/// # Ok::<(), tautline::InputError>(())
/// ```
#[derive(Debug)]
pub struct Perception {
    params: Params,
    body: Shape,
    sensors: Vec<Mounted>,
    window: Window,
    tracker: Tracker,
}

#[derive(Debug)]
struct Mounted {
    sensor: Sensor,
    on_robot: Isometry3<f64>,
    /// When it last measured.
    time: Option<f64>,
}

/// One sweep of a laser, with the fields of ROS's `LaserScan`.
#[derive(Clone, Copy, Debug)]
pub struct LaserScan<'a> {
    /// The angle of the first beam, rad.
    pub angle_min: f64,
    /// From each beam to the next, rad.
    pub angle_increment: f64,
    /// The least range that it measures, m.
    pub range_min: f64,
    /// The greatest, m.
    pub range_max: f64,
    /// As the driver gives them, whatever stands for no echo.
    pub ranges: &'a [f32],
}

fn in_space(pose: &Pose) -> Isometry3<f64> {
    Isometry3::new(pose.position().push(0.0), Vector3::z() * pose.yaw)
}

impl Perception {
    /// With no sensor yet. `width`, `height` and `resolution` give the grid round the robot.
    pub fn new(params: &Params) -> Self {
        let window = Window::new(params.costmap.width, params.costmap.height, params.costmap.resolution);
        Self {
            params: params.clone(),
            body: params.robot.shape(),
            sensors: Vec::new(),
            window,
            tracker: Tracker::default(),
        }
    }

    /// Adds a sensor at `position` on the robot, measured from the floor, and gives its number.
    ///
    /// # Errors
    /// If a number is not finite.
    pub fn add_sensor(&mut self, position: [f64; 3], [roll, pitch, yaw]: [f64; 3]) -> Result<usize, InputError> {
        require(in_range(&position) && in_range(&[roll, pitch, yaw]), || "a sensor's mount is not finite".into())?;
        let on_robot = Isometry3::from_parts(position.into(), UnitQuaternion::from_euler_angles(roll, pitch, yaw));
        let number = self.sensors.len();
        self.sensors.push(Mounted { sensor: Sensor::new(number, self.params.inputs.clone()), on_robot, time: None });
        Ok(number)
    }

    /// Takes a scan whose middle was at `time`. The `robot` was at these poses at the sweep's start and at its end.
    ///
    /// # Errors
    /// If there is no such sensor, or a number makes no sense.
    pub fn take_scan(
        &mut self,
        sensor: usize,
        time: f64,
        robot: [Pose; 2],
        scan: &LaserScan,
    ) -> Result<(), InputError> {
        let LaserScan { angle_min: first, angle_increment: step, range_min: nearest, range_max: farthest, ranges } =
            *scan;
        let beams = Beams { first, step, nearest, farthest, ranges };
        beams.check()?;
        self.take(sensor, time, robot, |Mounted { sensor, on_robot, .. }, body| {
            let [start, end] = robot.map(|pose| in_space(&pose) * *on_robot);
            sensor.read_scan(time, &beams, &Mount { on_robot: *on_robot, start, end, late: None }, body)
        })
    }

    /// Takes the `points` that were measured at `time`, in the sensor's frame. NaN stands for no return.
    ///
    /// # Errors
    /// If there is no such sensor, or the time or the pose is not finite.
    pub fn take_cloud(&mut self, sensor: usize, time: f64, robot: Pose, points: &[[f32; 3]]) -> Result<(), InputError> {
        self.take(sensor, time, [robot; 2], |Mounted { sensor, on_robot, .. }, body| {
            sensor.read_cloud(time, &|take| take(points), (on_robot, on_robot.translation.vector), &robot, body)
        })
    }

    fn take(
        &mut self,
        sensor: usize,
        time: f64,
        robot: [Pose; 2],
        read: impl FnOnce(&mut Mounted, &Shape) -> Scan,
    ) -> Result<(), InputError> {
        let is_usable = time.is_finite() && robot.iter().all(|pose| in_range(&[pose.x, pose.y, pose.yaw]));
        require(is_usable, || "a measurement's time or pose is not finite".into())?;
        let mounted = self.sensors.get_mut(sensor).ok_or_else(|| InputError(format!("there is no sensor {sensor}")))?;
        let scan = Arc::new(read(mounted, &self.body));
        mounted.time = Some(time);
        if self.params.people.track_obstacles {
            self.tracker.take_scan(&scan);
        }
        self.window.follow(&robot[1], &self.body);
        self.window.draw(&mounted.sensor, &scan, self.tracker.owners(), |track| self.tracker.moves(track));
        for finding in mounted.sensor.findings() {
            log::warn!("sensor {sensor} {finding}");
        }
        Ok(())
    }

    /// Gives `controller` its costmap and its moving obstacles for the cycle at `time`, and tells it what is unseen.
    ///
    /// # Errors
    /// If there is no sensor, or one has been silent for `scan_timeout`. Then call [`Controller::brake`] in place of `step`.
    pub fn show(&self, controller: &mut Controller, time: f64) -> Result<(), InputError> {
        require(!self.sensors.is_empty(), || "there is no sensor".into())?;
        let timeout = self.params.inputs.scan_timeout;
        for (number, mounted) in self.sensors.iter().enumerate() {
            let age = time - mounted.time.ok_or_else(|| InputError(format!("waiting for sensor {number}")))?;
            require(timeout == 0.0 || age.abs() <= timeout, || {
                format!("sensor {number} is stale: {age:.1} s old, and scan_timeout is {timeout} s")
            })?;
        }
        controller.set_costmap(&self.window.grid());
        let ages = Some(self.window.coverage.grid.clone().into());
        controller.set_sight(Sight { ages, newcomers: self.tracker.newcomers(time), fades: false });
        controller.set_obstacles(&self.tracker.obstacles(&[], time))
    }
}
