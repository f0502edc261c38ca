//! The kinds of base, and the motions that each can make.

use std::f64::consts::FRAC_PI_4;

use crate::geometry::Twist;
use crate::params::Robot;

/// The arcs of a search, as multiples of a car's least radius and of another base's size. A car's tightest keeps a
/// little steering in hand. On the widest a tail swings out little, so that a robot can leave a wall beside it.
const STEERED_RADII: [f64; 2] = [1.05, 2.5];
const RADII: [f64; 6] = [0.6, 1.5, 4.0, 10.0, 20.0, 40.0];
/// An arc is left out if it needs more than this many of those units to turn by one heading of the search.
const LONGEST_ARC: f64 = 2.0;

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

    /// The least radius that a search plans with.
    pub fn planning_radius(self) -> f64 {
        STEERED_RADII[0] * self.turning_radius()
    }

    /// The motions of a search for a robot of this `size`, each for one second. They are at least `step` long, or turn by
    /// `turn`. A holonomic base moves in eight directions counted from `course`, and may turn while it keeps to that.
    pub fn motions(self, step: f64, turn: f64, size: f64, course: f64) -> impl Iterator<Item = Twist> {
        let (radii, unit): (&[f64], f64) = match self {
            Self::Differential => (&RADII, size),
            Self::Ackermann { turning_radius, .. } => (&STEERED_RADII, turning_radius),
            Self::Holonomic => (&[], 0.0),
        };
        let arcs = radii.iter().filter(move |&radius| radius * turn <= LONGEST_ARC).flat_map(move |radius| {
            let length = step.max(radius * unit * turn);
            [1.0, -1.0].map(|side| (length, side * length / (radius * unit)))
        });
        let driven = arcs.chain((!self.is_holonomic()).then_some((step, 0.0)));
        let driven = driven.flat_map(|(length, wz)| [length, -length].map(|vx| Twist::new(vx, 0.0, wz)));
        let slid = (0..8)
            .map(|i| (f64::from(i) * FRAC_PI_4, 0.0))
            .chain([-2.0, -1.0, 1.0, 2.0].map(|turns| (0.0, turns * turn)));
        let slid = slid.filter(move |_| self.is_holonomic()).map(move |(aside, wz)| {
            let (sin, cos) = (course + aside - wz / 2.0).sin_cos();
            Twist::new(step * cos, step * sin, wz)
        });
        driven
            .chain(slid)
            .chain([turn, -turn].map(|wz| Twist::new(0.0, 0.0, wz)).into_iter().filter(move |_| !self.is_steered()))
    }

    /// The wheelbase and the steering rate, if steering takes time.
    #[inline]
    pub fn slow_steering(self) -> Option<(f64, f64)> {
        let Self::Ackermann { wheelbase, steering_rate, .. } = self else { return None };
        steering_rate.is_finite().then_some((wheelbase, steering_rate))
    }

    /// `twist` without what the wheels forbid.
    #[inline]
    pub fn constrain(self, twist: Twist) -> Twist {
        let most = self.most_turn_rate(twist.vx);
        Twist::new(twist.vx, if self.is_holonomic() { twist.vy } else { 0.0 }, twist.wz.clamp(-most, most))
    }
}
