//! What the shells' perception adds to a cycle: the space that has not been seen.

use std::sync::Arc;

use super::Controller;
use crate::behaviour::ReasonKind;
use crate::geometry::Twist;
use crate::robot::Limits;
use crate::route::{Context, within_sight};
use crate::world::{Costmap, Obstacle};

/// The robot is held back by a limit if it drives at this share of it.
const AT_LIMIT: f64 = 0.9;

impl Controller {
    /// Takes a grid whose unknown cells are those that no beam has reached, or none if that is not known.
    pub(crate) fn set_sight(&mut self, sight: Option<Arc<Costmap>>) {
        self.world.sight.0 = sight;
    }

    /// The obstacles that it was last told of, published or tracked.
    pub(crate) fn obstacles(&self) -> &[Obstacle] {
        self.world.obstacles()
    }

    /// Lowers the cycle's limits before unseen space, by the last cycle's route. Gives them as they were and are.
    pub(super) fn heed_sight(&mut self) -> [Limits; 2] {
        let lowered = within_sight(&Context::new(&self.params, &self.world, &self.body, &self.route, &self.planned));
        [std::mem::replace(&mut self.planned.1, lowered), lowered]
    }
}

/// `reason`, unless the robot only follows its plan and is held to `velocity` by what `heed_sight` did to its limits.
pub(super) fn blame_sight(reason: ReasonKind, velocity: Twist, [full, lowered]: &[Limits; 2]) -> ReasonKind {
    let reverse = reason == ReasonKind::Reversing;
    let top = lowered.top_speed(reverse);
    let is_held = top < AT_LIMIT * full.top_speed(reverse) && velocity.vx.abs() >= AT_LIMIT * top - 1e-3;
    if is_held && (reverse || reason == ReasonKind::Following) { ReasonKind::SlowedByUnseen } else { reason }
}
