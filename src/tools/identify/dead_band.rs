//! Looks for small commands that the base ignored.

use super::model::Model;
use super::stretch::Stretch;

/// The model has settled on a command once it is within this share of it.
const SETTLED: f64 = 0.3;
/// Commands must have been ignored for this long in all, s.
const LEAST_EVIDENCE: f64 = 0.4;
/// Below a dead band the base moves at less than this share of the command, on average.
const IGNORED: f64 = 0.2;
/// The missing motion must be this many standard deviations of the odometry's noise.
const SIGNIFICANCE: f64 = 4.0;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct DeadBand {
    /// The greatest command that was ignored, or 0 if none was seen to be.
    pub ignored: f64,
    /// The least command from which on the base was seen to obey, or 0 if none was held for long enough.
    pub obeyed: f64,
}

/// A sample at which a base with no dead band would have been moving as it was told.
struct Witness {
    command: f64,
    expected: f64,
    measured: f64,
    duration: f64,
}

/// Sums over some witnesses.
#[derive(Clone, Copy, Default)]
struct Sums {
    expected: f64,
    shared: f64,
    duration: f64,
}

impl Sums {
    fn with(self, it: &Witness) -> Self {
        Self {
            expected: self.expected + it.expected * it.expected,
            shared: self.shared + it.expected * it.measured,
            duration: self.duration + it.duration,
        }
    }

    /// By how much standing still explains them better than obeying does, in squared error.
    fn merit(&self) -> f64 {
        self.expected - 2.0 * self.shared
    }
}

/// Splits the commands by size where standing still below, and obeying above, explains the odometry best.
pub(super) fn dead_band(stretches: &[Stretch], model: Model, noise: f64) -> DeadBand {
    let witnesses = witnesses(stretches, Model { dead_band: 0.0, ..model });
    let (mut sums, mut best, mut count) = (Sums::default(), Sums::default(), 0);
    for (index, pair) in witnesses.windows(2).enumerate() {
        sums = sums.with(&pair[0]);
        if pair[0].command < pair[1].command && sums.merit() > best.merit() {
            (best, count) = (sums, index + 1);
        }
    }
    let is_clear = |sums: &Sums| sums.duration >= LEAST_EVIDENCE && sums.expected > (SIGNIFICANCE * noise).powi(2);
    if is_clear(&best) && best.shared < IGNORED * best.expected {
        return DeadBand { ignored: witnesses[count - 1].command, obeyed: witnesses[count].command };
    }
    let mut sums = Sums::default();
    let obeyed = witnesses.iter().find(|witness| {
        sums = sums.with(witness);
        is_clear(&sums) && sums.merit() < 0.0
    });
    DeadBand { ignored: 0.0, obeyed: obeyed.map_or(0.0, |witness| witness.command) }
}

/// By rising size of the command.
fn witnesses(stretches: &[Stretch], model: Model) -> Vec<Witness> {
    let mut all = Vec::new();
    for stretch in stretches {
        for (pair, expected) in stretch.samples.windows(2).zip(stretch.speeds(model).skip(1)) {
            let ((time, measured), duration) = (pair[1], pair[1].0 - pair[0].0);
            // The greater of the two, since the odometry may answer to either.
            let [before, now] = [pair[0].0, time].map(|time| model.acting(&stretch.commands, time));
            let command = if before.abs() > now.abs() { before } else { now };
            if (expected - model.gain * command).abs() < SETTLED * expected.abs() {
                all.push(Witness { command: command.abs(), expected, measured, duration });
            }
        }
    }
    all.sort_by(|a, b| a.command.total_cmp(&b.command));
    all
}
