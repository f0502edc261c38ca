//! Keep-out zones and speed zones, from the masks of Nav2's costmap filters.

use std::path::PathBuf;
use std::sync::Arc;

use super::contact::Outline;
use super::map::{FREE, Grid, Pyramid, UNKNOWN};
use crate::geometry::{Point, Pose};
use crate::io::inputs::{Message, Time, msg};
use crate::params::Params;

/// A site's zones. The masks lie in the map's frame, and need not have its size or its resolution.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Zones {
    pub(super) keepout: Option<Keepout>,
    pub(super) speed: Option<SpeedMask>,
    /// The masks' files and their images.
    pub files: Vec<PathBuf>,
}

/// Its occupied cells are obstacles to the plan and in the costmap, but nothing that can be touched or scanned.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Keepout(Pyramid);

impl Keepout {
    pub fn new(mask: Grid) -> Self {
        Self(Pyramid::new(&Arc::new(mask), false))
    }

    pub fn mask(&self) -> &Arc<Grid> {
        self.0.grid()
    }

    /// Raises each cell of `grid` to the mask's value at its centre, as `KeepoutFilter` does.
    ///
    /// Unlike that, a free cell of the mask leaves an unknown one unknown, or trips would lead out of the building.
    pub fn apply(&self, grid: &mut Grid) {
        let (mask, frame) = (self.mask(), self.mask().origin.frame());
        let own = grid.origin.frame();
        for index in 0..grid.cells.len() {
            let at = mask.index_at(frame.to_local(own.to_world(grid.centre(index))));
            if let Some(value) = at.map(|at| mask.cells[at]).filter(|&value| value > FREE) {
                grid.cells[index] = value.max(grid.cells[index]);
            }
        }
    }

    /// Whether `footprint` at `pose` reaches into a zone.
    pub fn holds(&self, footprint: &Outline, pose: Pose) -> bool {
        let (robot, mask) = (pose.frame(), self.mask().origin.frame());
        self.0.distance(&footprint.moved(|point| mask.to_local(robot.to_world(point))), f64::EPSILON) <= 0.0
    }
}

/// What Nav2's `costmap_filter_info_server` says of a speed mask: a cell's limit is `base + multiplier × value`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct SpeedScale {
    pub(super) is_percent: bool,
    pub(super) base: f64,
    pub(super) multiplier: f64,
}

impl Default for SpeedScale {
    /// That of nav2_bringup: the darker, the slower.
    fn default() -> Self {
        Self { is_percent: true, base: 100.0, multiplier: -1.0 }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct SpeedMask {
    pub mask: Arc<Grid>,
    pub scale: SpeedScale,
}

impl SpeedMask {
    /// The limit for a cell's value, in the scale's unit. As in Nav2, 0 is no limit, and so is one out of range.
    pub fn limit_of(&self, value: i8) -> f64 {
        let limit = self.scale.base + self.scale.multiplier * f64::from(value);
        if value <= FREE || limit < 0.0 || (self.scale.is_percent && limit > 100.0) { 0.0 } else { limit }
    }

    /// The limit at a point of the world. The mask says nothing beyond its edge and in its unknown cells.
    pub fn limit_at(&self, point: Point) -> Option<f64> {
        let value = self.mask.cells[self.mask.index_at(self.mask.origin.frame().to_local(point))?];
        (value != UNKNOWN).then(|| self.limit_of(value))
    }

    /// The limit at a point in m/s, for a robot whose top speed is `top`, if there is one.
    pub fn speed_at(&self, point: Point, top: f64) -> Option<f64> {
        let limit = self.limit_at(point).filter(|&limit| limit > 0.0)?;
        Some(if self.scale.is_percent { top * limit / 100.0 } else { limit })
    }
}

/// The speed that a limit in percent is a share of.
pub(super) fn top_speed(params: &Params) -> f64 {
    params.robot.max_vel_x.max(params.robot.max_vel_x_backwards).max(params.robot.max_vel_y)
}

/// Nav2's `SpeedFilter`: at each update of the costmap it looks under the robot's origin, and publishes any change.
#[derive(Clone, Debug)]
pub(super) struct SpeedFilter {
    mask: SpeedMask,
    period: f64,
    due: f64,
    limit: f64,
}

impl SpeedFilter {
    pub fn new(mask: &SpeedMask, params: &Params) -> Self {
        Self { mask: mask.clone(), period: params.costmap.update_frequency.recip(), due: 0.0, limit: 0.0 }
    }

    pub fn message(&mut self, now: Time, pose: Pose) -> Option<Message> {
        if now.seconds() + super::base::INSTANT < self.due {
            return None;
        }
        self.due += self.period;
        self.limit = self.mask.limit_at(pose.position()).filter(|&limit| limit != self.limit)?;
        let (header, percentage) = (msg::Header::new(now, ""), self.mask.scale.is_percent);
        Some(Message::SpeedLimit(msg::SpeedLimit { header, percentage, speed_limit: self.limit }))
    }
}
