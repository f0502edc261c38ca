//! Holding the measurements against each other.
//!
//! The twist is held against the change of pose in the costmap's frame, which shows a twist that is wrong. That is held
//! against the change of pose in the plan's frame, where a localiser shows the slip that wheels cannot feel.

use crate::geometry::{Point, Pose, Twist};
use crate::robot::Input;
use crate::robot::model::Measurement;

/// A difference counts by its median over this many measurements, which passes over a jump of the localiser. A jump
/// spoils one measurement, or two where it is interpolated, at any rate.
pub(super) const WINDOW: usize = 5;
/// A twist is in doubt if it is off by this much, in m/s and rad/s, and this share of itself, beyond the noise.
const TWIST_ERROR: [f64; 3] = [0.05, 0.05, 0.1];
const TWIST_SHARE: f64 = 0.15;
/// It stays in doubt for this long, in seconds of motion. At rest a dead twist agrees with the pose.
const DOUBT: f64 = 1.0;
/// Less slip than this, in m/s, is a localiser's ordinary work.
const LEAST_SLIP: f64 = 0.04;
/// The noise is a mean over about this long, in seconds.
const NOISE_MEMORY: f64 = 1.0;

pub(super) fn median(mut values: [f64; WINDOW]) -> f64 {
    values.sort_unstable_by(f64::total_cmp);
    values[WINDOW / 2]
}

/// The latest differences between two measures of one velocity.
#[derive(Debug, Default)]
pub(super) struct Difference {
    latest_first: [f64; WINDOW],
    /// The mean change from one to the next.
    noise: f64,
    count: f64,
}

impl Difference {
    fn push(&mut self, value: f64, elapsed: f64) {
        let (change, settled) = ((value - self.latest_first[0]).abs(), self.count > WINDOW as f64);
        self.count += 1.0;
        // One jump is not to pass for noise.
        self.noise += ((if settled { change.min(4.0 * self.noise + LEAST_SLIP) } else { change }) - self.noise)
            * (1.0 / self.count).max(elapsed / NOISE_MEMORY).min(1.0);
        self.latest_first.rotate_right(1);
        self.latest_first[0] = value;
    }

    pub fn median(&self) -> f64 {
        median(self.latest_first)
    }

    fn exceeds(&self, least: f64) -> bool {
        self.median().abs() > least + self.noise
    }

    /// The latest, unless it is a jump.
    fn latest(&self) -> f64 {
        let [latest, second, third, ..] = self.latest_first;
        let reach = 2.0 * (second - third).abs() + self.noise + TWIST_ERROR[2] + 0.5 * self.median().abs();
        if (latest - self.median()).abs() > 2.0 * reach { self.median() } else { latest }
    }
}

#[derive(Debug, Default)]
pub(super) struct OdometryCheck {
    pub measurement: Measurement,
    /// The last twist as it was given, and the pose in the plan's frame. `None` if the next will not follow on.
    last: Option<(Twist, Pose)>,
    twist_error: [Difference; 3],
    pub slip: [Difference; 2],
    /// The velocity in the plan's frame, and the cornering v · ω, over the last steps.
    pub track: [(Point, f64); WINDOW],
    /// The heading in the plan's frame.
    pub heading: f64,
    doubt: f64,
}

impl OdometryCheck {
    pub fn doubts_twist(&self) -> bool {
        self.doubt > 0.0
    }

    pub fn interrupt(&mut self) {
        self.last = None;
    }

    /// Takes in `input`, and tells whether it is a new measurement, at most `longest_gap` after the last.
    pub fn update(&mut self, input: &Input, longest_gap: f64) -> bool {
        let (time, placed) = (input.measured_at(), input.plan_origin.inverse().compose(&input.pose));
        let elapsed = time - self.measurement.time;
        let last = self.last.filter(|_| (-1e-3..longest_gap).contains(&elapsed));
        let is_next = last.is_some() && elapsed > 5e-4;
        match last {
            Some((twist, was_placed)) if is_next => {
                let moved = Twist::between(&self.measurement.pose, &input.pose, elapsed);
                self.check_twist(twist.lerp(input.velocity, 0.5), moved, input.velocity, elapsed);
                let truly = Twist::between(&was_placed, &placed, elapsed);
                self.slip[0].push(truly.vx - moved.vx, elapsed);
                self.slip[1].push(truly.vy - moved.vy, elapsed);
                self.track.rotate_right(1);
                self.track[0] = ((placed.position() - was_placed.position()) / elapsed, twist.vx * twist.wz);
            }
            Some(_) => {}
            None => *self = Self { doubt: self.doubt, ..Self::default() },
        }
        (self.last, self.heading) = (Some((input.velocity, placed)), placed.yaw);
        let wheels = Twist::from_axes(|i| {
            let (given, error) =
                (input.velocity.axes()[i], if self.doubts_twist() { self.twist_error[i].latest() } else { 0.0 });
            if (given + error).abs() > given.abs() { given + error } else { given }
        });
        let slip = self.slip.each_ref().map(|slip| if slip.exceeds(LEAST_SLIP) { slip.latest() } else { 0.0 });
        let before = self.measurement;
        let acceleration = if is_next { (wheels.vx - before.wheels.vx) / elapsed } else { before.acceleration };
        self.measurement = Measurement { time, pose: input.pose, wheels, slip: slip.into(), acceleration };
        is_next
    }

    /// `mean` is the twist over the step, by which the pose `moved`, and `latest` that at its end.
    fn check_twist(&mut self, mean: Twist, moved: Twist, latest: Twist, elapsed: f64) {
        if moved.point_speed(1.0) > 2.0 * TWIST_ERROR[0] {
            self.doubt -= elapsed;
        }
        for (i, error) in self.twist_error.iter_mut().enumerate() {
            error.push(moved.axes()[i] - mean.axes()[i], elapsed);
            // Within one step the velocity may have changed at any moment.
            let timing = (latest.axes()[i] - mean.axes()[i]).abs();
            let size = if i == 2 { mean.wz.abs() } else { mean.speed() };
            if error.exceeds(TWIST_ERROR[i] + TWIST_SHARE * size + timing) {
                self.doubt = DOUBT;
            }
        }
    }
}
