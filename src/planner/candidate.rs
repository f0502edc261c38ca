//! The trajectories that a planner weighed, for the markers and the report.

use crate::geometry::Pose;

/// What became of a candidate trajectory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// It is the one driven.
    Chosen,
    /// It could be driven, but another is better.
    Valid,
    /// It cannot be driven.
    Rejected,
}

/// A trajectory that the planner weighed: a DWA sample or a TEB class.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Candidate {
    /// Its poses, in the costmap's frame.
    pub poses: Vec<Pose>,
    /// Lower is better. Costs compare within one cycle only, and are finite.
    pub cost: f64,
    /// What became of it.
    pub verdict: Verdict,
}
