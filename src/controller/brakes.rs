//! The guard's way of braking, for a shell to use while the controller itself is busy or broken.

use super::Controller;
use crate::behaviour::{Proposal, ReasonKind};
use crate::geometry::Twist;
use crate::guard::Guard;
use crate::robot::{BaseModel, Steering};

/// The commands that bring the robot to rest along the last trajectory that the guard passed.
#[derive(Clone, Debug, Default)]
pub(crate) struct Brakes {
    kept: Option<(Guard, BaseModel)>,
    steering: Steering,
    /// What has been handed out, and when.
    sent: Vec<(f64, Twist)>,
}

impl Brakes {
    /// What to publish as `cmd_vel` at `time`, one period after the command before. It ends in zeros.
    pub fn next(&mut self, time: f64) -> Twist {
        let Some((guard, base)) = self.kept.as_mut().filter(|(_, base)| base.last() != Twist::ZERO) else {
            return Twist::ZERO;
        };
        let checked = guard.check(base, None, &Proposal::brake(ReasonKind::NoTrajectory));
        let velocity = guard.release(checked);
        base.record(time, velocity);
        self.sent.push((time, velocity));
        self.steering.command(velocity)
    }
}

impl Controller {
    /// How to brake from the last command with no help from the controller.
    pub(crate) fn brakes(&self) -> Brakes {
        Brakes { kept: Some((self.guard.clone(), self.base.clone())), steering: self.steering(), sent: Vec::new() }
    }

    /// Tells the controller that `brakes` drove the base in place of the cycle that was late.
    pub(crate) fn resume(&mut self, brakes: Brakes) {
        self.base.withdraw_last();
        brakes.sent.iter().for_each(|&(time, command)| self.base.record(time, command));
        self.guard = brakes.kept.map_or_else(Guard::new, |(guard, _)| guard);
    }
}
