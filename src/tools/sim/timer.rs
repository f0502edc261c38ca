//! When control cycles run.

use super::noise::{Noise, Stream};
use crate::io::inputs::Time;

/// A steady timer on a computer that is sometimes busy.
#[derive(Clone, Debug)]
pub(super) struct CycleTimer {
    frequency: f64,
    /// The share of cycles that start late, and by how long, s.
    late: [f64; 2],
    noise: Noise,
    tick: u64,
    /// When the next cycle runs.
    pub due: Time,
}

impl CycleTimer {
    pub fn new(frequency: f64, late: [f64; 2], seed: u64) -> Self {
        Self { frequency, late, noise: Noise::new(seed, Stream::Cycles), tick: 0, due: Time::ZERO }
    }

    /// Moves on to the next cycle. Ticks that passed while the last was late are missed.
    pub fn advance(&mut self) {
        let ([share, lateness], last) = (self.late, self.due);
        while self.due <= last {
            self.tick += 1;
            self.due = Time::ZERO.cycle(self.tick, self.frequency);
        }
        if self.noise.uniform() < share {
            self.due = self.due.after(lateness);
        }
    }
}
