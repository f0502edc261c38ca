//! What a course holds.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use crate::geometry::{Point, Pose};
use crate::params::Value;
use crate::tools::sim::base::Flaws;
use crate::tools::sim::dispatcher::Schedule;
use crate::tools::sim::map::{Grid, Pyramid};
use crate::tools::sim::odometry::OdometryFlaws;
use crate::tools::sim::scanner::LaserModel;
use crate::tools::sim::walker::Walker;
use crate::tools::sim::zones::Zones;
use crate::world::Costmap;

/// A world, a task in it, and what is wrong with the robot.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Course {
    /// The file's name without its ending.
    pub name: String,
    /// The path of the map's image.
    pub image: Option<PathBuf>,
    pub start: Pose,
    pub goal: Pose,
    pub base: Flaws,
    pub seed: u64,
    /// Parameters that the course sets, by name.
    pub params: BTreeMap<String, Value>,
    pub zones: Zones,
    /// Those that stand in for a parameter file where none is given.
    pub default_params: BTreeMap<String, Value>,
    pub(in crate::tools::sim) map: Arc<Grid>,
    /// The map's obstacles and its picture, where many courses have the same map.
    pub(in crate::tools::sim) shared: Option<(Pyramid, Arc<Costmap>)>,
    pub(in crate::tools::sim) plan: Option<Vec<Waypoint>>,
    /// Whether the plan is joined to the goal and resampled, or handed over as written.
    pub(in crate::tools::sim) resample: bool,
    pub(in crate::tools::sim) timeout: Option<f64>,
    /// Whether arrival takes the controller's word and a base at rest, as well as the tolerances.
    pub(in crate::tools::sim) must_stop: bool,
    pub(in crate::tools::sim) walkers: Vec<Walker>,
    pub(in crate::tools::sim) odometry: OdometryFlaws,
    pub(in crate::tools::sim) lasers: Vec<LaserModel>,
    /// The share of control cycles that start late, and by how long, s.
    pub(in crate::tools::sim) late_cycles: [f64; 2],
    pub(in crate::tools::sim) schedule: Schedule,
}

/// A point of a course's `plan`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::tools::sim) struct Waypoint {
    pub position: Point,
    pub yaw: Option<f64>,
}

impl From<Point> for Waypoint {
    fn from(position: Point) -> Self {
        Self { position, yaw: None }
    }
}

impl Course {
    /// The most simulated seconds of a run.
    pub const LONGEST_RUN: f64 = 36_000.0;

    /// The parameters that the course sets, with or without a parameter file beside it.
    pub fn params_beside(&self, has_files: bool) -> BTreeMap<String, Value> {
        self.default_params.clone().into_iter().filter(|_| !has_files).chain(self.params.clone()).collect()
    }

    pub fn has_laser(&self) -> bool {
        !self.lasers.is_empty()
    }

    /// Whether it has lasers, late cycles or odometry that errs.
    #[cfg(feature = "ros")]
    pub fn has_flawed_senses(&self) -> bool {
        self.has_laser() || self.late_cycles[0] > 0.0 || self.odometry != OdometryFlaws::default()
    }

    /// Tells the controller of no walker, so that it has only the costmap or the scans to find them in.
    pub fn untrack_walkers(&mut self) {
        self.walkers.iter_mut().for_each(|walker| (walker.tracked, walker.in_costmap) = (false, true));
    }

    /// The known part of the true map, to be drawn. It may be larger than a controller would take. The trips of a site
    /// all give the same one.
    pub fn picture_map(&self) -> Arc<Costmap> {
        self.shared.as_ref().map(|(_, picture)| picture.clone()).unwrap_or_else(|| {
            let Grid { origin, resolution, width, height, cells } = self.map.known_part();
            Arc::new(Costmap { origin, resolution, width, height, cells })
        })
    }

    /// Brings the timeout forward to `time`, unless the course has an earlier one.
    pub fn end_by(&mut self, time: f64) {
        self.timeout = Some(self.timeout.map_or(time, |own| own.min(time)));
    }

    pub fn shares_map_with(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.map, &other.map)
    }

    /// Works out now what each run would make of the map, for this course and all its clones.
    pub fn share_map(&mut self) {
        self.shared = Some((self.obstacles(), self.picture_map()));
    }

    pub(in crate::tools::sim) fn obstacles(&self) -> Pyramid {
        self.shared.as_ref().map_or_else(|| Pyramid::new(&self.map, false), |(obstacles, _)| obstacles.clone())
    }

    /// The map as a global planner has it, with the keep-out zones.
    pub(in crate::tools::sim) fn barred_map(&self) -> Arc<Grid> {
        let mut map = self.map.clone();
        self.zones.keepout.iter().for_each(|keepout| keepout.apply(Arc::make_mut(&mut map)));
        map
    }
}
