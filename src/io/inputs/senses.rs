//! Hands scans, clouds and costmaps to perception, each placed by TF, and keeps what comes of them.

use std::borrow::Cow;
use std::sync::Arc;

use super::locate::{Locator, or_else};
use super::msg::{OccupancyGrid, planar};
use super::sensors::Sensors;
use super::snapshot::Framed;
use super::{Time, Wait};
use crate::error::InputError;
use crate::geometry::{Point, Pose, Shape};
use crate::params::Params;
use crate::perception::{Tracker, Window, doubt_beyond, overlay, without_moving};
use crate::world::{Costmap, Obstacle, Sight};

/// With no scan, the window is drawn anew when the robot has moved this far, m, or after this long, s.
const REDRAW: (f64, f64) = (0.1, 0.5);
/// The tracker turns to the costmaps when there has been no scan for this long, s.
const NO_SCANS: f64 = 0.5;
/// Two places in the robot's frame, m. If its sensors do not sweep both, the costmap must have others to drive by.
const AHEAD: [[f64; 2]; 2] = [[10.0, 2.0], [10.0, -2.0]];

/// The grid that scans and a map come to, with when and where it was made.
#[derive(Debug)]
struct Drawn {
    grid: Arc<Costmap>,
    time: Time,
    place: Point,
}

#[derive(Debug)]
pub(super) struct Senses {
    pub sensors: Sensors,
    window: Window,
    body: Shape,
    map: Option<Framed<Costmap>>,
    drawn: Option<Drawn>,
    /// How long ago a beam reached each cell, while there are sensors that tell.
    ages: Option<Arc<Costmap>>,
    /// Whether a sensor has swept each of [`AHEAD`].
    looks_ahead: [bool; 2],
    /// None under `track_obstacles: false`.
    tracker: Option<Tracker>,
    /// The frame of the tracks, and where the odometry's frame last was in it.
    tracked_in: Option<(Arc<str>, Pose)>,
    /// When the last costmap that the tracker took was measured.
    tracked_costmap: Option<Time>,
}

impl Senses {
    pub fn new(params: &Params) -> Self {
        Self {
            sensors: Sensors::default(),
            window: Window::new(params.costmap.width, params.costmap.height, params.costmap.resolution),
            body: params.robot.shape(),
            map: None,
            drawn: None,
            ages: None,
            looks_ahead: [false; 2],
            tracker: params.people.track_obstacles.then(Tracker::default),
            tracked_in: None,
            tracked_costmap: None,
        }
    }

    /// Takes new parameters. What has been sensed is kept unless `forget` is set, as it must be for a new window.
    pub fn renew(&mut self, params: &Params, forget: bool) {
        let old = std::mem::replace(self, Self::new(params));
        self.map = old.map;
        if !forget {
            (self.window, self.sensors) = (old.window, old.sensors);
            self.sensors.set_params(&params.inputs);
            if self.tracker.is_some() && old.tracker.is_some() {
                (self.tracker, self.tracked_in, self.tracked_costmap) =
                    (old.tracker, old.tracked_in, old.tracked_costmap);
            }
        }
    }

    pub fn take_map(&mut self, map: OccupancyGrid) -> Result<(), InputError> {
        let frame = or_else(map.header.frame(), "map").into();
        (self.map, self.drawn) = (Some(Framed { frame, value: map.into_map()?.into() }), None);
        Ok(())
    }

    /// The grid in `frame` round the robot, with every scan so far in it.
    pub fn draw(&mut self, locator: &Locator, frame: &Arc<str>, robot: &Pose, now: Time) -> Result<Arc<Costmap>, Wait> {
        if let Some(drawn) = &self.drawn
            && !self.sensors.has_scans()
            && (robot.position() - drawn.place).norm() < REDRAW.0
            && now.since(drawn.time) < REDRAW.1
        {
            return Ok(drawn.grid.clone());
        }
        self.drawn = None;
        self.follow_localiser(locator, frame, now);
        self.window.follow(robot, &self.body);
        while let Some((sensor, scan)) = self.sensors.place_next(locator, frame, now, &self.body)? {
            match &mut self.tracker {
                Some(tracker) => {
                    tracker.take_scan(&scan);
                    self.window.draw(sensor, &scan, tracker.owners(), |track| tracker.moves(track));
                }
                None => self.window.draw(sensor, &scan, &[], |_| false),
            }
        }
        let (mut grid, reach) = (self.window.grid(), self.sensors.longest_sight());
        if let Some(map) = &self.map {
            overlay(&mut grid, &map.value, &planar(&locator.locate(frame, &map.frame, now, now)?.transform));
        } else if let Some((eye, range)) = reach {
            doubt_beyond(&mut grid, eye, range);
        }
        self.ages = reach.map(|_| self.window.coverage.grid.clone().into());
        Ok(self.drawn.insert(Drawn { grid: grid.into(), time: now, place: robot.position() }).grid.clone())
    }

    /// Tracks beside a published `costmap`, which was `measured` then: by scans if there are any, or else by it. The scans
    /// also tell what has been seen, which a costmap does not.
    pub fn watch(&mut self, locator: &Locator, costmap: &Framed<Costmap>, robot: &Pose, measured: Time, now: Time) {
        self.drawn = None;
        self.follow_localiser(locator, &costmap.frame, now);
        let has_scans = self.sensors.has_scans();
        if has_scans {
            self.window.follow(robot, &self.body);
        }
        while self.sensors.has_scans() {
            if let Some(tracker) = &mut self.tracker
                && let Ok(Some((sensor, scan))) = self.sensors.place_next(locator, &costmap.frame, now, &self.body)
            {
                tracker.take_scan(&scan);
                self.window.look(sensor, &scan);
                for (looks, place) in self.looks_ahead.iter_mut().zip(AHEAD) {
                    *looks = *looks || scan.sweeps(robot.frame().to_world(place.into()));
                }
            } else {
                self.sensors.drop_next();
            }
        }
        if self.looks_ahead != [true; 2] || !self.sensors.is_any_fresh(now, NO_SCANS) {
            self.ages = None;
        } else if has_scans {
            self.ages = Some(self.window.coverage.grid.clone().into());
        }
        if let Some(tracker) = &mut self.tracker
            && self.tracked_costmap.replace(measured) != Some(measured)
            && !self.sensors.is_any_fresh(now, NO_SCANS)
            && let Ok(robot) = locator.locate(&costmap.frame, locator.base(), measured, now)
        {
            tracker.take_costmap(&costmap.value, measured.seconds(), planar(&robot.transform));
        }
    }

    /// The `published` obstacles with the tracked ones, and `grid`, which is of `time`, without those that move.
    pub fn separate(
        &self,
        grid: Arc<Costmap>,
        time: Time,
        published: Arc<[Obstacle]>,
        now: Time,
    ) -> (Arc<Costmap>, Arc<[Obstacle]>) {
        let Some(tracker) = &self.tracker else { return (grid, published) };
        let all = tracker.obstacles(&published, now.seconds());
        // The window has left out the tracks' own hits already.
        let drawn_in = if self.drawn.is_some() { &published[..] } else { &all };
        let grid = match without_moving(&grid, time.seconds(), drawn_in, |point| tracker.was_occupied(point)) {
            Cow::Borrowed(_) => grid,
            Cow::Owned(erased) => erased.into(),
        };
        (grid, if all[..] == published[..] { published } else { all.into() })
    }

    pub fn sight(&self, now: Time) -> Sight {
        let newcomers = self.tracker.as_ref().map_or_else(Vec::new, |tracker| tracker.newcomers(now.seconds()));
        Sight { ages: self.ages.clone(), newcomers, fades: false }
    }

    /// Keeps the tracks where they are in the odometry's frame, which does not jump. A costmap's cells stay behind when
    /// the localiser jumps, so tracks from costmaps do too.
    fn follow_localiser(&mut self, locator: &Locator, frame: &Arc<str>, now: Time) {
        let Some(tracker) = &mut self.tracker else { return };
        let origin = locator.odometry_origin(frame, now).unwrap_or_default();
        match self.tracked_in.replace((frame.clone(), origin)) {
            Some((last_frame, _)) if last_frame != *frame => *tracker = Tracker::default(),
            Some((_, last)) if last != origin && self.sensors.is_any_fresh(now, NO_SCANS) => {
                tracker.shift(&origin.compose(&last.inverse()));
            }
            _ => {}
        }
    }
}
