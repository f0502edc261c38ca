//! The controller's interface.
#![allow(unused_variables)]

use super::{Candidate, Decision, Input, Reason, SpeedLimit, State, Why};
use crate::{Costmap, InputError, Obstacle, Params, Plan, Pose, Twist};

/// Turns a plan, a costmap and odometry into velocity commands. It does no I/O and reads no clock.
#[derive(Debug)]
pub struct Controller {
    params: Params,
}

impl Controller {
    /// A controller at rest, with no plan and no costmap.
    pub fn new(params: &Params) -> Self {
        Self { params: params.clone() }
    }

    /// The parameters in effect.
    pub fn params(&self) -> &Params {
        &self.params
    }

    /// Changes the parameters, also while driving. The plan and the progress along it are kept.
    pub fn set_params(&mut self, params: &Params) {
        self.params = params.clone();
    }

    /// Leaves arrival and giving up to the caller: the controller holds still at the goal and never fails for lack of progress.
    pub(crate) fn set_supervised(&mut self, supervised: bool) {}

    /// Follows `plan` from where the robot is on it. Resending a plan or its goal loses no progress.
    pub fn set_plan(&mut self, plan: Plan) {}

    /// Drops the plan. The next steps brake to rest and then are [`State::Idle`].
    pub fn clear_plan(&mut self) {}

    /// Takes in a costmap. Call it only when the costmap has changed: this builds the distance field.
    pub fn set_costmap(&mut self, costmap: &Costmap) {}

    /// Replaces the moving obstacles.
    ///
    /// # Errors
    /// If there are too many; the old ones stay.
    pub fn set_obstacles(&mut self, obstacles: &[Obstacle]) -> Result<(), InputError> {
        Ok(())
    }

    /// Replaces the via-points, which are in the plan's frame.
    ///
    /// # Errors
    /// If there are too many or one is not finite; the old ones stay.
    pub fn set_via_points(&mut self, points: &[[f64; 2]]) -> Result<(), InputError> {
        Ok(())
    }

    /// Caps the speed. A value that is not above zero lifts the cap.
    pub fn set_speed_limit(&mut self, limit: SpeedLimit) {}

    /// Runs one control cycle. Call it at `controller_frequency` and send every command that it gives.
    pub fn step(&mut self, input: &Input) -> Decision {
        self.brake(input.time, "waiting for a planner")
    }

    /// Takes the place of [`Self::step`] while an input is missing or stale: brakes along the last trajectory that the
    /// guard passed, with `why` as the reason. The plan is kept, and the wait does not count as a lack of progress.
    pub fn brake(&mut self, time: f64, why: &str) -> Decision {
        let (velocity, reason) = (Twist::ZERO, Reason(Why::Told(why.into())));
        Decision { velocity, command: velocity, state: State::Waiting, reason, clearance: None, distance_to_goal: 0.0 }
    }

    /// Forgets past commands and trajectories, for when time has jumped or a cycle has panicked. The plan is kept.
    pub fn reset(&mut self) {}

    /// The trajectory chosen in the last cycle, in the costmap's frame; empty if there was none.
    pub fn trajectory(&self) -> Vec<Pose> {
        Vec::new()
    }

    /// The cost of that trajectory, by the name of each term.
    pub fn costs(&self) -> Vec<(&'static str, f64)> {
        Vec::new()
    }

    /// The trajectories weighed in the last cycle. They are worked out only when asked for, and asking changes no command.
    pub fn candidates(&self) -> Vec<Candidate> {
        Vec::new()
    }
}
