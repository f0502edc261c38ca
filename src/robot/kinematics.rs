//! The kinds of base, and the motions that each can make.

use crate::geometry::Twist;
use crate::params::Robot;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kinematics {
    /// It drives along its heading and turns on the spot. Skid steering counts as this.
    Differential,
    /// It is steered like a car. The steered wheel turns at up to `steering_rate`, in rad/s, which may be infinite.
    Ackermann { turning_radius: f64, wheelbase: f64, steering_rate: f64 },
    /// It drives in any direction, whatever its heading.
    Holonomic,
}

impl Kinematics {
    pub fn new(robot: &Robot) -> Self {
        if robot.min_turning_radius > 0.0 {
            let steering_rate = if robot.max_steering_rate > 0.0 { robot.max_steering_rate } else { f64::INFINITY };
            let wheelbase = robot.wheelbase.abs().max(1e-3);
            Self::Ackermann { turning_radius: robot.min_turning_radius, wheelbase, steering_rate }
        } else if robot.max_vel_y > 0.0 {
            Self::Holonomic
        } else {
            Self::Differential
        }
    }

    /// The radius of its tightest turn: zero unless it is steered.
    #[inline]
    pub fn turning_radius(self) -> f64 {
        if let Self::Ackermann { turning_radius, .. } = self { turning_radius } else { 0.0 }
    }

    #[inline]
    pub fn is_steered(self) -> bool {
        matches!(self, Self::Ackermann { .. })
    }

    #[inline]
    pub fn is_holonomic(self) -> bool {
        self == Self::Holonomic
    }

    /// The highest turn rate that its steering gives at the speed `vx`.
    #[inline]
    pub fn most_turn_rate(self, vx: f64) -> f64 {
        if self.is_steered() { vx.abs() / self.turning_radius() } else { f64::INFINITY }
    }

    /// How fast the curvature of its way can change, in 1/m each second. It is least with the wheels straight.
    #[inline]
    pub fn curvature_rate(self) -> f64 {
        if let Self::Ackermann { wheelbase, steering_rate, .. } = self {
            steering_rate / wheelbase
        } else {
            f64::INFINITY
        }
    }

    /// `twist` without what the wheels forbid.
    #[inline]
    pub fn constrain(self, twist: Twist) -> Twist {
        let most = self.most_turn_rate(twist.vx);
        Twist::new(twist.vx, if self.is_holonomic() { twist.vy } else { 0.0 }, twist.wz.clamp(-most, most))
    }
}
