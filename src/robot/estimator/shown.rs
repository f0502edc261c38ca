//! The acceleration and the braking that the base has shown along one axis.
//!
//! No delay, lag or gain lets a base change its speed faster than its limit. So each limit is at least the steepest
//! change that has been measured, less what noise may have added to it.

use crate::geometry::Interval;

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
        // Each end of a change is the middle of three, so that one wild reading shows nothing.
        let mut speeds = self.latest[..self.count].windows(3).map(|three| {
            let (a, b, c) = (three[0].1, three[1].1, three[2].1);
            (three[1].0, Interval::between(a, c).nearest(b))
        });
        let Some((now, is)) = speeds.next() else { return };
        for (then, was) in speeds.take_while(|&(_, was)| was * is >= 0.0) {
            let rate = &mut self.rates[usize::from(is.abs() < was.abs())];
            *rate = rate.max(((is - was).abs() - DEVIATIONS * noise) / (now - then));
        }
    }
}
