//! What a base says of its own motion, and the localiser that makes up for its drift.

use super::base::{Base, INSTANT, STEP};
use super::noise::{Noise, Stream};
use crate::geometry::{Pose, Twist, wrap};
use crate::params::Params;

/// The share of the localiser's error that lasts from one correction to the next.
const ERROR_MEMORY: f64 = 0.7;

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
    /// It corrects only once the robot has gone this far (m), or turned this much (rad).
    pub localiser_step: [f64; 2],
    /// The standard deviations of its position on each axis (m) and its heading (rad).
    pub localiser_error: [f64; 2],
    /// Whether the odometry gives back the command within the stated limits, and measures nothing.
    pub open_loop: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Odometer {
    flaws: OdometryFlaws,
    /// The pose by dead reckoning, on a base where that can differ from the true one.
    reckoned: Option<Pose>,
    /// The localiser's last word on [`Self::drift`], and when the next is due.
    correction: (Pose, f64),
    /// Where dead reckoning had the robot at that correction, and the localiser's error on each axis.
    corrected: Option<(Pose, [f64; 3])>,
    /// The last command, what open-loop odometry makes of it, and how fast that may change.
    pub command: Twist,
    echo: Twist,
    acceleration: [f64; 3],
    localiser_noise: Noise,
    pose_noise: Noise,
    twist_noise: Noise,
}

impl Odometer {
    pub(super) fn new(flaws: OdometryFlaws, params: &Params, base: &Base, seed: u64) -> Self {
        Self {
            flaws,
            reckoned: (base.can_slide() || flaws.open_loop || [flaws.drift, flaws.localiser_error] != [[0.0; 2]; 2])
                .then_some(base.pose),
            correction: (Pose::default(), 0.0),
            corrected: None,
            command: Twist::ZERO,
            echo: Twist::ZERO,
            acceleration: params.robot.acceleration(),
            localiser_noise: Noise::new(seed, Stream::Localiser),
            pose_noise: Noise::new(seed, Stream::Pose),
            twist_noise: Noise::new(seed, Stream::Twist),
        }
    }

    /// Takes in the step that `base` has just made.
    pub fn note_step(&mut self, base: &Base) {
        let (wanted, echo, most) = (self.command.axes(), self.echo.axes(), self.acceleration.map(|most| most * STEP));
        self.echo = Twist::from_axes(|i| echo[i] + (wanted[i] - echo[i]).clamp(-most[i], most[i]));
        self.reckoned = self.reckoned.map(|pose| pose.advanced(self.counted(base), STEP));
    }

    /// Where the world's origin has drifted to in the odometry's frame, on a base that drifts.
    pub fn drift(&self, base: &Base) -> Option<Pose> {
        self.reckoned.map(|pose| pose.compose(&base.pose.inverse()))
    }

    /// [`Self::drift`] as of the localiser's last correction.
    pub fn localised_drift(&mut self, base: &Base) -> Option<Pose> {
        let (reckoned, [far, turn], [linear, angular]) =
            (self.reckoned?, self.flaws.localiser_step, self.flaws.localiser_error);
        let has_moved =
            |(last, _): (Pose, _)| last.distance(&reckoned) >= far || wrap(last.yaw - reckoned.yaw).abs() >= turn;
        if base.time() + INSTANT >= self.correction.1 && self.corrected.is_none_or(has_moved) {
            let (last, fresh) = (self.corrected.unwrap_or_default().1, (1.0 - ERROR_MEMORY.powi(2)).sqrt());
            let error = [0, 1, 2]
                .map(|i| ERROR_MEMORY * last[i] + fresh * self.localiser_noise.gaussian([linear, linear, angular][i]));
            let believed = Pose::new(base.pose.x + error[0], base.pose.y + error[1], base.pose.yaw + error[2]);
            self.correction = (reckoned.compose(&believed.inverse()), base.time() + self.flaws.localiser_period);
            self.corrected = Some((reckoned, error));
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
        let (wheels, [stretch, bend]) =
            (if self.flaws.open_loop { self.echo } else { base.wheels() }, self.flaws.drift);
        Twist::new(wheels.vx * (1.0 + stretch), wheels.vy * (1.0 + stretch), wheels.wz + bend * wheels.vx)
    }
}
