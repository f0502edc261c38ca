//! Taking the noise out of the pose that the robot steers by, so that its steering does not chatter.
//!
//! The last pose is carried on by odometry and drawn a little towards each new one. It never lies further from that
//! than the noise that has been measured, so a clean pose stays as it is, and a jump is followed at once. The guard
//! does not use it.

use crate::geometry::{Point, Pose, Twist, wrap};
use crate::robot::Input;

/// The time constants, in seconds, with which the pose is followed and its noise is measured.
const FOLLOWING: f64 = 0.5;
const MEASURING: f64 = 1.0;
/// The filtered pose stays within this many times the noise, and within these bounds in metres and radians.
const SPREAD: f64 = 2.5;
const FURTHEST: [f64; 2] = [0.04, 0.04];
/// Less noise than this, in metres and radians, does no harm and is left.
const HARMLESS: [f64; 2] = [0.001, 0.001];

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct PoseFilter {
    /// When the last pose was measured, with the velocity then.
    last: Option<(f64, Pose, Twist)>,
    /// From the measured pose to the filtered one, in position and heading.
    correction: (Point, f64),
    /// How far the last pose was from where odometry had led.
    surprise: (Point, f64),
    /// The variances of the noise in position and heading.
    variances: [f64; 2],
}

impl PoseFilter {
    /// `predicted`, which was worked out from `input`, as it would be without the noise.
    pub fn filter(&mut self, input: &Input, predicted: Pose) -> Pose {
        let time = input.time - input.age.max(0.0);
        match self.last.replace((time, input.pose, input.velocity)) {
            Some((before, ..)) if time == before => {}
            Some((before, pose, velocity)) if (0.0..MEASURING).contains(&(time - before)) => {
                let expected = pose.advanced(velocity.lerp(input.velocity, 0.5), time - before);
                self.update(
                    (input.pose.position() - expected.position(), wrap(input.pose.yaw - expected.yaw)),
                    time - before,
                );
            }
            _ => *self = Self { last: self.last, ..Self::default() },
        }
        let (shift, turn) = self.correction;
        Pose::at(predicted.position() + shift, wrap(predicted.yaw + turn))
    }

    fn update(&mut self, surprise: (Point, f64), elapsed: f64) {
        // Noise undoes itself in the next pose. Slip and a jump do not, and so do not count.
        let before = std::mem::replace(&mut self.surprise, surprise);
        let undone = [-surprise.0.dot(&before.0), -surprise.1 * before.1];
        let [distance, angle] = [0, 1].map(|i| {
            let most = FURTHEST[i] * FURTHEST[i];
            self.variances[i] += (undone[i].clamp(-most, most) - self.variances[i]) * elapsed / MEASURING;
            let noise = self.variances[i].max(0.0).sqrt();
            if noise > HARMLESS[i] { (SPREAD * noise).min(FURTHEST[i]) } else { 0.0 }
        });
        let kept = FOLLOWING / (FOLLOWING + elapsed);
        let (shift, turn) = ((self.correction.0 - surprise.0) * kept, (self.correction.1 - surprise.1) * kept);
        self.correction = (shift.cap_magnitude(distance), turn.clamp(-angle, angle));
    }
}
