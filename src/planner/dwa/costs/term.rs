//! What a term is.

use super::samples::{Lanes, Samples};
use crate::params::Params;
use crate::planner::dwa::objective::Objective;
use crate::route::Context;

pub(in crate::planner::dwa) struct Term {
    pub name: &'static str,
    pub weight: fn(&Params) -> f64,
    /// What each sample scores, from 0 (worst) to 1 (best). Values outside that are cut off.
    pub value: fn(&Context, &Objective, &Samples) -> Lanes,
}
