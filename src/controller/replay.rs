//! What a replay needs of the controller, whose commands the recorded base never got.

use super::Controller;
use crate::behaviour::{Hazard, Proposal, ReasonKind, Ruling};
use crate::geometry::Twist;
use crate::guard::Guard;
use crate::robot::Input;

impl Controller {
    /// Takes the last command to have been no farther from the `measured` velocity than a base that obeys can lag.
    /// With no plan to follow, it stays as it was.
    pub(crate) fn sync_to_odometry(&mut self, measured: Twist) {
        let Some((time, last)) = self.base.last_sent().filter(|_| self.is_active()) else { return };
        let limits = self.base.limits;
        let near = Twist::from_axes(|i| {
            let reach = limits.acceleration[i].max(limits.deceleration[i]) * (limits.delay + limits.period)
                + limits.deadband[i];
            last.axes()[i].clamp(measured.axes()[i] - reach, measured.axes()[i] + reach)
        });
        if near != last {
            self.base.record(time, limits.clamp(near));
            self.guard.forget();
        }
    }

    /// What the guard would have against a robot at `input` that is sent `velocity`, whatever the limits say of that.
    pub(crate) fn vet(&self, input: &Input, velocity: Twist) -> Option<Hazard> {
        let is_usable = input.is_usable() && Input { velocity, ..*input }.is_usable();
        if self.costmap.is_none() || !is_usable || velocity == Twist::ZERO {
            return None;
        }
        let base = self.base.obeying(input, velocity);
        let proposal = Proposal::towards(velocity, ReasonKind::Following);
        match Guard::new().check(&base, Some((&self.world, &self.body)), &proposal).ruling() {
            Ruling::Passed => None,
            Ruling::Slowed(hazard) | Ruling::Refused(hazard) => Some(hazard),
        }
    }
}
