//! The grid of static obstacles: a costmap as it is published, or one made from scans and a map.

use std::collections::VecDeque;
use std::sync::Arc;

use super::locate::{Locator, or_else};
use super::msg::{LaserScan, OccupancyGrid, OccupancyGridUpdate, planar};
use super::scan::{self, Window};
use super::snapshot::Framed;
use super::{Time, Wait};
use crate::error::{InputError, require};
use crate::geometry::{Point, Shape};
use crate::params::Params;
use crate::perception::overlay;
use crate::world::Costmap;

/// Scans wait for the next cycle, by when their TF has come. More than this many push out the oldest.
const MOST_WAITING: usize = 8;
/// With no scan, the window is drawn anew when the robot has moved this far, m, or after this long, s.
const REDRAW: (f64, f64) = (0.1, 0.5);

impl Framed<Costmap> {
    pub(super) fn from_grid(grid: OccupancyGrid, usual_frame: &str) -> Result<Self, InputError> {
        let frame = or_else(grid.header.frame(), usual_frame).into();
        Ok(Self { frame, value: Arc::new(grid.into_costmap()?) })
    }

    pub(super) fn update(&mut self, update: OccupancyGridUpdate) -> Result<(), InputError> {
        let frame = or_else(update.header.frame(), &self.frame);
        require(frame == &*self.frame, || format!("it is in the frame '{frame}', and the grid in '{}'", self.frame))?;
        update.apply(Arc::make_mut(&mut self.value))
    }
}

/// Makes the grid where no costmap is published.
#[derive(Debug)]
pub(super) struct GridMaker {
    window: Window,
    body: Shape,
    min_range: f64,
    waiting: VecDeque<(Time, LaserScan)>,
    /// From where, and how far, the last scan saw.
    sight: Option<(Point, f64)>,
    map: Option<Framed<Costmap>>,
    /// The grid, with when and where it was made.
    made: Option<(Framed<Costmap>, Time, Point)>,
}

impl GridMaker {
    pub fn new(params: &Params) -> Self {
        Self {
            window: Window::new(params.costmap.width, params.costmap.height, params.costmap.resolution),
            body: params.robot.shape(),
            min_range: params.inputs.obstacle_min_range,
            waiting: VecDeque::new(),
            sight: None,
            map: None,
            made: None,
        }
    }

    /// Takes new parameters. What the scans have shown is kept unless `forget` is set, as it must be for a new window.
    pub fn renew(&mut self, params: &Params, forget: bool) {
        let old = std::mem::replace(self, Self::new(params));
        self.map = old.map;
        if !forget {
            (self.window, self.waiting, self.sight) = (old.window, old.waiting, old.sight);
        }
    }

    pub fn take_scan(&mut self, time: Time, scan: LaserScan) -> Result<(), InputError> {
        scan::check(&scan)?;
        if self.waiting.len() == MOST_WAITING {
            self.waiting.pop_front();
        }
        self.waiting.push_back((time, scan));
        Ok(())
    }

    pub fn take_map(&mut self, map: OccupancyGrid) -> Result<(), InputError> {
        (self.map, self.made) = (Some(Framed::from_grid(map, "map")?), None);
        Ok(())
    }

    /// The grid round the robot, with every scan so far in it.
    pub fn grid(&mut self, locator: &Locator, now: Time) -> Result<Framed<Costmap>, Wait> {
        let (frame, base) = (locator.global_frame.as_str(), locator.base());
        let locate = |source, time| locator.locate(frame, source, time, now).map(|found| found.transform);
        let robot = planar(&locate(base, now)?).position();
        if let Some((grid, time, place)) = &self.made
            && self.waiting.is_empty()
            && (robot - place).norm() < REDRAW.0
            && now.since(*time) < REDRAW.1
        {
            return Ok(grid.clone());
        }
        self.window.centre_on(robot);
        // A scan that cannot be placed stays, and keeps the robot waiting, until TF comes or newer scans push it out.
        for (time, scan) in &self.waiting {
            let sensor = locate(or_else(scan.header.frame(), base), *time)?;
            self.sight = Some((sensor.translation.vector.xy(), scan.range_max.into()));
            self.window.draw(scan, &sensor, &planar(&locate(base, *time)?), &self.body, self.min_range);
        }
        let mut grid = self.window.grid().clone();
        if let Some(map) = &self.map {
            overlay(&mut grid, &map.value, &planar(&locate(&map.frame, now)?));
        } else if let Some((eye, range)) = self.sight {
            scan::doubt_beyond(&mut grid, eye, range);
        }
        self.waiting.clear();
        let grid = Framed { frame: frame.into(), value: Arc::new(grid) };
        self.made = Some((grid.clone(), now, robot));
        Ok(grid)
    }
}
