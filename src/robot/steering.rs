//! From a velocity to the message on `cmd_vel`.

use crate::geometry::Twist;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Steering {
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
