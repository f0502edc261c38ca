//! Seeded chance. Each use has a stream of its own, so that adding one kind of noise leaves the others as they were.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;

/// What a stream of chance is for.
#[derive(Clone, Copy, Debug)]
pub(super) enum Stream {
    Pose,
    Twist,
    Delay,
    Cycles,
    Localiser,
    /// The laser of this index.
    Laser(usize),
}

#[derive(Clone, Debug)]
pub(super) struct Noise(Xoshiro256PlusPlus);

impl Noise {
    /// A course's `seed` has 32 bits, and the stream goes above them.
    pub fn new(seed: u64, stream: Stream) -> Self {
        let stream = match stream {
            Stream::Pose => 0,
            Stream::Twist => 1,
            Stream::Delay => 2,
            Stream::Cycles => 3,
            Stream::Localiser => 255,
            Stream::Laser(index) => 4 + index as u64,
        };
        Self(Xoshiro256PlusPlus::seed_from_u64(seed ^ (stream << 32)))
    }

    /// A draw from 0 up to 1.
    pub fn uniform(&mut self) -> f64 {
        self.0.random()
    }

    /// A draw from the normal distribution round zero.
    pub fn gaussian(&mut self, deviation: f64) -> f64 {
        deviation * self.0.sample::<f64, _>(StandardNormal)
    }
}
