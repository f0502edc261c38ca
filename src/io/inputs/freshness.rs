//! How old a stream of messages is, given that stamps cannot always be believed.

use super::Time;
use crate::error::{InputError, require};

/// Stamps that keep coming this far behind the clock, in seconds, are from another clock and not from a slow link.
const OTHER_CLOCK: f64 = 3600.0;
/// A simulated clock moves in steps, and messages overtake it by up to this, in seconds. Gazebo Classic's steps are 0.1 s.
const CLOCK_STEP: f64 = 0.25;

/// When a message comes, on our clock.
#[derive(Clone, Copy, Debug)]
pub(super) struct Arrival {
    pub now: Time,
    pub is_simulated: bool,
}

/// When the last usable message of a stream was measured.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Freshness {
    last_stamp: Option<Time>,
    measured: Option<Time>,
    /// How old that message was on arrival, in seconds.
    lateness: f64,
}

impl Freshness {
    /// When, on our clock, a message with `stamp` was measured.
    ///
    /// That is its stamp, so an old latched message is old. But it is its arrival if the stamp is unset, lies further
    /// ahead than our clock may lag, or is one of a series that runs on another clock, as a simulator's does.
    pub fn date(&mut self, stamp: Time, Arrival { now, is_simulated }: Arrival) -> Result<Time, InputError> {
        let runs_on = self.last_stamp.replace(stamp).is_some_and(|last| stamp > last);
        let is_ahead = stamp.since(now) > if is_simulated { CLOCK_STEP } else { 0.0 };
        let unreliable = stamp == Time::ZERO || is_ahead || (runs_on && now.since(stamp) > OTHER_CLOCK);
        let time = if unreliable { self.measured.map_or(now, |measured| measured.max(now)) } else { stamp };
        let behind = self.measured.map_or(0.0, |measured| measured.since(time));
        require(behind <= 0.0, || format!("its stamp is out of order, {behind:.3} s before the last one"))?;
        Ok(time)
    }

    /// Notes that the message which [`Self::date`] put at `time` was usable.
    pub fn accept(&mut self, time: Time, now: Time) {
        self.measured = Some(time);
        self.lateness = now.since(time);
    }

    /// Forgets the last message, but not how the stream's stamps run.
    pub fn forget(&mut self) {
        self.measured = None;
    }

    pub fn measured(&self) -> Option<Time> {
        self.measured
    }

    /// Whether the last message was taken to be as old as its arrival.
    #[cfg(any(feature = "ros", test))]
    pub fn is_dated_by_arrival(&self) -> bool {
        self.last_stamp.is_some() && self.lateness == 0.0
    }

    /// If the stream is stale at `now`, how, in words. A `timeout` of zero is none.
    pub fn staleness(&self, now: Time, timeout: f64, parameter: &str) -> Option<String> {
        let age = now.since(self.measured?);
        (timeout > 0.0 && age > timeout).then(|| {
            let mut words = format!("is stale: {age:.1} s old, and {parameter} is {timeout} s");
            if self.lateness > timeout {
                words += &format!(" (it was {:.1} s old on arrival: latched, or do the clocks differ?)", self.lateness);
            }
            words
        })
    }
}
