//! The guard's way of braking, for a shell to use while the controller itself is busy or broken.

use crate::Twist;
use crate::base::Limits;

/// What turns a velocity into the message on `cmd_vel`.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Steering {
    /// Set for a base that takes a steering angle in place of a turn rate.
    pub wheelbase: Option<f64>,
}

impl Steering {
    pub fn command(self, velocity: Twist) -> Twist {
        match self.wheelbase {
            Some(_) if velocity.vx == 0.0 => Twist { wz: 0.0, ..velocity },
            Some(wheelbase) => Twist { wz: (wheelbase * velocity.wz / velocity.vx).atan(), ..velocity },
            None => velocity,
        }
    }
}

/// The commands that bring the robot to rest along the last trajectory that the guard passed.
#[derive(Clone, Debug, Default)]
pub(crate) struct Brakes {
    pub(super) limits: Option<Limits>,
    pub(super) steering: Steering,
    pub(super) last: Twist,
    /// The next one is last.
    pub(super) stop: Vec<Twist>,
    /// What has been handed out, and when.
    pub(super) sent: Vec<(f64, Twist)>,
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
