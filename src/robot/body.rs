//! The robot's outline, exactly for the guard and as discs for the planners.

use crate::geometry::{Discs, Shape};
use crate::params::Robot;

#[derive(Clone, Debug)]
pub(crate) struct Body {
    pub shape: Shape,
    pub discs: Discs,
    /// Half the width of the narrowest gap that the robot fits through.
    pub half_width: f64,
    /// The clearance that the guard keeps.
    pub margin: f64,
}

impl Body {
    pub fn new(robot: &Robot) -> Self {
        let shape = robot.shape();
        let half = shape.half_extents();
        let half_width = if robot.max_vel_y > 0.0 { half.min() } else { half.y };
        Self { discs: Discs::inside(&shape), shape, half_width, margin: robot.guard_margin }
    }

    /// The distance from obstacles that a route must keep.
    pub fn passage(&self) -> f64 {
        self.half_width + self.margin
    }
}
