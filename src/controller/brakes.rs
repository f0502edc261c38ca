//! The guard's way of braking, for a shell to use while the controller itself is busy or broken.

use super::Controller;
use crate::geometry::Twist;
use crate::robot::{Limits, Steering};

/// The commands that bring the robot to rest along the last trajectory that the guard passed.
#[derive(Clone, Debug, Default)]
pub(crate) struct Brakes {
    limits: Option<Limits>,
    steering: Steering,
    last: Twist,
    /// The next one is last.
    stop: Vec<Twist>,
    /// What has been handed out, and when.
    sent: Vec<(f64, Twist)>,
}

impl Brakes {
    /// What to publish as `cmd_vel` at `time`, one period after the command before. It ends in zeros.
    pub fn next(&mut self, time: f64) -> Twist {
        if let Some(limits) = self.limits.filter(|_| self.last != Twist::ZERO) {
            self.last = limits.approach(self.last, self.stop.pop().unwrap_or_else(|| limits.brake_on_arc(self.last)));
            self.sent.push((time, self.last));
        }
        self.steering.command(self.last)
    }
}

impl Controller {
    /// How to brake from the last command with no help from the controller.
    pub(crate) fn brakes(&self) -> Brakes {
        let last = self.commands.last().unwrap_or_default().1;
        Brakes {
            limits: Some(self.limits),
            steering: self.steering(),
            last,
            stop: self.guard.stop.clone(),
            sent: Vec::new(),
        }
    }

    /// Tells the controller that `brakes` drove the base in place of the cycle that was late.
    pub(crate) fn resume(&mut self, brakes: Brakes) {
        self.commands.withdraw_last();
        for &(time, command) in &brakes.sent {
            self.commands.push(time, command, &self.limits);
        }
        self.guard.stop = brakes.stop;
    }
}
