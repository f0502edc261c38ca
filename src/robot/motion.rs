//! The model of the base: it obeys each command after a delay, and approaches it within its acceleration limits.

use std::collections::VecDeque;

use super::Limits;
use crate::geometry::{Pose, Twist};
use crate::robot::Input;

/// The model's longest step, in seconds.
const STEP: f64 = 0.01;
/// Commands are remembered this long after they take effect, and no measurement counts as older.
const MEMORY: f64 = 1.0;

/// The base at one moment.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Motion {
    pub pose: Pose,
    pub velocity: Twist,
    pub time: f64,
}

impl Motion {
    /// `duration` as a number of equal steps, and their length.
    pub fn steps(duration: f64) -> (usize, f64) {
        let count = (duration / STEP - 1e-6).ceil().max(1.0);
        (count as usize, duration / count)
    }

    /// Changes the velocity as obeying `command` for `step` does.
    #[inline]
    pub fn accelerate(&mut self, limits: &Limits, command: Twist, step: f64) {
        let (from, to) = (self.velocity.axes(), command.axes());
        self.velocity = Twist::from_axes(|i| {
            limits.ramp(i, from[i], if to[i].abs() < limits.deadband[i] { 0.0 } else { to[i] }, step)
        });
    }

    #[inline]
    pub fn coast(&mut self, step: f64) {
        self.pose = self.pose.advanced(self.velocity, step);
        self.time += step;
    }
}

/// The commands that were sent lately, some of which the base has yet to obey.
#[derive(Clone, Debug)]
pub(crate) struct CommandHistory {
    sent: VecDeque<(f64, Twist)>,
}

impl CommandHistory {
    pub fn new() -> Self {
        Self { sent: VecDeque::with_capacity(256) }
    }

    pub fn clear(&mut self) {
        self.sent.clear();
    }

    /// Takes back the last command, which was never sent.
    #[cfg(feature = "ros")]
    pub fn withdraw_last(&mut self) {
        self.sent.pop_back();
    }

    pub fn last(&self) -> Option<(f64, Twist)> {
        self.sent.back().copied()
    }

    pub fn push(&mut self, time: f64, command: Twist, limits: &Limits) {
        // A command that is sent no later than another replaces it, so a clock that stands still fills no memory.
        while self.sent.back().is_some_and(|&(sent, _)| sent >= time) {
            self.sent.pop_back();
        }
        while self.sent.get(1).is_some_and(|&(sent, _)| sent + limits.delay + MEMORY < time) {
            self.sent.pop_front();
        }
        self.sent.push_back((time, command));
    }

    /// The velocity at `time` of a base with no delay. Before the first command it is that command's.
    pub fn velocity_at(&self, time: f64, limits: &Limits) -> Twist {
        let obeyed = self.sent.partition_point(|&(sent, _)| sent <= time);
        let Some(&(_, before)) = self.sent.get(obeyed.saturating_sub(2)) else { return Twist::ZERO };
        let (sent, command) = self.sent[obeyed.saturating_sub(1)];
        let mut motion = Motion { velocity: before, ..Motion::default() };
        motion.accelerate(limits, command, (time - sent).max(0.0));
        motion.velocity
    }

    /// The base at the moment when a command that is sent now takes effect.
    pub fn predict(&self, input: &Input, limits: &Limits) -> Motion {
        let age = input.age.clamp(0.0, MEMORY);
        let mut motion = Motion { pose: input.pose, velocity: input.velocity, time: input.time - age };
        let (count, step) = Motion::steps(age + limits.delay);
        for _ in 0..count {
            let obeyed = self.sent.partition_point(|&(sent, _)| sent + limits.delay <= motion.time + step / 2.0);
            if let Some(&(_, command)) = obeyed.checked_sub(1).and_then(|i| self.sent.get(i)) {
                motion.accelerate(limits, command, step);
            }
            motion.coast(step);
        }
        motion
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::params::Robot;

    #[test]
    fn a_command_on_its_way_counts_from_when_it_takes_effect() {
        let limits = Limits::new(&Robot { command_delay: 0.2, acc_lim_x: 1000.0, ..Robot::default() });
        let mut commands = CommandHistory::new();
        commands.push(9.9, Twist::ZERO, &limits);
        let input = Input { age: 0.1, ..Input::new(10.0, Pose::default(), Twist::new(0.5, 0.0, 0.0)) };
        let motion = commands.predict(&input, &limits);
        assert!((motion.pose.x - 0.1).abs() < 1e-9 && (motion.time - 10.2).abs() < 1e-9);
        assert_eq!(motion.velocity, Twist::ZERO);
    }
}
