//! How a route gives way to moving obstacles.

use super::sides::Sides;
use crate::robot::Limits;

/// So many ways that differ in their [`Sides`] are kept.
pub(super) const MOST_WAYS: usize = 3;

/// One way to drive a route past the moving obstacles.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Way {
    pub sidestep: f64,
    pub pace: f64,
    /// How badly it crowds them, and what it costs with that and the time that it loses.
    pub risk: f64,
    pub cost: f64,
    pub sides: Sides,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Dodge {
    /// The step to the left, in metres.
    pub sidestep: f64,
    /// The share of the top speed.
    pub pace: f64,
    /// The way that those are of, and then the others that are worth a closer look.
    pub ways: [Option<Way>; MOST_WAYS],
    /// The cycle's limits before the pace has lowered them.
    pub full: Option<Limits>,
}

impl Dodge {
    pub const NONE: Self = Self { sidestep: 0.0, pace: 1.0, ways: [None; MOST_WAYS], full: None };

    pub fn ways(&self) -> impl Iterator<Item = &Way> {
        self.ways.iter().flatten()
    }

    /// How badly the route still crowds the moving obstacles.
    pub fn risk(&self) -> f64 {
        self.ways[0].map_or(0.0, |way| way.risk)
    }

    /// The pace of the fastest way, for a planner that weighs them all.
    pub fn top_pace(&self) -> f64 {
        self.ways().map(|way| way.pace).fold(self.pace, f64::max)
    }
}
