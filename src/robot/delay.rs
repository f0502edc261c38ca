//! Noticing that the base obeys later than `command_delay` says.
//!
//! Few users know their delay, and a velocity smoother or a motor driver easily adds 0.1 s to it. So odometry is
//! compared with the commands as they were a range of delays ago, and a delay that fits clearly better takes over.

use super::Limits;
use super::motion::CommandHistory;
use crate::robot::Input;

/// The delays that are tried: `command_delay` and up to 0.4 s more.
const TRIED: usize = 17;
const SPACING: f64 = 0.025;
/// How long a measurement counts, in seconds.
const MEMORY: f64 = 10.0;
/// Another delay takes over if its squared error is under this share of the present one's.
const CLEARLY: f64 = 0.6;
/// A base whose squared error at the best delay is over this share of its squared velocity does not obey at all.
const DISOBEYS: f64 = 0.05;
/// Squared errors under this, in shares of the top speeds, tell nothing.
const NOISE: f64 = 1e-3;

#[derive(Clone, Debug, Default)]
pub(crate) struct DelayEstimator {
    errors: [f64; TRIED],
    signal: f64,
    chosen: usize,
}

impl DelayEstimator {
    /// The delay to reckon with, after one more measurement. `least` is `command_delay`.
    pub fn update(&mut self, commands: &CommandHistory, input: &Input, limits: &Limits, least: f64) -> f64 {
        let delay = |i: usize| least + SPACING * i as f64;
        let squared = |velocity: [f64; 3]| {
            let scales =
                [limits.top_speed(false).max(0.1), limits.top_speed(false).max(0.1), limits.top_turn_rate().max(0.2)];
            (0..3).map(|axis| (velocity[axis] / scales[axis]).powi(2)).sum::<f64>()
        };
        let (measured, keep) = (input.velocity.axes(), 1.0 - limits.period / MEMORY);
        self.signal = keep * self.signal + squared(measured);
        for (i, error) in self.errors.iter_mut().enumerate() {
            let expected = commands.velocity_at(input.time - input.age.max(0.0) - delay(i), limits).axes();
            *error = keep * *error + squared(std::array::from_fn(|axis| expected[axis] - measured[axis]));
        }
        let best = (0..TRIED).fold(0, |best, i| if self.errors[i] < self.errors[best] { i } else { best });
        if self.errors[best] > DISOBEYS * self.signal + NOISE {
            self.chosen = 0;
        } else if self.errors[best] + NOISE < CLEARLY * self.errors[self.chosen] {
            self.chosen = best;
        }
        delay(self.chosen)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::{Pose, Twist};
    use crate::params::Robot;

    /// The estimate after 6 s of swaying commands, on a base whose velocity at a time is `obeys(commands, time)`.
    fn estimate(obeys: impl Fn(&dyn Fn(f64) -> Twist, f64) -> Twist) -> f64 {
        let limits = Limits::new(&Robot::default());
        let command =
            |time: f64| Twist::new(0.2 - 0.2 * (2.0 * time.max(0.0)).cos(), 0.0, 0.5 * (2.5 * time.max(0.0)).sin());
        let (mut commands, mut lag, mut delay) = (CommandHistory::new(), DelayEstimator::default(), 0.0);
        for time in (0..120).map(|i| f64::from(i) * 0.05) {
            delay = lag.update(&commands, &Input::new(time, Pose::default(), obeys(&command, time)), &limits, 0.05);
            commands.push(time, command(time), &limits);
        }
        delay
    }

    #[test]
    fn a_late_base_is_found_out_through_noise() {
        let noise = |time: f64| 1.0 + 0.05 * (time * 1e4).sin();
        let found = estimate(|command, time| command(time - 0.25).scaled(noise(time)));
        assert!((0.19..0.26).contains(&found), "{found}");
    }

    #[test]
    fn a_prompt_base_and_one_that_does_not_obey_keep_the_parameter() {
        assert_eq!(estimate(|command, time| command(time)), 0.05);
        assert_eq!(estimate(|_, _| Twist::ZERO), 0.05);
        assert_eq!(estimate(|_, _| Twist::new(0.3, 0.0, -0.4)), 0.05);
    }
}
