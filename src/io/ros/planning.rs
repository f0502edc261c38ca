//! One cycle of the controller: what it is given, and the messages that come of it.

use std::sync::Arc;
use std::time::Instant;

use crate::controller::{Brakes, Controller, Decision, State};
use crate::io::inputs::msg::{Header, MarkerArray, ObstacleArray, Path, Status};
use crate::io::inputs::{Feed, Snapshot, output};
use crate::params::Params;
use crate::robot::Estimate;

/// All that one cycle needs.
pub(crate) struct Job {
    pub snapshot: Snapshot,
    pub params: Arc<Params>,
    /// Changes whenever the node has stopped sending commands.
    pub run: u64,
    pub interruption: Option<Interruption>,
    pub wants_local_plan: bool,
    pub wants_candidates: bool,
    pub wants_tracks: bool,
}

pub(crate) struct Report {
    pub decision: Decision,
    pub status: Status,
    pub local_plan: Option<Path>,
    pub candidates: Option<MarkerArray>,
    pub tracks: Option<(ObstacleArray, MarkerArray)>,
    pub track_count: usize,
    pub base: Estimate,
    pub brakes: Brakes,
}

/// What has happened since the controller's last command went out, if it was not simply obeyed.
#[derive(Clone)]
pub(crate) enum Interruption {
    Braked(Box<Brakes>),
    /// The clock stood still. A simulated base has kept its speed and a real one has not, which only odometry tells.
    Paused,
}

/// The controller, and what it has been told.
pub(crate) struct Core {
    controller: Controller,
    feed: Feed,
    params: Arc<Params>,
    run: u64,
    arrived: bool,
}

impl Default for Core {
    fn default() -> Self {
        let params = Arc::new(Params::default());
        Self { controller: Controller::new(&params), feed: Feed::default(), params, run: 0, arrived: false }
    }
}

impl Core {
    pub fn cycle(&mut self, job: &Job) -> Report {
        let (started, controller) = (Instant::now(), &mut self.controller);
        if !Arc::ptr_eq(&self.params, &job.params) {
            self.params = job.params.clone();
            controller.set_params(&job.params);
        }
        let restarted = std::mem::replace(&mut self.run, job.run) != job.run;
        // A goal that is sent again after arrival is still the one that was reached.
        if restarted && !self.arrived {
            controller.clear_plan();
        }
        match &job.interruption {
            Some(Interruption::Braked(brakes)) if !restarted => controller.resume(Brakes::clone(brakes)),
            None if !restarted => {}
            _ => controller.reset(),
        }
        let decision = self.feed.run(&job.snapshot, controller);
        self.arrived = decision.state == State::Reached;
        let header = Header::new(job.snapshot.time, &job.snapshot.frame);
        Report {
            status: output::status(&header, &decision, controller, started.elapsed().as_secs_f64()),
            local_plan: job.wants_local_plan.then(|| output::local_plan(&header, controller)),
            candidates: job.wants_candidates.then(|| output::cycle_markers(&header, &decision, controller)),
            tracks: job.wants_tracks.then(|| {
                (output::tracks(&header, controller), output::obstacle_markers(&header, controller.obstacles()))
            }),
            track_count: controller.obstacles().iter().filter(|obstacle| obstacle.track.is_some()).count(),
            base: controller.base_estimate(),
            brakes: controller.brakes(),
            decision,
        }
    }
}
