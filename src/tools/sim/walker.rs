//! A round obstacle that walks a path and gives way to nobody.

use crate::geometry::{Point, Polyline};

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Walker {
    /// It stands at the first point until it sets off, and stays at the last.
    pub path: Polyline,
    pub radius: f64,
    pub speed: f64,
    /// When it sets off, s.
    pub wait: f64,
    /// The controller is told its shape and velocity, as on the `obstacles` topic.
    pub tracked: bool,
    /// It occupies cells of the costmap.
    pub in_costmap: bool,
}

impl Walker {
    pub fn position(&self, time: f64) -> Point {
        self.path.at((time - self.wait) * self.speed)
    }

    pub fn velocity(&self, time: f64) -> Point {
        const MOMENT: f64 = 1e-3;
        (self.position(time + MOMENT) - self.position(time)) / MOMENT
    }
}
