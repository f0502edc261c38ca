//! The parts of the recordings that one axis is fitted to.

use super::model::{Model, Timed};
use super::recording::{LONGEST_GAP, Recording};

/// What a base does once a command is this old, in seconds, depends on its timeout, which is not known.
const COMMAND_HOLDS: f64 = 0.6;
/// A command to stop is trusted for longer, s. After that something else may be driving, such as a recovery.
const STOP_HOLDS: f64 = 2.0;
/// A bump begins and ends within this long of where it shows clearly, s.
const ROUND_BUMP: f64 = 0.4;
/// The longest delay that is looked for, s.
pub(super) const LONGEST_DELAY: f64 = 1.5;
/// Long recordings are cut into stretches of this many samples, of which the liveliest are used.
const LONGEST_STRETCH: usize = 1500;
/// More samples would make the fit slower, but hardly surer.
const MOST_SAMPLES: usize = 12_000;

/// Unbroken odometry of one axis, with the commands that bear on it.
#[derive(Clone, Debug)]
pub(super) struct Stretch {
    pub commands: Vec<Timed>,
    pub samples: Vec<Timed>,
}

impl Stretch {
    /// Takes those of `commands` that can act on `samples`.
    fn new(commands: &[Timed], samples: Vec<Timed>) -> Self {
        let sent_by = |time: f64| commands.partition_point(|&(sent, _)| sent <= time);
        let first = sent_by(samples[0].0 - LONGEST_DELAY).saturating_sub(1);
        let mut commands = commands[first..sent_by(samples[samples.len() - 1].0)].to_vec();
        commands.dedup_by_key(|(_, command)| *command);
        Self { commands, samples }
    }

    pub fn speeds(&self, model: Model) -> impl Iterator<Item = f64> {
        model.speeds(&self.commands, &self.samples)
    }

    pub fn duration(&self) -> f64 {
        self.samples[self.samples.len() - 1].0 - self.samples[0].0
    }

    /// The parts that lie clear of every sample which is farther than `bump` from the model.
    pub fn undisturbed(&self, model: Model, bump: f64) -> Vec<Self> {
        let bumps = self.speeds(model).zip(&self.samples).filter(|(speed, sample)| (speed - sample.1).abs() > bump);
        let bumps: Vec<f64> = bumps.map(|(_, sample)| sample.0).collect();
        let is_near = |&(time, _): &Timed| {
            bumps.get(bumps.partition_point(|&bump| bump < time - ROUND_BUMP)).is_some_and(|&it| it < time + ROUND_BUMP)
        };
        let parts = self.samples.split(is_near).filter(|part| part.len() > 2);
        parts.map(|part| Self::new(&self.commands, part.into())).collect()
    }

    /// How much the command changes, for each sample.
    fn liveliness(&self) -> f64 {
        let changes = self.commands.windows(2).map(|pair| (pair[1].1 - pair[0].1).abs());
        (self.commands[0].1.abs() + changes.sum::<f64>()) / self.samples.len() as f64
    }
}

/// The stretches in which the axis was told to move. `is_left_out` is asked with a recording's place and a sample's.
pub(super) fn stretches(
    recordings: &[Recording],
    axis: usize,
    is_left_out: &dyn Fn(usize, usize) -> bool,
) -> Vec<Stretch> {
    let mut all = Vec::new();
    for (place, recording) in recordings.iter().enumerate() {
        let commands = recording.commands_on(axis);
        let samples: Vec<_> = (recording.speeds_on(axis).into_iter().enumerate())
            .filter(|&(index, (time, _))| is_commanded(recording, time) && !is_left_out(place, index))
            .collect();
        let unbroken = samples.chunk_by(|(a, before), (b, after)| a + 1 == *b && after.0 - before.0 <= LONGEST_GAP);
        for part in unbroken.flat_map(|run| run.chunks(LONGEST_STRETCH)).filter(|part| part.len() > 2) {
            let stretch = Stretch::new(&commands, part.iter().map(|(_, sample)| *sample).collect());
            if stretch.commands.iter().any(|&(_, command)| command != 0.0) {
                all.push(stretch);
            }
        }
    }
    all.sort_by(|a, b| b.liveliness().total_cmp(&a.liveliness()));
    let mut taken = 0;
    all.retain(|stretch| {
        taken += stretch.samples.len();
        taken <= MOST_SAMPLES
    });
    all
}

/// Whether it is known what the base was being told at `time`.
pub(super) fn is_commanded(recording: &Recording, time: f64) -> bool {
    let last = recording.commands.partition_point(|&(sent, _)| sent <= time).checked_sub(1);
    last.map(|last| recording.commands[last]).is_some_and(|(sent, command)| {
        time - sent <= if command.axes() == [0.0; 3] { STOP_HOLDS } else { COMMAND_HOLDS }
    })
}
