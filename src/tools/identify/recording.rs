//! Commands and odometry on one clock, wherever they come from.

use crate::geometry::{Pose, Twist};
use crate::io::bag::Motion;
use crate::params::Robot;

/// Poses are compared over this long before and after a sample, s: long enough for their rounding and jitter not to
/// matter, and short beside a slide.
pub(super) const HALF_WINDOW: f64 = 0.1;
/// Odometry that is silent for longer has a gap, s.
pub(super) const LONGEST_GAP: f64 = 0.6;
/// Below this, in m/s or rad/s, a change of pose is too small to check the twist by.
const CLEAR_MOTION: f64 = 0.05;
/// A twist whose median ratio to the change of pose lies outside of this is not believed.
const CREDIBLE_RATIO: std::ops::Range<f64> = 0.7..1.4;
/// Fewer samples in motion than this prove nothing against the twist.
const LEAST_WITNESSES: usize = 10;

pub(super) const AXIS_NAMES: [&str; 3] = ["speed", "sideways speed", "turn rate"];

#[derive(Clone, Copy, Debug)]
pub(super) struct Sample {
    pub time: f64,
    pub pose: Pose,
    pub velocity: Twist,
}

/// One bag or trace. Times are in seconds, and rise.
#[derive(Clone, Debug, Default)]
pub(crate) struct Recording {
    pub(super) name: String,
    /// Each with the time at which it was sent.
    pub(super) commands: Vec<(f64, Twist)>,
    pub(super) samples: Vec<Sample>,
    /// What a reader should know of it.
    pub(super) notes: Vec<String>,
}

impl Recording {
    pub fn from_bag(name: String, motion: Motion, notes: Vec<String>) -> Self {
        let samples = motion.odometry.into_iter().map(|(time, pose, velocity)| Sample { time, pose, velocity });
        Self { name, commands: motion.commands, samples: samples.collect(), notes }
    }

    /// Turns steering angles into turn rates, and puts the change of pose in place of a twist that contradicts it.
    pub(super) fn prepare(&mut self, robot: &Robot) {
        for (_, command) in self.commands.iter_mut().filter(|_| robot.cmd_angle_instead_rotvel) {
            command.wz = command.vx * command.wz.tan() / robot.wheelbase;
        }
        let by_pose: Vec<_> = (0..self.samples.len()).map(|index| self.velocity_by_pose(index)).collect();
        for axis in [0, 2] {
            let ratio = |(sample, by_pose): (&Sample, &Option<Twist>)| {
                let by_pose = by_pose.map(|twist| twist.axes()[axis]).filter(|speed| speed.abs() > CLEAR_MOTION)?;
                Some(sample.velocity.axes()[axis] / by_pose)
            };
            let ratios: Vec<f64> = self.samples.iter().zip(&by_pose).filter_map(ratio).collect();
            let (witnesses, ratio) = (ratios.len(), quantile(ratios, 0.5));
            if witnesses < LEAST_WITNESSES || CREDIBLE_RATIO.contains(&ratio) {
                continue;
            }
            self.notes.push(format!(
                "the odometry's {} is {:.2} times what its poses show, so the poses are used",
                AXIS_NAMES[axis],
                ratio + 0.0
            ));
            // Some drivers publish more often than they read the wheels. Neighbouring poses then show only jerks.
            let stalls = |(pair, twist): &(&[Sample], &Option<Twist>)| {
                pair[0].pose == pair[1].pose && twist.is_some_and(|twist| twist.axes()[axis].abs() > CLEAR_MOTION)
            };
            let is_jerky = self.samples.windows(2).zip(&by_pose).filter(stalls).count() > witnesses / 10;
            for (index, over_window) in by_pose.iter().enumerate() {
                let [before, after] =
                    [index.saturating_sub(1), (index + 1).min(self.samples.len() - 1)].map(|at| self.samples[at]);
                let new = over_window.filter(|_| is_jerky).unwrap_or_else(|| between(&before, &after)).axes();
                let old = self.samples[index].velocity.axes();
                self.samples[index].velocity = Twist::from_axes(|i| if i == axis { new[i] } else { old[i] });
            }
        }
    }

    /// The samples that lie about [`HALF_WINDOW`] before and after one, unless the recording has a gap there. A start
    /// from rest is where tyres slip most, so at the recording's ends half of that will do.
    pub(super) fn window(&self, index: usize) -> Option<[&Sample; 2]> {
        let (time, reach) = (self.samples[index].time, 0.9 * HALF_WINDOW);
        let before =
            &self.samples[self.samples.partition_point(|sample| sample.time <= time - reach).saturating_sub(1)];
        let after =
            self.samples.get(self.samples.partition_point(|it| it.time < time + reach)).or(self.samples.last())?;
        let is_wide = (time - before.time).min(after.time - time) >= reach / 2.0;
        (is_wide && after.time - before.time <= 2.0 * LONGEST_GAP).then_some([before, after])
    }

    pub(super) fn velocity_by_pose(&self, index: usize) -> Option<Twist> {
        self.window(index).map(|[before, after]| between(before, after))
    }

    pub(super) fn commands_on(&self, axis: usize) -> Vec<(f64, f64)> {
        self.commands.iter().map(|(time, command)| (*time, command.axes()[axis])).collect()
    }

    pub(super) fn speeds_on(&self, axis: usize) -> Vec<(f64, f64)> {
        self.samples.iter().map(|sample| (sample.time, sample.velocity.axes()[axis])).collect()
    }

    /// How long each sample stands for, s.
    pub(super) fn interval(&self) -> f64 {
        quantile(self.samples.windows(2).map(|pair| pair[1].time - pair[0].time).collect(), 0.5)
    }
}

fn between(before: &Sample, after: &Sample) -> Twist {
    Twist::between(&before.pose, &after.pose, after.time - before.time)
}

/// The value that `share` of `values` do not exceed, or 0 if there are none.
pub(super) fn quantile(mut values: Vec<f64>, share: f64) -> f64 {
    let Some(last) = values.len().checked_sub(1) else { return 0.0 };
    *values.select_nth_unstable_by((last as f64 * share).round() as usize, f64::total_cmp).1
}
