//! What a replay needs of the controller, whose commands the recorded base never got.

use super::Controller;
use crate::behaviour::{Hazard, Proposal, ReasonKind, Ruling};
use crate::geometry::Twist;
use crate::guard::Guard;
use crate::robot::{BaseModel, Input, Kinematics};

impl Controller {
    /// Takes the last command to have been no farther from the `measured` velocity than a base that obeys can lag.
    /// With no plan to follow, it stays as it was. From then on the base is taken to be as the parameters say.
    pub(crate) fn sync_to_odometry(&mut self, measured: Twist) {
        self.estimator = None;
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
    pub(crate) fn check_recorded(&self, input: &Input, velocity: Twist) -> Option<Hazard> {
        let is_usable = input.is_usable() && Input { velocity, ..*input }.is_usable();
        if !self.view.is_built() || !is_usable || velocity == Twist::ZERO {
            return None;
        }
        let mut base = BaseModel::new(&self.params.robot);
        let limits = &mut base.limits;
        (limits.low, limits.high, limits.speed, limits.kinematics) =
            ([f64::MIN; 3], [f64::MAX; 3], f64::INFINITY, Kinematics::Holonomic);
        // The base keeps its velocity until the command takes effect.
        base.record(input.measured_at() - base.limits.delay - 1.0, input.velocity);
        base.record(input.time, velocity);
        base.believe(input, &self.params.robot);
        let proposal = Proposal::towards(velocity, ReasonKind::Following);
        match Guard::new().check(&base, Some((&self.world, &self.body)), &proposal).ruling() {
            Ruling::Passed => None,
            Ruling::Slowed(hazard) | Ruling::Refused(hazard) => Some(hazard),
        }
    }
}
