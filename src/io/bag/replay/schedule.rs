//! When the cycles of a replay fall.

use crate::io::inputs::Time;

/// Of a longer silence in a bag, only this many seconds are replayed. A clock that is set may leap by years.
const LONGEST_SILENCE: f64 = 10.0;

/// A cycle's moment on the robot's clock, and in the replay, which counts from the bag's start and never goes back.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tick {
    pub robot: Time,
    pub replay: Time,
}

#[derive(Debug)]
pub(super) struct Schedule {
    frequency: f64,
    first: Tick,
    next: u64,
    last_message: Time,
}

impl Schedule {
    pub fn new(first: Tick, frequency: f64) -> Self {
        Self { frequency, first, next: 0, last_message: first.robot }
    }

    fn tick(&self) -> Tick {
        let at = |first: Time| first.cycle(self.next, self.frequency);
        Tick { robot: at(self.first.robot), replay: at(self.first.replay) }
    }

    /// Goes on from `now` after the robot's clock has jumped there.
    pub fn restart(&mut self, now: Time) {
        *self = Self::new(Tick { robot: now, ..self.tick() }, self.frequency);
    }

    /// The next cycle that falls before a message at `now`. So a cycle has all the messages of its own moment.
    pub fn next_before(&mut self, now: Time) -> Option<Tick> {
        let tick = self.tick();
        if tick.robot >= now {
            self.last_message = now;
            return None;
        }
        if tick.robot.since(self.last_message) > LONGEST_SILENCE {
            *self = Self::new(Tick { robot: now, replay: tick.replay.after(now.since(tick.robot)) }, self.frequency);
            return None;
        }
        self.next += 1;
        Some(tick)
    }
}
