//! What a base says of its own motion, and the localiser that makes up for its drift.

use super::base::{Base, INSTANT, STEP};
use super::noise::{Noise, Stream};
use crate::geometry::{Pose, Twist};

/// How odometry falls short of the truth.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct OdometryFlaws {
    /// The standard deviations of the reported position on each axis (m) and heading (rad).
    pub pose_noise: [f64; 2],
    /// The same for the reported speed (m/s) and turn rate (rad/s).
    pub twist_noise: [f64; 2],
    /// The share by which distance is overstated, and the turn that is imagined for each metre, rad.
    pub drift: [f64; 2],
    /// From this time on the reported twist is zero, s.
    pub twist_stuck_after: Option<f64>,
    /// From one correction by the localiser to the next, s.
    pub localiser_period: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct Odometer {
    flaws: OdometryFlaws,
    /// The pose by dead reckoning, on a base where that can differ from the true one.
    reckoned: Option<Pose>,
    /// The localiser's last word on [`Self::drift`], and when the next is due.
    correction: (Pose, f64),
    pose_noise: Noise,
    twist_noise: Noise,
}

impl Odometer {
    pub(super) fn new(flaws: OdometryFlaws, base: &Base, seed: u64) -> Self {
        Self {
            flaws,
            reckoned: (base.can_slide() || flaws.drift != [0.0; 2]).then_some(base.pose),
            correction: (Pose::default(), 0.0),
            pose_noise: Noise::new(seed, Stream::Pose),
            twist_noise: Noise::new(seed, Stream::Twist),
        }
    }

    /// Takes in the step that `base` has just made.
    pub fn note_step(&mut self, base: &Base) {
        self.reckoned = self.reckoned.map(|pose| pose.advanced(self.counted(base), STEP));
    }

    /// Where the world's origin has drifted to in the odometry's frame, on a base that drifts.
    pub fn drift(&self, base: &Base) -> Option<Pose> {
        self.reckoned.map(|pose| pose.compose(&base.pose.inverse()))
    }

    /// [`Self::drift`] as of the localiser's last correction.
    pub fn localised_drift(&mut self, base: &Base) -> Option<Pose> {
        let drift = self.drift(base)?;
        if base.time() + INSTANT >= self.correction.1 {
            self.correction = (drift, base.time() + self.flaws.localiser_period);
        }
        Some(self.correction.0)
    }

    /// The pose and the twist of an odometry message.
    pub fn read(&mut self, base: &Base) -> (Pose, Twist) {
        let draw = |noise: &mut Noise, [linear, angular]: [f64; 2]| {
            [linear, linear, angular].map(|deviation| noise.gaussian(deviation))
        };
        let (pose, [dx, dy, turn]) =
            (self.reckoned.unwrap_or(base.pose), draw(&mut self.pose_noise, self.flaws.pose_noise));
        let (counted, mut errors) = (self.counted(base).axes(), draw(&mut self.twist_noise, self.flaws.twist_noise));
        if !base.is_omnidirectional() {
            errors[1] = 0.0;
        }
        let is_stuck = self.flaws.twist_stuck_after.is_some_and(|after| base.time() + INSTANT >= after);
        let twist = if is_stuck { Twist::ZERO } else { Twist::from_axes(|axis| counted[axis] + errors[axis]) };
        (Pose::new(pose.x + dx, pose.y + dy, pose.yaw + turn), twist)
    }

    /// The velocity by the wheels' encoders.
    fn counted(&self, base: &Base) -> Twist {
        let (wheels, [stretch, bend]) = (base.wheels(), self.flaws.drift);
        Twist::new(wheels.vx * (1.0 + stretch), wheels.vy * (1.0 + stretch), wheels.wz + bend * wheels.vx)
    }
}
