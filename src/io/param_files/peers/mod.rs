//! What other planners call their parameters, and what those mean.

mod peer;
mod rules;
mod vocabulary;
mod written;

pub(super) use peer::{Peer, ROS1_PLANNERS};
pub(super) use rules::{Effect, Outcome, Rule, checker_rules};
pub(super) use vocabulary::{CHECKERS, COSTMAP, SERVER, SHIM, Vocabulary, why_idle};
pub(super) use written::Written;
