//! `nav_msgs`, `map_msgs`, `nav2_msgs`, `rosgraph_msgs` and `sensor_msgs`.

use serde::{Deserialize, Serialize};

use super::cdr::{cells, ros_types};
use super::{Header, Pose, PoseStamped, Twist};
use crate::error::{InputError, require};
use crate::io::inputs::Time;
use crate::route::Plan;
use crate::world::Costmap;

ros_types! {
    #[cfg(any(feature = "tools", test))]
    Clock = "rosgraph_msgs/msg/Clock",
    Odometry = "nav_msgs/msg/Odometry",
    Path = "nav_msgs/msg/Path",
    OccupancyGrid = "nav_msgs/msg/OccupancyGrid",
    OccupancyGridUpdate = "map_msgs/msg/OccupancyGridUpdate",
    LaserScan = "sensor_msgs/msg/LaserScan",
    SpeedLimit = "nav2_msgs/msg/SpeedLimit",
}

/// Every message with a header also decodes as this, which gives its stamp.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg(any(feature = "tools", test))]
pub(crate) struct Clock {
    pub clock: Time,
}

type Covariance = [[f64; 6]; 6];

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Odometry {
    pub header: Header,
    pub child_frame_id: String,
    pub pose: Pose,
    pub pose_covariance: Covariance,
    pub twist: Twist,
    pub twist_covariance: Covariance,
}

impl Odometry {
    pub fn new(
        stamp: Time,
        frame: &str,
        child: &str,
        pose: crate::geometry::Pose,
        twist: crate::geometry::Twist,
    ) -> Self {
        let (header, child_frame_id) = (Header::new(stamp, frame), child.into());
        Self { header, child_frame_id, pose: pose.into(), twist: twist.into(), ..Self::default() }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Path {
    pub header: Header,
    pub poses: Vec<PoseStamped>,
}

impl Path {
    pub fn new(stamp: Time, frame: &str, poses: &[crate::geometry::Pose]) -> Self {
        let header = Header::new(stamp, frame);
        let poses = poses.iter().map(|&pose| PoseStamped { header: header.clone(), pose: pose.into() }).collect();
        Self { header, poses }
    }

    /// The path's own frame, or else the first that a pose names. Empty if there is none.
    pub fn frame(&self) -> &str {
        let headers = std::iter::once(&self.header).chain(self.poses.iter().map(|pose| &pose.header));
        headers.map(Header::frame).find(|frame| !frame.is_empty()).unwrap_or_default()
    }

    /// Whether the controller would take the poses as via-points.
    pub fn check_via_points(&self) -> Result<(), InputError> {
        let (count, most) = (self.poses.len(), crate::controller::Controller::MOST_VIA_POINTS);
        require(count <= most, || format!("there are {count}, over the limit of {most}"))?;
        self.poses.iter().try_for_each(|pose| pose.pose.check_finite())
    }

    /// Where the poses are, in a frame in which the path's frame is at `origin`.
    pub fn positions(&self, origin: &crate::geometry::Pose) -> Vec<[f64; 2]> {
        let frame = origin.frame();
        self.poses.iter().map(|pose| frame.to_world(pose.pose.planar().position()).into()).collect()
    }

    /// The path as a plan. A pose with no orientation faces the way that the path comes to it.
    pub fn plan(&self) -> Result<Plan, InputError> {
        let mut poses: Vec<crate::geometry::Pose> = Vec::with_capacity(self.poses.len());
        for PoseStamped { pose, .. } in &self.poses {
            pose.check_finite()?;
            let mut planar = pose.planar();
            if let Some(last) = poses.last().filter(|_| !pose.has_orientation()) {
                let step = planar.position() - last.position();
                planar.yaw = if step.norm() > 1e-9 { step.y.atan2(step.x) } else { last.yaw };
            }
            poses.push(planar);
        }
        Plan::new(&poses)
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct OccupancyGrid {
    pub header: Header,
    pub map_load_time: Time,
    pub resolution: f32,
    pub width: u32,
    pub height: u32,
    pub origin: Pose,
    #[serde(with = "cells")]
    pub data: Vec<i8>,
}

impl OccupancyGrid {
    pub fn new(stamp: Time, frame: &str, costmap: Costmap) -> Self {
        Self {
            header: Header::new(stamp, frame),
            map_load_time: Time::ZERO,
            resolution: costmap.resolution as f32,
            width: costmap.width as u32,
            height: costmap.height as u32,
            origin: costmap.origin.into(),
            data: costmap.cells,
        }
    }

    /// The grid as a costmap. An origin with no orientation is upright, and a value above 100 is an obstacle.
    pub fn into_costmap(self) -> Result<Costmap, InputError> {
        let (width, height) = (self.width as usize, self.height as usize);
        let (origin, resolution, cells) = self.into_parts()?;
        Costmap::new(origin, resolution, width, height, cells)
    }

    /// The same for a static map. Only the part round the robot is ever read, so it may be as large as a message.
    pub fn into_map(self) -> Result<Costmap, InputError> {
        let (width, height) = (self.width as usize, self.height as usize);
        let (origin, resolution, cells) = self.into_parts()?;
        require(!cells.is_empty() && width.checked_mul(height) == Some(cells.len()), || {
            format!("a {width} x {height} grid has {} cells of data", cells.len())
        })?;
        Ok(Costmap { width, height, cells, ..Costmap::new(origin, resolution, 1, 1, vec![0])? })
    }

    fn into_parts(mut self) -> Result<(crate::geometry::Pose, f64, Vec<i8>), InputError> {
        self.origin.check_finite()?;
        let [x, y, z, w] = self.origin.orientation;
        require(!self.origin.has_orientation() || x.hypot(y) <= 0.05 * z.hypot(w), || {
            "the grid's origin is tilted out of the plane".into()
        })?;
        cap_cells(&mut self.data);
        // The decimal that the publisher meant: 0.05, and not the 0.0500000007 that its f32 holds.
        let resolution = self.resolution.to_string().parse().unwrap_or(f64::NAN);
        Ok((self.origin.planar(), resolution, self.data))
    }
}

fn cap_cells(cells: &mut [i8]) {
    cells.iter_mut().for_each(|cell| *cell = Costmap::LETHAL.min(*cell));
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct OccupancyGridUpdate {
    pub header: Header,
    pub x: i32,
    pub y: i32,
    pub width: u32,
    pub height: u32,
    #[serde(with = "cells")]
    pub data: Vec<i8>,
}

impl OccupancyGridUpdate {
    /// Overwrites its part of `costmap`, or nothing.
    pub fn apply(mut self, costmap: &mut Costmap) -> Result<(), InputError> {
        let Self { x, y, width, height, .. } = self;
        require(x >= 0 && y >= 0, || format!("an update at ({x}, {y}) lies outside the grid"))?;
        cap_cells(&mut self.data);
        costmap.update(x as usize, y as usize, width as usize, height as usize, &self.data)
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct LaserScan {
    pub header: Header,
    pub angle_min: f32,
    pub angle_max: f32,
    pub angle_increment: f32,
    pub time_increment: f32,
    pub scan_time: f32,
    pub range_min: f32,
    pub range_max: f32,
    pub ranges: Vec<f32>,
    pub intensities: Vec<f32>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct SpeedLimit {
    pub header: Header,
    pub percentage: bool,
    pub speed_limit: f64,
}

impl SpeedLimit {
    pub fn limit(&self) -> Result<crate::robot::SpeedLimit, InputError> {
        let value = self.speed_limit;
        require(value >= 0.0 && value.is_finite(), || format!("the speed limit is {value}"))?;
        Ok(match self.percentage {
            _ if value == 0.0 => crate::robot::SpeedLimit::None,
            true => crate::robot::SpeedLimit::Percent(value),
            false => crate::robot::SpeedLimit::Absolute(value),
        })
    }
}
