//! The robot's outline, exactly for the guard and as discs for the planners.

use super::{Kinematics, footprint_model};
use crate::geometry::{Discs, Shape, Twist};
use crate::params::Params;
use crate::params::fields::ProtectiveFields;

/// A grid shows no shape smaller than this many cells, so a smaller robot needs as much room as one of that size.
const FEWEST_CELLS: f64 = 6.0;
/// No base is steered more finely than this share of its size.
const FINEST_SHARE: f64 = 1.0 / 16.0;

#[derive(Clone, Debug)]
pub(crate) struct Body {
    /// The padded outline, with any protective field that would stop the robot however slowly it drove.
    pub shape: Shape,
    pub discs: Discs,
    /// The outline that keeps `min_obstacle_dist`, unless that is the true one.
    pub model: Option<Discs>,
    /// Half the width of the narrowest gap that the robot fits through.
    pub half_width: f64,
    /// The clearance that the guard keeps.
    pub margin: f64,
    /// The part of that which it never gives up, and the speed at which it lets the outline enter unseen space.
    pub min_clearance: f64,
    pub max_vel_unseen: f64,
    pub fields: ProtectiveFields,
    /// The mean of its length and width. How far it looks and how much room it likes are multiples of this.
    pub size: f64,
    /// The least length that its steering can tell: a cell, or more for a large robot.
    pub precision: f64,
}

impl Body {
    pub fn new(params: &Params) -> Self {
        let (robot, model) = (&params.robot, footprint_model::discs(&params.teb));
        let outline = robot.shape();
        let creeping = params.fields.stopping(Twist::new(1e-3, 0.0, 0.0), &outline);
        let shape = creeping.fold(outline.clone(), |shape, field| shape.hull_with(field));
        let half = shape.half_extents();
        let half_width = if Kinematics::new(robot).is_holonomic() { half.min() } else { half.y };
        let (discs, margin) = (Discs::inside(&shape), robot.guard_margin.max(robot.min_clearance));
        let (min_clearance, max_vel_unseen, fields) =
            (robot.min_clearance, params.inputs.max_vel_unseen, params.fields.clone());
        let mut body = Self {
            discs,
            shape,
            model,
            half_width,
            margin,
            min_clearance,
            max_vel_unseen,
            fields,
            size: 0.0,
            precision: 0.0,
        };
        body.place_on_grid(params.costmap.resolution);
        body
    }

    /// Sets the lengths that depend on the size of the costmap's cells.
    pub fn place_on_grid(&mut self, resolution: f64) {
        self.size = self.shape.half_extents().sum().max(FEWEST_CELLS * resolution);
        self.precision = resolution.max(FINEST_SHARE * self.size);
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
