//! The inputs at one moment.

use std::sync::Arc;

use super::{Time, Wait};
use crate::robot::{Input, SpeedLimit};
use crate::route::Plan;
use crate::world::{Costmap, Obstacle, Sight};

/// A shared value, and the frame that it is given in.
#[derive(Debug)]
pub(crate) struct Framed<T> {
    pub frame: Arc<str>,
    pub value: Arc<T>,
}

impl<T> Clone for Framed<T> {
    fn clone(&self) -> Self {
        Self { frame: self.frame.clone(), value: self.value.clone() }
    }
}

/// All that the controller needs to drive.
#[derive(Clone, Debug)]
pub(crate) struct Observation {
    pub input: Input,
    pub costmap: Arc<Costmap>,
    /// The published ones and the tracker's, in the costmap's frame.
    pub obstacles: Arc<[Obstacle]>,
    /// In the plan's frame.
    #[cfg_attr(
        not(feature = "tools"),
        allow(dead_code, reason = "the C interface reads only the scene's grid and obstacles")
    )]
    pub via_points: Arc<[[f64; 2]]>,
}

/// The latest inputs. It shares their data, and is complete in itself, so nothing is lost if one is never used.
#[derive(Clone, Debug)]
#[cfg_attr(
    not(feature = "tools"),
    allow(dead_code, reason = "the C interface reads only the scene's grid and obstacles")
)]
pub(crate) struct Snapshot {
    pub time: Time,
    /// The costmap's frame, which the outputs are in.
    pub frame: Arc<str>,
    /// Each plan that is received is a new allocation, even if it equals the last.
    pub plan: Option<Arc<Plan>>,
    pub speed_limit: SpeedLimit,
    /// How often the clock has jumped back.
    pub jumps: u64,
    pub sight: Sight,
    pub scene: Result<Observation, Wait>,
}

#[cfg(any(feature = "tools", test))]
impl Snapshot {
    /// What keeps the controller from running, if anything does.
    pub fn wait(&self) -> Option<&Wait> {
        self.scene.as_ref().err()
    }
}
