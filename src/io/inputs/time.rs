//! Moments on the ROS clock.

use serde::{Deserialize, Serialize};

const NANOS: i64 = 1_000_000_000;

/// A moment, in whole nanoseconds so that a recording holds it exactly. On the wire it is `builtin_interfaces/Time`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(from = "(i32, u32)", into = "(i32, u32)")]
pub(crate) struct Time(pub i64);

impl Time {
    pub const ZERO: Self = Self(0);

    pub fn seconds(self) -> f64 {
        self.0 as f64 / NANOS as f64
    }

    /// The seconds from `earlier` to this moment.
    pub fn since(self, earlier: Self) -> f64 {
        Self(self.0.saturating_sub(earlier.0)).seconds()
    }

    /// The moment `seconds` later.
    pub fn after(self, seconds: f64) -> Self {
        Self(self.0.saturating_add((seconds * NANOS as f64).round() as i64))
    }

    /// When cycle `number` is due, if cycle 0 is at this moment.
    #[cfg(any(feature = "tools", test))]
    pub fn cycle(self, number: u64, frequency: f64) -> Self {
        self.after(number as f64 / frequency)
    }
}

impl From<(i32, u32)> for Time {
    fn from((seconds, nanos): (i32, u32)) -> Self {
        Self(i64::from(seconds) * NANOS + i64::from(nanos))
    }
}

impl From<Time> for (i32, u32) {
    fn from(time: Time) -> Self {
        (time.0.div_euclid(NANOS) as i32, time.0.rem_euclid(NANOS) as u32)
    }
}

impl From<std::time::Duration> for Time {
    fn from(since_epoch: std::time::Duration) -> Self {
        Self(since_epoch.as_nanos().try_into().unwrap_or(i64::MAX))
    }
}
