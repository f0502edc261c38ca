//! A Kalman filter for something that keeps its velocity, more or less. Both axes share one covariance.

use crate::geometry::{Frame, Point};

/// How fast the variance of a walker's velocity grows, m²/s³.
const AGILITY: f64 = 0.3;
/// The standard deviation of the velocity of something that has been seen once, m/s.
const ANY_SPEED: f64 = 1.5;

#[derive(Clone, Copy, Debug)]
pub(super) struct Filter {
    pub time: f64,
    pub position: Point,
    pub velocity: Point,
    /// The variance of the position, its covariance with the velocity, and the variance of that.
    covariance: [f64; 3],
}

impl Filter {
    pub fn new(time: f64, position: Point, deviation: f64) -> Self {
        Self { time, position, velocity: Point::zeros(), covariance: [deviation.powi(2), 0.0, ANY_SPEED.powi(2)] }
    }

    pub fn position_at(&self, time: f64) -> Point {
        self.position + self.velocity * (time - self.time)
    }

    /// The estimate at `time`, or as it is if that is in its past.
    pub fn predicted(&self, time: f64) -> Self {
        let (step, [position, both, velocity]) = ((time - self.time).max(0.0), self.covariance);
        let covariance = [
            position + step * (2.0 * both + step * (velocity + step * AGILITY / 3.0)),
            both + step * (velocity + step * AGILITY / 2.0),
            velocity + step * AGILITY,
        ];
        Self { time: self.time + step, position: self.position + self.velocity * step, covariance, ..*self }
    }

    /// Takes in a position that was `measured` at `time`. A slower laser's may be older than the last.
    pub fn update(&mut self, time: f64, measured: Point, deviation: f64) {
        *self = self.predicted(time);
        let (surprise, [position, both, velocity]) = (measured - self.position_at(time), self.covariance);
        let gains = [position, both].map(|part| part / (position + deviation.powi(2)));
        self.position += surprise * gains[0];
        self.velocity += surprise * gains[1];
        self.covariance = [position * (1.0 - gains[0]), both * (1.0 - gains[0]), velocity - both * gains[1]];
    }

    pub fn position_deviation(&self) -> f64 {
        self.covariance[0].sqrt()
    }

    pub fn velocity_deviation(&self) -> f64 {
        self.covariance[2].sqrt()
    }

    pub fn shift(&mut self, by: &Frame) {
        (self.position, self.velocity) = (by.to_world(self.position), by.rotate(self.velocity));
    }
}
