//! The one model of how commands become motion. Prediction, the planners and the guard all ask it.

use super::delay::DelayEstimator;
use super::motion::CommandHistory;
use super::{Input, Limits, Motion};
use crate::geometry::Twist;
use crate::params::Robot;

/// After a silence this much longer than two periods, in seconds, the base is taken to obey no command of ours.
const SILENCE: f64 = 1.0;

#[derive(Clone, Debug)]
pub(crate) struct BaseModel {
    pub limits: Limits,
    history: CommandHistory,
    delay: DelayEstimator,
    /// The base when a command that is sent now takes effect.
    pub start: Motion,
    pub measured: Twist,
}

impl BaseModel {
    pub fn new(robot: &Robot) -> Self {
        let (history, delay) = (CommandHistory::new(), DelayEstimator::default());
        Self { limits: Limits::new(robot), history, delay, start: Motion::default(), measured: Twist::ZERO }
    }

    pub fn set_params(&mut self, robot: &Robot) {
        self.limits = Limits::new(robot);
    }

    /// The last command, and when it was sent.
    pub fn last_sent(&self) -> Option<(f64, Twist)> {
        self.history.last()
    }

    pub fn last(&self) -> Twist {
        self.last_sent().unwrap_or_default().1
    }

    /// Whether the last command is too long ago to count at `time`, or lies after it.
    pub fn is_outdated(&self, time: f64) -> bool {
        self.last_sent().is_some_and(|(sent, _)| !(0.0..SILENCE + 2.0 * self.limits.period).contains(&(time - sent)))
    }

    pub fn forget_commands(&mut self) {
        self.history.clear();
    }

    #[cfg(feature = "ros")]
    pub fn withdraw_last(&mut self) {
        self.history.withdraw_last();
    }

    pub fn record(&mut self, time: f64, command: Twist) {
        self.history.push(time, command, &self.limits);
    }

    /// Takes in a measurement, and predicts from it.
    pub fn observe(&mut self, input: &Input, robot: &Robot) {
        if robot.estimate_command_delay && self.last() != Twist::ZERO {
            self.limits.delay = self.delay.update(&self.history, input, &self.limits, robot.command_delay);
        }
        (self.start, self.measured) = (self.history.predict(input, &self.limits), input.velocity);
    }

    /// This base at `input`, with `command` as its last whatever the speed limits say of that.
    #[cfg(feature = "tools")]
    pub fn obeying(&self, input: &Input, command: Twist) -> Self {
        let mut base = Self { history: CommandHistory::new(), ..self.clone() };
        let limits = &mut base.limits;
        (limits.low, limits.high) = ([f64::MIN; 3], [f64::MAX; 3]);
        (limits.speed, limits.turning_radius) = (f64::INFINITY, 0.0);
        base.start = base.history.predict(input, &base.limits);
        base.record(input.time, command);
        base
    }

    /// The robot as the planners start from it, with the last command as its velocity, and the limits that they keep.
    pub fn for_planning(&self) -> (Motion, Limits) {
        (Motion { velocity: self.last(), ..self.start }, self.limits)
    }
}
