//! The robot's outline, exactly for the guard and as discs for the planners.

use super::footprint_model;
use crate::geometry::{Discs, Shape};
use crate::params::Params;

#[derive(Clone, Debug)]
pub(crate) struct Body {
    pub shape: Shape,
    pub discs: Discs,
    /// The outline that keeps `min_obstacle_dist`, unless that is the true one.
    pub model: Option<Discs>,
    /// Half the width of the narrowest gap that the robot fits through.
    pub half_width: f64,
    /// The clearance that the guard keeps.
    pub margin: f64,
}

impl Body {
    pub fn new(params: &Params) -> Self {
        let (robot, model) = (&params.robot, footprint_model::discs(&params.teb));
        let shape = robot.shape();
        let half = shape.half_extents();
        let half_width = if robot.max_vel_y > 0.0 { half.min() } else { half.y };
        Self { discs: Discs::inside(&shape), shape, model, half_width, margin: robot.guard_margin }
    }

    /// How far the footprint model reaches to the side.
    pub fn model_half_width(&self) -> f64 {
        self.model.as_ref().map_or(self.half_width, Discs::half_width)
    }

    /// The distance from obstacles that a route must keep.
    pub fn passage(&self) -> f64 {
        self.half_width + self.margin
    }
}
