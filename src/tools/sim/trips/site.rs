//! Choosing trips and planning them.
//!
//! The trips follow from the seed, the map, the keep-out zones and the robot's outline, and from no setting of its
//! driving. So runs with different settings can be compared trip by trip. Asking for more trips keeps the first ones.

use std::f64::consts::{PI, TAU};

use fastrand::Rng;
use rayon::prelude::*;

use super::stations::{Station, Stations};
use crate::error::{InputError, require};
use crate::geometry::{Point, Pose};
use crate::params::Params;
use crate::tools::sim::course::{Course, Waypoint};
use crate::tools::sim::search::{Room, Search};

/// A trip between free places is at least so many times as long as the robot's radius, if the site has such.
const LEAST_LENGTH: f64 = 10.0;
const DRAWS: usize = 30;
/// Searches run side by side as long as they take no more than so many cells together.
const CELLS_AT_ONCE: usize = 32_000_000;

pub(crate) struct Trip {
    pub course: Course,
    /// The stations that it leads from and to.
    pub stations: Option<[String; 2]>,
}

/// A map that is ready for trips.
pub(crate) struct Site {
    course: Course,
    search: Search,
    radius: f64,
    is_car: bool,
}

impl Site {
    /// All that `course` says holds for each trip, but for its start, its goal and its plan.
    pub fn new(mut course: Course, params: &Params) -> Result<Self, InputError> {
        course.share_map();
        let search = Search::new(&course.barred_map(), params, Room::for_trips(params, course.map.resolution))?;
        let (radius, is_car) = (params.robot.shape().outer_radius(), params.robot.min_turning_radius > 0.0);
        Ok(Self { course, search, radius, is_car })
    }

    /// Trips between places with room to turn, in the largest part of the map that the robot can drive through.
    pub fn between_places(&self, count: usize, seed: u64) -> Result<Vec<Trip>, InputError> {
        let places = self.search.places()?;
        let mut random = Rng::with_seed(seed);
        let ends = (0..count).map(|_| {
            let mut random = random.fork();
            let mut place = || Waypoint {
                yaw: Some(hundredths(TAU * random.f64() - PI)).filter(|_| !self.is_car),
                position: places.draw(&mut random),
            };
            let from = place();
            let length = |to: &Waypoint| (to.position - from.position).norm().min(LEAST_LENGTH * self.radius);
            // Of those that are far enough, the first.
            let to = (0..DRAWS).map(|_| place()).reduce(|best, to| if length(&to) > length(&best) { to } else { best });
            ([from, to.unwrap_or(from)], None)
        });
        self.plan(ends.collect())
    }

    /// Trips between `stations`, no pair of which is driven again before all have been. Those that the robot cannot
    /// use are left out, and `skip` is told why.
    pub fn between_stations(
        &mut self,
        stations: &Stations,
        (count, seed): (usize, u64),
        skip: &dyn Fn(String),
    ) -> Result<Vec<Trip>, InputError> {
        let skip = |station: &Station, cause: &str| skip(stations.skipped(&station.name, cause));
        let mut usable = Vec::new();
        for station in &stations.list {
            match self.search.admit(station.place.position, station.place.yaw) {
                Ok(()) => usable.push(station),
                Err(cause) => skip(station, &cause),
            }
        }
        let positions: Vec<_> = usable.iter().map(|station| station.place.position).collect();
        let mut is_joined = self.search.largest_group(&positions).into_iter();
        usable.retain(|station| {
            let is_joined = is_joined.next() == Some(true);
            if !is_joined {
                skip(station, &format!("the map has no way {:.2} m wide to the others", self.search.width_needed()));
            }
            is_joined
        });
        let pairs = usable.iter().flat_map(|from| usable.iter().map(move |to| [*from, *to]));
        let mut pairs: Vec<_> = pairs.filter(|[from, to]| from.place != to.place).collect();
        require(!pairs.is_empty(), || {
            format!("{}: trips need two stations at different places that the robot can use", stations.path.display())
        })?;
        Rng::with_seed(seed).shuffle(&mut pairs);
        let ends = |pair: &[&Station; 2]| (pair.map(|it| it.place), Some(pair.map(|it| it.name.clone())));
        self.plan(pairs.iter().cycle().take(count).map(ends).collect())
    }

    fn plan(&self, ends: Vec<([Waypoint; 2], Option<[String; 2]>)>) -> Result<Vec<Trip>, InputError> {
        let share = ends.len().div_ceil((CELLS_AT_ONCE / self.search.cells().max(1)).max(1));
        let trip = |(index, (ends, stations))| Ok(Trip { course: self.course(index, ends)?, stations });
        ends.into_par_iter().enumerate().with_min_len(share).map(trip).collect()
    }

    /// An end with no heading takes the plan's.
    fn course(&self, index: usize, [from, to]: [Waypoint; 2]) -> Result<Course, InputError> {
        let way = self.search.way(from.position, to.position)?;
        // Over the robot's length, since the last cell or two may lead anywhere.
        let span = ((2.0 * self.radius / self.course.map.resolution) as usize).clamp(1, way.len() - 1);
        let heading = |along: Point| hundredths(along.y.atan2(along.x));
        let last = way.len() - 1;
        Ok(Course {
            name: format!("{}_{:03}", self.course.name, index + 1),
            start: Pose::at(from.position, from.yaw.unwrap_or(heading(way[span] - way[0]))),
            goal: Pose::at(to.position, to.yaw.unwrap_or(heading(way[last] - way[last - span]))),
            seed: self.course.seed + index as u64,
            plan: Some(way.into_iter().map(Waypoint::from).collect()),
            resample: true,
            must_stop: true,
            ..self.course.clone()
        })
    }
}

fn hundredths(value: f64) -> f64 {
    (100.0 * value).round() / 100.0
}
