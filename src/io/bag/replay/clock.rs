//! What the robot's clock showed when the recorder received a message.

use crate::io::inputs::Time;

/// Clocks that are this close at the start, in seconds, are one clock, and the difference is the messages' delay.
const SAME_CLOCK: f64 = 0.25;
/// The robot's clock has jumped if a reading is this far before the last, or this far ahead of the recorder, s.
const JUMP: (f64, f64) = (1.0, 10.0);

/// A reading of both clocks.
#[derive(Clone, Copy, Debug)]
pub(super) struct Reading {
    pub recorder: Time,
    pub robot: Time,
}

/// The recorder's clock is often not the robot's: a simulation has a time and a pace of its own, and a laptop that
/// records may be seconds off. Then the robot's is followed by readings: `/clock`, or else the odometry's stamps.
#[derive(Debug)]
pub(super) enum RobotClock {
    Recorders,
    Followed { first: Reading, last: Reading, now: Time },
}

impl RobotClock {
    pub fn new(first: Option<Reading>) -> Self {
        match first.filter(|first| first.robot.since(first.recorder).abs() > SAME_CLOCK) {
            Some(first) => Self::Followed { first, last: first, now: Time(i64::MIN) },
            None => Self::Recorders,
        }
    }

    /// Takes a reading, and says whether the robot's clock has jumped.
    pub fn read(&mut self, reading: Reading) -> bool {
        let Self::Followed { first, last, now } = self else { return false };
        let (step, waited) = (reading.robot.since(last.robot), reading.recorder.since(last.recorder));
        let jumped = step < -JUMP.0 || step > waited + JUMP.1;
        if jumped {
            (*first, *now) = (reading, reading.robot);
        }
        if jumped || step >= 0.0 {
            *last = reading;
        }
        jumped
    }

    /// The robot's time at the recorder's time `received`. It goes back only at a jump.
    pub fn at(&mut self, received: Time) -> Time {
        let Self::Followed { first, last, now } = self else { return received };
        let elapsed = last.recorder.since(first.recorder);
        // Until the pace is known it is taken for slow: running ahead would make fresh inputs look stale.
        let pace = if elapsed > 0.0 { (last.robot.since(first.robot) / elapsed).min(1.0) } else { 0.0 };
        let since = received.since(last.recorder);
        *now = last.robot.after(if since < 0.0 { since } else { since * pace }).max(*now);
        *now
    }
}
