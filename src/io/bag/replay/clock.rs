//! What the robot's clock showed when the recorder received a message.

use std::ops::ControlFlow;

use super::choice::Choice;
use super::role::Role;
use crate::io::bag::error::BagError;
use crate::io::bag::read::{Bag, Record};
use crate::io::inputs::msg::{self, Cdr};
use crate::io::inputs::{Time, Topic};

/// Clocks that are this close at the start, in seconds, are one clock, and the difference is the messages' delay.
const SAME_CLOCK: f64 = 0.25;
/// The robot's clock has jumped if a reading is this far before the last, or this far ahead of the recorder, s.
const JUMP: (f64, f64) = (1.0, 10.0);

/// Follows the robot's clock through a bag.
#[derive(Debug)]
pub(super) struct Timekeeper {
    /// The topic whose messages are readings of it.
    role: Role,
    clock: RobotClock,
}

impl Timekeeper {
    pub fn new(bag: &mut Bag, choice: &Choice) -> Result<Self, BagError> {
        let role = if choice.places(Role::Clock).is_empty() { Role::Input(Topic::Odometry) } else { Role::Clock };
        let mut first = None;
        // A recording of ours is on the robot's clock, whatever the stamps in it say.
        if bag.parameters().is_none() {
            bag.read(choice.places(role), &mut |record| {
                first = reading(record);
                if first.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            })?;
        }
        Ok(Self { role, clock: RobotClock::new(first) })
    }

    /// The robot's time when `record` was received, and whether its clock has just jumped there.
    pub fn at(&mut self, role: Role, record: Record) -> (Time, bool) {
        let jumped = role == self.role && reading(record).is_some_and(|reading| self.clock.read(reading));
        (self.clock.at(record.received), jumped)
    }
}

/// Whether the robot's clock is another than the recorder's, so that a replay may last longer than the recording.
pub(crate) fn has_own_clock(bag: &mut Bag, choice: &Choice) -> Result<bool, BagError> {
    Ok(matches!(Timekeeper::new(bag, choice)?.clock, RobotClock::Followed { .. }))
}

/// The reading that a clock or odometry message starts with, if it is set.
fn reading(record: Record) -> Option<Reading> {
    let robot = msg::Clock::decode(record.data).ok()?.clock;
    (robot != Time::ZERO).then_some(Reading { recorder: record.received, robot })
}

/// A reading of both clocks.
#[derive(Clone, Copy, Debug)]
struct Reading {
    recorder: Time,
    robot: Time,
}

/// The recorder's clock is often not the robot's: a simulation has a time and a pace of its own, and a laptop that
/// records may be seconds off. Then the robot's is followed by readings: `/clock`, or else the odometry's stamps.
#[derive(Debug)]
enum RobotClock {
    Recorders,
    Followed { first: Reading, last: Reading, now: Time },
}

impl RobotClock {
    fn new(first: Option<Reading>) -> Self {
        match first.filter(|first| first.robot.since(first.recorder).abs() > SAME_CLOCK) {
            Some(first) => Self::Followed { first, last: first, now: Time(i64::MIN) },
            None => Self::Recorders,
        }
    }

    /// Takes a reading, and says whether the robot's clock has jumped.
    fn read(&mut self, reading: Reading) -> bool {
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
    fn at(&mut self, received: Time) -> Time {
        let Self::Followed { first, last, now } = self else { return received };
        let elapsed = last.recorder.since(first.recorder);
        // Until the pace is known it is taken for slow: running ahead would make fresh inputs look stale.
        let pace = if elapsed > 0.0 { (last.robot.since(first.robot) / elapsed).min(1.0) } else { 0.0 };
        let since = received.since(last.recorder);
        *now = last.robot.after(if since < 0.0 { since } else { since * pace }).max(*now);
        *now
    }
}
