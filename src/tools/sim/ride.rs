//! How gently the base moves: the most acceleration, sideways acceleration and jerk.

use std::collections::VecDeque;

use super::base::STEP;
use crate::geometry::{Point, Twist};

/// Differences are taken over at least this long, s, and over whole control periods. Over less they would show the
/// steps between commands.
const SPAN: f64 = 0.1;

#[derive(Clone, Debug)]
pub(super) struct Ride {
    /// The body's velocity, in its own frame, at each step of the last two spans.
    recent: VecDeque<Point>,
    pub acceleration: f64,
    /// Speed times turn rate.
    pub lateral: f64,
    pub jerk: f64,
}

impl Ride {
    /// For a base that starts at rest.
    pub fn new(controller_frequency: f64) -> Self {
        let span = (SPAN * controller_frequency - 1e-9).ceil() / controller_frequency;
        let recent = vec![Point::zeros(); 2 * (span / STEP).round() as usize + 1].into();
        Self { recent, acceleration: 0.0, lateral: 0.0, jerk: 0.0 }
    }

    pub fn note_step(&mut self, velocity: Twist) {
        self.recent.pop_front();
        self.recent.push_back(Point::new(velocity.vx, velocity.vy));
        let steps = self.recent.len() / 2;
        let ([first, middle, last], span) = ([0, steps, 2 * steps].map(|at| self.recent[at]), steps as f64 * STEP);
        self.acceleration = self.acceleration.max((last - middle).norm() / span);
        self.jerk = self.jerk.max((last - 2.0 * middle + first).norm() / (span * span));
        self.lateral = self.lateral.max(velocity.speed() * velocity.wz.abs());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_second_of_steady_jerk_is_measured_as_that() {
        let mut ride = Ride::new(20.0);
        (0..=100).map(|step| f64::from(step) * STEP).for_each(|t| ride.note_step(Twist::new(1.5 * t * t, 0.0, -2.0)));
        let errors = [ride.jerk - 3.0, ride.acceleration - 3.0 * 0.95, ride.lateral - 3.0];
        assert!(errors.iter().all(|error| error.abs() < 1e-9), "{ride:?}");
    }
}
