//! Runs the controller on snapshots.

use std::sync::Arc;

use super::snapshot::{Observation, Snapshot};
use crate::controller::{Controller, Decision};
use crate::error::InputError;
use crate::route::Plan;

/// What one controller has been told, so that it is told only what is new.
#[derive(Debug, Default)]
pub(crate) struct Feed {
    /// The count of jumps in time and the frame: past trajectories mean nothing once either changes.
    setting: Option<(u64, Arc<str>)>,
    plan: Option<Arc<Plan>>,
    scene: Option<Observation>,
}

impl Feed {
    /// Runs one cycle, or brakes if an input is missing, stale or unusable.
    pub fn run(&mut self, snapshot: &Snapshot, controller: &mut Controller) -> Decision {
        let setting = (snapshot.jumps, snapshot.frame.clone());
        if self.setting.replace(setting.clone()).is_some_and(|last| last != setting) {
            controller.reset();
        }
        if self.plan.as_ref().map(Arc::as_ptr) != snapshot.plan.as_ref().map(Arc::as_ptr) {
            self.plan = snapshot.plan.clone();
            match &self.plan {
                Some(plan) => controller.set_plan(Plan::clone(plan)),
                None => controller.clear_plan(),
            }
        }
        controller.set_speed_limit(snapshot.speed_limit);
        controller.set_sight(snapshot.sight.clone());
        let time = snapshot.time.seconds();
        match &snapshot.scene {
            Ok(scene) => match self.show(scene, controller) {
                Ok(()) => controller.step(&scene.input),
                Err(error) => controller.brake(time, &error.0),
            },
            Err(wait) => controller.brake(time, &wait.words),
        }
    }

    fn show(&mut self, scene: &Observation, controller: &mut Controller) -> Result<(), InputError> {
        let last = self.scene.take();
        let last = last.as_ref();
        if !last.is_some_and(|last| Arc::ptr_eq(&last.costmap, &scene.costmap)) {
            controller.set_costmap(&scene.costmap);
        }
        if !last.is_some_and(|last| Arc::ptr_eq(&last.obstacles, &scene.obstacles)) {
            controller.set_obstacles(&scene.obstacles)?;
        }
        if !last.is_some_and(|last| Arc::ptr_eq(&last.via_points, &scene.via_points)) {
            controller.set_via_points(&scene.via_points)?;
        }
        self.scene = Some(scene.clone());
        Ok(())
    }
}
