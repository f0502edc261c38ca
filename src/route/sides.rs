//! Classes of ways in space and time: on which side each moving obstacle is passed.
//!
//! Seen from an obstacle that keeps its velocity, the robot goes by on its left or on its right. For somebody who
//! crosses the route, that is the difference between passing before them and behind them, even on the same path.

/// A bit for each obstacle of a cycle's crowd that is passed on the one side, and on the other.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Sides(pub [u16; 2]);

impl Sides {
    pub const ANY: Self = Self([0; 2]);

    /// Whether the two pass some obstacle on opposite sides, so that neither can be bent into the other.
    pub fn differs_from(self, other: Self) -> bool {
        self.0[0] & other.0[1] != 0 || self.0[1] & other.0[0] != 0
    }
}
