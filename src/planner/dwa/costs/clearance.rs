//! Clearance: the mean of min(clearance, cap) / cap along the rollout, and 0 from where it is too near.
//!
//! It is dear, so it counts at its best until the sample could win. Only then does a rollout measure it.

use super::samples::Lanes;
use super::term::Term;

pub(super) const TERM: Term =
    Term { name: "clearance", weight: |params| params.dwa.clearance_weight, value: |_, _, _| Lanes::ONE };
