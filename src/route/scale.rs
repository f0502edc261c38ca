//! The robot's size, by which the lengths and speeds that steer it grow and shrink.
//!
//! Their constants are written for a robot about half a metre across on cells of 5 cm, for which both factors are 1.

use crate::robot::Body;

/// The range of the mean of half the length and half the width, in metres, within which a robot has the usual size.
const USUAL_EXTENT: [f64; 2] = [0.18, 0.25];
const USUAL_CELL: f64 = 0.05;
/// The least size, which bounds the number of points in a route for a robot that is given as a point.
const SMALLEST: f64 = 0.2;
/// The distance between a route's points, in metres: two cells, so that relaxing it sees every obstacle.
pub(crate) const SPACING: f64 = 0.1;
/// A search for a way round keeps within this many steps of the robot each way, which are no shorter than this, in
/// metres, however fine the cells.
pub(super) const SEARCH_RANGE: usize = 160;
const SHORTEST_STEP: f64 = 0.04;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Scale {
    /// For how far the robot looks ahead and how much room it likes. Cells that are coarse for a small robot hold it up.
    pub size: f64,
    /// For how finely it moves near obstacles. A large robot on fine cells moves as finely as they allow.
    pub grain: f64,
}

impl Scale {
    pub const USUAL: Self = Self { size: 1.0, grain: 1.0 };

    pub fn new(body: &Body, resolution: f64) -> Self {
        let (extent, cell) = (body.shape.half_extents().mean(), resolution / USUAL_CELL);
        let size = (extent / extent.clamp(USUAL_EXTENT[0], USUAL_EXTENT[1])).max(cell.clamp(SMALLEST, 1.0));
        Self { size, grain: size.min(cell.max(1.0)) }
    }

    /// The distance between a route's points.
    pub fn spacing(self) -> f64 {
        SPACING * self.size
    }

    /// The cells in one step of a search for a way round.
    pub(super) fn search_stride(self, resolution: f64) -> usize {
        (SHORTEST_STEP * self.grain / resolution).ceil() as usize
    }

    /// A parameter that is a length, or `usual` at this size where it is negative.
    pub fn length(self, given: f64, usual: f64) -> f64 {
        if given < 0.0 { usual * self.size } else { given }
    }
}
