//! Seeded chance. Each use has a stream of its own, so that adding one kind of noise leaves the others as they were.

use std::f64::consts::TAU;

/// What a stream of chance is for.
#[derive(Clone, Copy, Debug)]
pub(super) enum Stream {
    Pose,
    Twist,
    Delay,
    Cycles,
    /// The laser of this index.
    Laser(usize),
}

#[derive(Clone, Debug)]
pub(super) struct Noise(fastrand::Rng);

impl Noise {
    /// A course's `seed` has 32 bits, and the stream goes above them.
    pub fn new(seed: u64, stream: Stream) -> Self {
        let stream = match stream {
            Stream::Pose => 0,
            Stream::Twist => 1,
            Stream::Delay => 2,
            Stream::Cycles => 3,
            Stream::Laser(index) => 4 + index as u64,
        };
        Self(fastrand::Rng::with_seed(seed ^ (stream << 32)))
    }

    /// A draw from 0 up to 1.
    pub fn uniform(&mut self) -> f64 {
        self.0.f64()
    }

    /// A draw from the normal distribution round zero, by the Box-Muller transform.
    pub fn gaussian(&mut self, deviation: f64) -> f64 {
        deviation * ((-2.0 * (1.0 - self.uniform()).ln()).sqrt() * (TAU * self.uniform()).cos())
    }
}
