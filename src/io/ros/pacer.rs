//! When a control cycle is due. It is told the time, and never waits itself.

use std::time::{Duration, Instant};

use crate::io::inputs::Time;
use crate::params::Params;

/// A simulated clock whose step falls short of a period by this share of it, as rounding makes it, still starts a cycle.
const EARLY: f64 = 0.01;

/// Why a cycle is due.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Tick {
    /// A period of ROS time has passed.
    Due,
    /// Simulated time stands still. This comes once a period of real time.
    Stalled,
}

/// Spaces cycles by a period of ROS time. It never hurries to make up for cycles that were missed.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Pacer {
    /// When the next tick comes in real time, unless a simulated clock moves first. The first comes at once.
    next: Option<Instant>,
    /// The simulated time at which the last cycle was due.
    last_due: Time,
    /// The simulated time at the last call.
    last_seen: Time,
    /// When that was first seen in real time, until it counts as standing still.
    seen_since: Option<Instant>,
}

impl Pacer {
    /// Gives the tick that has come, once. `simulated` is the time on `/clock`, if that counts.
    pub fn tick(&mut self, now: Instant, simulated: Option<Time>, params: &Params) -> Option<Tick> {
        let period = params.robot.controller_frequency.recip();
        let step = Duration::from_secs_f64(period);
        let Some(time) = simulated else {
            let due = Some(self.next.unwrap_or(now)).filter(|&due| due <= now)?;
            self.next = Some(if now - due < step / 2 { due } else { now } + step);
            return Some(Tick::Due);
        };
        let (is_first, timeout) = (self.next.is_none(), Duration::from_secs_f64(params.server.clock_timeout));
        if std::mem::replace(&mut self.last_seen, time) == time && !is_first {
            // The timeout may have changed since the clock last moved.
            self.next = self.seen_since.map(|since| since + timeout).or(self.next);
            self.next.filter(|&due| due <= now)?;
            (self.next, self.seen_since) = (Some(now + step), None);
            return Some(Tick::Stalled);
        }
        (self.next, self.seen_since) = (Some(now + timeout), Some(now));
        let periods = if is_first { f64::INFINITY } else { time.since(self.last_due) / period };
        // A cycle that began a little early leaves `periods` just below zero.
        if (-EARLY..1.0 - EARLY).contains(&periods) {
            return None;
        }
        self.last_due = if (0.0..2.0).contains(&periods) { self.last_due.after(period) } else { time };
        Some(Tick::Due)
    }

    /// When [`Self::tick`] must be called again, if `/clock` does not move before.
    pub fn next(&self) -> Option<Instant> {
        self.next
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The calls that give a tick at 20 Hz. Each is at a real and maybe a simulated time, in milliseconds.
    fn ticks(calls: impl IntoIterator<Item = (u64, Option<i64>)>) -> Vec<(u64, Tick)> {
        let (mut pacer, start, params) = (Pacer::default(), Instant::now(), Params::default());
        let call = |(real, simulated): (u64, Option<i64>)| {
            let (now, simulated) = (start + Duration::from_millis(real), simulated.map(|ms| Time(ms * 1_000_000)));
            Some((real, pacer.tick(now, simulated, &params)?))
        };
        calls.into_iter().filter_map(call).collect()
    }

    #[test]
    fn jitter_does_not_add_up_and_missed_cycles_are_not_made_up_for() {
        let calls = [0, 49, 53, 100, 340, 350, 389, 390].map(|real| (real, None));
        assert_eq!(ticks(calls), [0, 53, 100, 340, 390].map(|real| (real, Tick::Due)));
    }

    #[test]
    fn simulated_time_gives_one_cycle_a_period_and_one_after_a_jump() {
        let calls = [1000, 1000, 1030, 1060, 1090, 1100, 200, 220, 9000].into_iter().map(Some);
        assert_eq!(ticks((0..).zip(calls)), [0, 3, 5, 6, 8].map(|real| (real, Tick::Due)));
    }

    #[test]
    fn a_timeout_that_is_shortened_counts_at_once() {
        let (mut pacer, mut params, start) = (Pacer::default(), Params::default(), Instant::now());
        let mut tick =
            |seconds, params: &Params| pacer.tick(start + Duration::from_secs(seconds), Some(Time::ZERO), params);
        params.server.clock_timeout = 90.0;
        assert_eq!([tick(0, &params), tick(1, &params)], [Some(Tick::Due), None]);
        params.server.clock_timeout = 0.5;
        assert_eq!(tick(2, &params), Some(Tick::Stalled));
    }

    #[test]
    fn a_clock_that_stands_still_gives_a_tick_each_period_after_its_timeout() {
        let calls = [(0, 0), (499, 0), (500, 0), (520, 0), (550, 0), (560, 50), (620, 50)];
        let expected = [(0, Tick::Due), (500, Tick::Stalled), (550, Tick::Stalled), (560, Tick::Due)];
        assert_eq!(ticks(calls.map(|(real, simulated)| (real, Some(simulated)))), expected);
    }
}
