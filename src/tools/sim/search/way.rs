//! The way between two points, and what the user is told where there is none.

use std::collections::HashSet;
use std::sync::Arc;

use super::flood::Flood;
use super::regions::{self, Places};
use super::tolls::{Room, Tolls};
use crate::error::InputError;
use crate::geometry::{Point, Pose};
use crate::params::Params;
use crate::tools::sim::contact::Outline;
use crate::tools::sim::map::{Grid, OCCUPIED, UNKNOWN};
use crate::tools::sim::scene::footprint;

const SMOOTHING_PASSES: usize = 12;

/// Why a course has no plan.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct NoPlan {
    pub cause: InputError,
    /// The nearest point that would do in place of a bad start or goal.
    pub offer: Option<Point>,
}

impl From<InputError> for NoPlan {
    fn from(cause: InputError) -> Self {
        Self { cause, offer: None }
    }
}

/// A map, rated once for one robot. It minds the robot's width, but not its length or turning radius.
///
/// What it takes and gives is in the world's frame.
pub(in crate::tools::sim) struct Search {
    tolls: Tolls,
    footprint: Outline,
    avoids_unknown: bool,
}

impl Search {
    pub fn new(map: &Arc<Grid>, params: &Params, room: Room) -> Result<Self, InputError> {
        let avoids_unknown = params.robot.unknown_is_obstacle;
        Ok(Self { tolls: Tolls::new(map, avoids_unknown, room)?, footprint: footprint(params), avoids_unknown })
    }

    /// The points of the one way that is wanted of this map. `progress` is told the share that has been searched.
    pub fn only_way(mut self, start: Pose, goal: Point, progress: &dyn Fn(f64)) -> Result<Vec<Point>, NoPlan> {
        let ends = [start.position(), goal].map(|end| self.local(end));
        ends.into_iter().for_each(|end| self.tolls.open_round(end));
        let mut flood = Flood::new(std::mem::take(&mut self.tolls.entries), self.tolls.window.columns.len());
        let first = self.end_cell(ends[0]).and_then(|cell| self.check_room(start).map(|()| cell));
        let first = first.map_err(|cause| self.refusal("start", &cause, ends[0], flood.marked(false)))?;
        let last = self.end_cell(ends[1]);
        let Some(cells) = flood.way(first, last.as_ref().ok().copied(), progress) else {
            let cause = last.err().unwrap_or_else(|| self.no_way());
            return Err(self.refusal("goal", &cause, ends[1], flood.marked(true)));
        };
        Ok(self.points(&cells, ends))
    }

    /// The points of a way between two of [`Self::places`], or two ends that were admitted and are in one group.
    pub fn way(&self, start: Point, goal: Point) -> Result<Vec<Point>, InputError> {
        let ends = [start, goal].map(|end| self.local(end));
        let [first, last] = ends.map(|end| self.end_cell(end).map_err(InputError));
        let mut flood = Flood::new(self.tolls.entries.clone(), self.tolls.window.columns.len());
        let cells = flood.way(first?, Some(last?), &|_| ()).ok_or_else(|| InputError(self.no_way()))?;
        Ok(self.points(&cells, ends))
    }

    /// Lets ways start and end at `position`, or says why the robot does not fit there. With no heading it needs
    /// room for any.
    pub fn admit(&mut self, position: Point, yaw: Option<f64>) -> Result<(), String> {
        let local = self.local(position);
        self.end_cell(local)?;
        match yaw {
            Some(yaw) => self.check_room(Pose::at(position, yaw))?,
            None if self.tolls.barred.distance(&Outline::new([local], self.tolls.room.roomy), 1.0) > 0.0 => {}
            None => return Err("it has no yaw, and the robot does not fit there at every heading".into()),
        }
        self.tolls.open_round(local);
        Ok(())
    }

    /// For each of the `ends` that were admitted, whether it is in the largest group that ways join.
    pub fn largest_group(&self, ends: &[Point]) -> Vec<bool> {
        let cells = || ends.iter().map(|&end| self.tolls.entry_at(self.local(end)));
        let counted: HashSet<_> = cells().flatten().collect();
        let is_in = regions::largest(&self.tolls, 1, |cell| counted.contains(&cell));
        cells().map(|cell| cell.is_some_and(|cell| is_in[cell])).collect()
    }

    pub fn places(&self) -> Result<Places<'_>, InputError> {
        Places::new(&self.tolls).ok_or_else(|| {
            InputError("it has no free place in which the robot can turn with room to spare; give --stations".into())
        })
    }

    /// How many cells a search takes.
    pub fn cells(&self) -> usize {
        self.tolls.entries.len()
    }

    pub fn width_needed(&self) -> f64 {
        2.0 * self.tolls.room.needed
    }

    fn local(&self, point: Point) -> Point {
        self.tolls.map().origin.frame().to_local(point)
    }

    fn end_cell(&self, end: Point) -> Result<usize, String> {
        let cell = self.tolls.map().index_at(end).ok_or("it lies outside the map")?;
        match (self.tolls.map().cells[cell], self.tolls.entry_at(end)) {
            (UNKNOWN, _) if self.avoids_unknown => {
                Err("it lies in an unknown cell; -p unknown_is_obstacle:=false allows that".into())
            }
            (OCCUPIED, _) | (_, None) => Err("it lies in an obstacle or a keep-out zone".into()),
            (_, Some(entry)) => Ok(entry),
        }
    }

    fn check_room(&self, pose: Pose) -> Result<(), String> {
        let unknown = if self.avoids_unknown { " or unknown" } else { "" };
        let body = self.footprint.moved(|point| self.local(pose.frame().to_world(point)));
        let fits = self.tolls.barred.distance(&body, 1.0) > 0.0;
        fits.then_some(()).ok_or_else(|| format!("the robot's footprint there overlaps an occupied{unknown} cell"))
    }

    fn no_way(&self) -> String {
        let hint = if self.avoids_unknown && self.tolls.map().cells.contains(&UNKNOWN) {
            "-p unknown_is_obstacle:=false lets it cross unknown cells"
        } else {
            "--blind drives without one"
        };
        format!("the map has no way {:.2} m wide to it; {hint}", self.width_needed())
    }

    /// The error for the `end` called `key`, with the map's extent and the nearest of the cells that would do.
    fn refusal(&self, key: &str, cause: &str, end: Point, cells: impl Iterator<Item = usize>) -> NoPlan {
        let map = self.tolls.map();
        let nearest = cells.map(|cell| self.tolls.centre(cell)).min_by_key(|it| (it - end).norm_squared().to_bits());
        let offer = nearest.map(|point| map.origin.frame().to_world(point));
        let which = if key == "goal" { "free point that the robot can reach" } else { "free point" };
        let advice = match offer.zip(nearest) {
            Some((offer, nearest)) => {
                format!("The nearest {which} is {:.2},{:.2}, {:.2} m away", offer.x, offer.y, (nearest - end).norm())
            }
            None => format!("It has no {which} with {:.2} m of room all round", self.tolls.room.roomy),
        };
        let [low, _, high, _] = map.known_extent().corners();
        let extent = format!("x from {:.2} to {:.2} and y from {:.2} to {:.2}", low.x, high.x, low.y, high.y);
        NoPlan { cause: InputError(format!("{key}: {cause}. The map covers {extent}. {advice}")), offer }
    }

    /// The way through `cells`, without the steps of the grid where that costs no clearance that is needed.
    fn points(&self, cells: &[usize], ends: [Point; 2]) -> Vec<Point> {
        let between = cells.get(1..cells.len() - 1).unwrap_or_default().iter().map(|&cell| self.tolls.centre(cell));
        let mut way: Vec<_> = [ends[0]].into_iter().chain(between).chain([ends[1]]).collect();
        let (map, inner) = (self.tolls.map(), 1..way.len() - 1);
        let enough = self.tolls.room.needed + map.resolution;
        let clearance = |point| self.tolls.barred.distance(&Outline::new([point], 0.0), enough);
        // For each point, a clearance that it surely has. It saves most of the look-ups.
        let mut spare: Vec<_> =
            way.iter().map(|&point| self.tolls.barred.distance(&Outline::new([point], 0.0), 2.0 * enough)).collect();
        for i in (0..SMOOTHING_PASSES).flat_map(|_| inner.clone()) {
            let smoother = (way[i - 1] + 2.0 * way[i] + way[i + 1]) / 4.0;
            let shift = (smoother - way[i]).norm();
            if shift > 1e-9 && (spare[i] - shift >= enough || clearance(smoother) >= clearance(way[i])) {
                (way[i], spare[i]) = (smoother, spare[i] - shift);
            }
        }
        way.into_iter().map(|point| map.origin.frame().to_world(point)).collect()
    }
}
