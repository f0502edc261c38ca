//! A pose part of the way along a segment, and how a point of the robot there moves with the segment's variables.

use crate::geometry::{Point, Pose, left_of};
use crate::planner::teb::band::{between, bulge};

pub(super) struct Placement {
    pub pose: Pose,
    fraction: f64,
    chord: Point,
    turn: f64,
}

impl Placement {
    #[inline(always)]
    pub fn new(from: &Pose, to: &Pose, fraction: f64) -> Self {
        Self {
            pose: between(from, to, fraction),
            fraction,
            chord: to.position() - from.position(),
            turn: to.yaw - from.yaw,
        }
    }

    /// The derivatives of a function of the robot's point at `arm` from its origin, given its `gradient` there.
    #[inline(always)]
    pub fn chain(&self, arm: Point, gradient: Point) -> [f64; 7] {
        let (fraction, bulge) = (self.fraction, bulge(self.fraction));
        let by_end = gradient * fraction + left_of(gradient) * (bulge * self.turn);
        let by_start = gradient - by_end;
        let (by_yaw, by_turn) = (arm.perp(&gradient), -bulge * self.chord.perp(&gradient));
        [
            by_start.x,
            by_start.y,
            by_yaw * (1.0 - fraction) - by_turn,
            0.0,
            by_end.x,
            by_end.y,
            by_yaw * fraction + by_turn,
        ]
    }
}
