//! The acceleration and the braking that the base has shown along one axis.
//!
//! No delay, lag or gain lets a base change its speed faster than its limit. So each limit is at least the steepest
//! change that has been measured, less what noise may have added to it.

use super::odometry::WINDOW;

/// Changes are taken over up to this many measurements.
const LONGEST: usize = 24;
/// Noise adds at most this many of its deviations to a change.
const DEVIATIONS: f64 = 6.0;

#[derive(Debug, Default)]
pub(super) struct Shown {
    /// Speeding up, and slowing down.
    pub rates: [f64; 2],
    /// The last velocities with their times, the latest first, and how many of them follow on from each other.
    latest: [(f64, f64); LONGEST],
    count: usize,
}

impl Shown {
    pub fn interrupt(&mut self) {
        self.count = 0;
    }

    pub fn update(&mut self, time: f64, velocity: f64, noise: f64) {
        self.latest.rotate_right(1);
        (self.latest[0], self.count) = ((time, velocity), LONGEST.min(self.count + 1));
        // Each end of a change is a median, so a wild reading shows nothing, and a twist that has died is in doubt first.
        let mut speeds = self.latest[..self.count].windows(WINDOW).map(|window| {
            let mut velocities: [f64; WINDOW] = std::array::from_fn(|i| window[i].1);
            (window[WINDOW / 2].0, *velocities.select_nth_unstable_by(WINDOW / 2, f64::total_cmp).1)
        });
        let Some((now, is)) = speeds.next() else { return };
        for (then, was) in speeds.take_while(|&(_, was)| was * is >= 0.0) {
            let rate = &mut self.rates[usize::from(is.abs() < was.abs())];
            *rate = rate.max(((is - was).abs() - DEVIATIONS * noise) / (now - then));
        }
    }
}
