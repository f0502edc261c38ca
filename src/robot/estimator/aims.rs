//! What a base may have aimed for along one axis between two measurements, whatever its delay and dead band.

use crate::geometry::{Interval, Twist};
use crate::robot::model::Measurement;
use crate::robot::{BaseModel, Estimate};

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Aims {
    /// If its gain is 1.
    pub unit: Interval,
    /// By how much it aimed higher than the likeliest base, if its gain is lower and if it is higher.
    pub slack: [Interval; 2],
}

impl Aims {
    pub fn new(base: &BaseModel, axis: usize, measured: &Measurement, elapsed: f64) -> Self {
        let Estimate { slow, likely, quick, .. } = &base.estimate;
        let is_steering = axis == 2 && base.limits.kinematics.is_steered();
        let under = |command: Twist| {
            // It may ignore a small command, and a car may turn by its steering, at the speed that it has.
            let steered = if is_steering && command.vx != 0.0 { measured.wheels.vx / command.vx } else { 1.0 };
            let unit = Interval::between(1.0, steered) * command.axes()[axis];
            let unit = if quick.settled(axis, command) == 0.0 { unit.hull(Interval::ZERO) } else { unit };
            let gains = [quick, slow].map(|end| Interval::between(likely.gain[axis], end.gain[axis]));
            Self { unit, slack: gains.map(|gains| unit * gains - Interval::at(likely.settled(axis, command))) }
        };
        let lately = base.history.between(measured.time - elapsed - slow.delay, measured.time - quick.delay);
        lately.map(|(command, _)| under(command)).reduce(Self::hull).unwrap_or_default()
    }

    fn hull(self, other: Self) -> Self {
        Self { unit: self.unit.hull(other.unit), slack: [0, 1].map(|i| self.slack[i].hull(other.slack[i])) }
    }
}
