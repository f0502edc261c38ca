//! The band: poses, and the times between them.

use crate::geometry::{Point, Pose, Twist, left_of};
use crate::params::Teb;

/// No time step is shorter, in seconds.
pub(super) const SHORTEST_STEP: f64 = 0.005;

/// Its variables are x, y and yaw of each pose, with the time to the next pose after them. Yaws are not wrapped: each
/// is near the one before.
#[derive(Debug, Default)]
pub(super) struct Band {
    pub poses: Vec<Pose>,
    pub steps: Vec<f64>,
}

/// The pose `fraction` of the way along the arc between two poses, to second order in their turn.
#[inline(always)]
pub(super) fn between(from: &Pose, to: &Pose, fraction: f64) -> Pose {
    let (chord, turn) = (to.position() - from.position(), to.yaw - from.yaw);
    Pose::at(from.position() + chord * fraction - left_of(chord) * (bulge(fraction) * turn), from.yaw + turn * fraction)
}

/// How far an arc lies off its chord, for each metre of chord and radian of turn.
#[inline(always)]
pub(super) fn bulge(fraction: f64) -> f64 {
    fraction * (1.0 - fraction) / 2.0
}

impl Band {
    pub fn with_capacity(poses: usize) -> Self {
        Self { poses: Vec::with_capacity(poses), steps: Vec::with_capacity(poses) }
    }

    /// Makes it a band of one pose.
    pub fn start(&mut self, pose: Pose) {
        self.poses.clear();
        self.steps.clear();
        self.poses.push(pose);
    }

    pub fn push(&mut self, step: f64, pose: Pose) {
        self.steps.push(step.max(SHORTEST_STEP));
        self.poses.push(pose);
    }

    pub fn variables(&self) -> usize {
        3 * self.poses.len() + self.steps.len()
    }

    pub fn duration(&self) -> f64 {
        self.steps.iter().sum()
    }

    pub fn end(&self) -> Pose {
        self.poses.last().copied().unwrap_or_default()
    }

    pub fn points(&self) -> impl Iterator<Item = Point> + '_ {
        self.poses.iter().map(Pose::position)
    }

    /// The velocity between pose `i` and the next.
    pub fn velocity(&self, i: usize) -> Twist {
        Twist::between(&self.poses[i], &self.poses[i + 1], self.steps[i])
    }

    /// The poses at `times`, which must not fall.
    pub fn at(&self, times: impl Iterator<Item = f64>) -> impl Iterator<Item = Pose> {
        let (mut i, mut begins) = (0, 0.0);
        times.map(move |time| {
            while i + 1 < self.steps.len() && begins + self.steps[i] < time {
                begins += self.steps[i];
                i += 1;
            }
            between(&self.poses[i], &self.poses[i + 1], ((time - begins) / self.steps[i]).clamp(0.0, 1.0))
        })
    }

    /// Makes it the part of `other` after the time `from`, in `count` equal steps.
    pub fn resample(&mut self, other: &Band, from: f64, count: usize) {
        let step = (other.duration() - from) / count as f64;
        self.poses.clear();
        self.poses.extend(other.at((0..=count).map(|i| from + step * i as f64)));
        self.steps.clear();
        self.steps.resize(count, step.max(SHORTEST_STEP));
    }

    /// How many steps a band of `duration` that now has `count` should have: the same while they stay within
    /// `dt_ref` ± `dt_hysteresis`.
    pub fn steps_for(params: &Teb, duration: f64, count: usize) -> usize {
        let strays = count == 0
            || (params.teb_autosize && (duration / count as f64 - params.dt_ref).abs() > params.dt_hysteresis);
        let count = if strays { (duration / params.dt_ref).round() as usize } else { count };
        count.min(params.max_samples - 1).max(params.min_samples - 1)
    }

    /// Resizes it toward `dt_ref`. Returns whether it changed.
    pub fn resize(&mut self, params: &Teb, spare: &mut Band) -> bool {
        let count = Self::steps_for(params, self.duration(), self.steps.len());
        let changes = count != self.steps.len();
        if changes {
            spare.resample(self, 0.0, count);
            std::mem::swap(self, spare);
        }
        changes
    }

    /// Makes it `other` moved by `step`, which has an entry for each variable. Times stay positive.
    pub fn moved(&mut self, other: &Band, step: &[f64]) {
        self.poses.clear();
        self.poses.extend(
            other.poses.iter().zip(step.chunks(4)).map(|(p, d)| Pose::new(p.x + d[0], p.y + d[1], p.yaw + d[2])),
        );
        self.steps.clear();
        self.steps.extend(
            other.steps.iter().zip(step.chunks_exact(4)).map(|(dt, d)| (dt + d[3]).max(0.3 * dt).max(SHORTEST_STEP)),
        );
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn resized(duration: f64, params: &Teb) -> usize {
        let mut band = Band::default();
        band.start(Pose::default());
        (1..=10).for_each(|i| band.push(duration / 10.0, Pose::new(f64::from(i), 0.0, 0.0)));
        band.resize(params, &mut Band::default());
        assert!((band.duration() - duration).abs() < 1e-9 && (band.end().x - 10.0).abs() < 1e-9);
        band.poses.len()
    }

    #[test]
    fn a_band_is_resized_only_outside_the_hysteresis_and_within_the_sample_limits() {
        assert_eq!([3.9, 6.0, 1.5, 0.1].map(|duration| resized(duration, &Teb::default())), [11, 21, 6, 3]);
        assert_eq!(resized(6.0, &Teb { max_samples: 15, ..Teb::default() }), 15);
        assert_eq!(resized(6.0, &Teb { teb_autosize: false, ..Teb::default() }), 11);
    }
}
