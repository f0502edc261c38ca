//! The global plan that a course hands to the controller.

use super::course::{Course, Waypoint};
use super::search::{NoPlan, Room, Search};
use crate::error::{InputError, require};
use crate::geometry::{Pose, wrap};
use crate::params::Params;
use crate::route::Plan;

/// The most that two poses of a resampled plan lie apart, m.
const SPACING: f64 = 0.05;
/// A plan that begins farther than this from the start is joined to it, m.
const JOINED_BEYOND: f64 = 1.0;

impl Course {
    /// Replaces the plan by the straight line from start to goal.
    pub fn make_blind(&mut self) {
        self.plan = Some(vec![self.start.position().into()]);
        self.resample = true;
    }

    /// How many cells the search for a plan has to cover. There are none if the course has a plan of its own.
    pub fn cells_to_search(&self) -> usize {
        if self.plan.is_some() { 0 } else { self.map.cells.len() }
    }

    /// [`Self::global_plan_with`] no word of its progress.
    #[cfg(any(test, feature = "ros"))]
    pub fn global_plan(&self, params: &Params) -> Result<Plan, InputError> {
        self.global_plan_with(params, &|_| ()).map_err(|failure| failure.cause)
    }

    /// The course's own plan, or else one found on its map for the robot of `params`. `progress` is told the share
    /// of the map that has been searched.
    ///
    /// # Errors
    /// If there is no way, or the plan is too long.
    pub fn global_plan_with(&self, params: &Params, progress: &dyn Fn(f64)) -> Result<Plan, NoPlan> {
        let mut waypoints = match &self.plan {
            Some(plan) => plan.clone(),
            None => {
                let search = Search::new(&self.barred_map(), params, Room::least(params))?;
                let way = search.only_way(self.start, self.goal.position(), progress)?;
                way.into_iter().map(Waypoint::from).collect()
            }
        };
        if !self.resample {
            let poses: Vec<_> =
                waypoints.iter().map(|point| Pose::at(point.position, point.yaw.unwrap_or(0.0))).collect();
            return Ok(Plan::new(&poses)?);
        }
        if waypoints.first().is_none_or(|first| (first.position - self.start.position()).norm() > JOINED_BEYOND) {
            waypoints.insert(0, self.start.position().into());
        }
        let ends_at_goal = waypoints.last().is_some_and(|last| (last.position - self.goal.position()).norm() < 1e-9);
        if !ends_at_goal {
            waypoints.push(self.goal.position().into());
        }
        let mut poses = resample(&waypoints)?;
        poses.push(self.goal);
        Ok(Plan::new(&poses)?)
    }
}

/// The poses from the first waypoint up to the last, without that one.
///
/// Between two waypoints that both have a heading it is interpolated; elsewhere it is the direction of travel.
fn resample(waypoints: &[Waypoint]) -> Result<Vec<Pose>, InputError> {
    let steps = |leg: &[Waypoint]| ((leg[1].position - leg[0].position).norm() / SPACING - 1e-9).ceil() as usize;
    let count = waypoints.windows(2).map(steps).fold(1, usize::saturating_add);
    require(count <= Plan::MOST_POSES, || {
        format!("plan: it comes to {count} poses {SPACING} m apart, over the limit of {}", Plan::MOST_POSES)
    })?;
    let mut poses = Vec::with_capacity(count);
    for leg in waypoints.windows(2) {
        let (from, along) = (leg[0], leg[1].position - leg[0].position);
        let steps = steps(leg).max(usize::from(from.yaw.is_some()));
        poses.extend((0..steps).map(|step| {
            let fraction = step as f64 / steps as f64;
            let yaw = match (from.yaw, leg[1].yaw) {
                (Some(first), Some(last)) => wrap(first + fraction * wrap(last - first)),
                (Some(first), None) if step == 0 => first,
                _ => along.y.atan2(along.x),
            };
            Pose::at(from.position + along * fraction, yaw)
        }));
    }
    Ok(poses)
}
