//! The acceleration and the braking that the base has shown along one axis.
//!
//! No delay, lag or gain lets a base change its speed faster than its limit. So each limit is at least the steepest
//! change that has been measured, less what noise may have added to it.

use super::odometry::{WINDOW, median};

/// Changes are taken between up to this many medians.
const LONGEST: usize = 20;
/// Noise adds at most this many of its deviations to a change.
const DEVIATIONS: f64 = 6.0;

#[derive(Debug, Default)]
pub(super) struct Shown {
    /// Speeding up, and slowing down.
    pub rates: [f64; 2],
    /// The last velocities and their medians, each with its time, the latest first.
    latest: [(f64, f64); WINDOW],
    medians: [(f64, f64); LONGEST],
    /// How many measurements have followed on from each other.
    count: usize,
}

impl Shown {
    pub fn interrupt(&mut self) {
        self.count = 0;
    }

    pub fn update(&mut self, time: f64, velocity: f64, noise: f64) {
        self.latest.rotate_right(1);
        (self.latest[0], self.count) = ((time, velocity), self.count.saturating_add(1));
        // Each end of a change is a median, so a wild reading shows nothing, and a twist that has died is in doubt first.
        let (now, is) = (self.latest[WINDOW / 2].0, median(self.latest.map(|(_, velocity)| velocity)));
        self.medians.rotate_right(1);
        self.medians[0] = (now, is);
        let earlier = self.medians[1..].iter().take(self.count.saturating_sub(WINDOW));
        for &(then, was) in earlier.take_while(|&&(_, was)| was * is >= 0.0) {
            let rate = &mut self.rates[usize::from(is.abs() < was.abs())];
            *rate = rate.max(((is - was).abs() - DEVIATIONS * noise) / (now - then));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn braking_shown(noise: f64, velocity: impl Fn(f64) -> f64) -> f64 {
        let mut shown = Shown::default();
        (0..60).map(|i| 0.05 * f64::from(i)).for_each(|time| shown.update(time, velocity(time), noise));
        shown.rates[1]
    }

    #[test]
    fn it_is_never_more_than_the_true_rate_and_reaches_it_without_noise() {
        let ramp = |time: f64| (2.0 - time).clamp(0.0, 1.5);
        assert!((braking_shown(0.0, ramp) - 1.0).abs() < 1e-9);
        let noisy = braking_shown(0.02, |time| ramp(time) + 0.04 * (40.0 * time).sin());
        assert!((0.8..1.0).contains(&noisy), "{noisy}");
    }

    #[test]
    fn two_wild_readings_show_nothing() {
        assert_eq!(braking_shown(0.0, |time| if (0.99..1.06).contains(&time) { 0.0 } else { 1.0 }), 0.0);
    }
}
