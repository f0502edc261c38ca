//! What other planners call their parameters, what those mean, and their defaults.

mod defaults;
mod peer;
mod rules;
mod vocabulary;

pub(super) use defaults::defaults_of;
pub(super) use peer::{Peer, ROS1_PLANNERS};
pub(super) use rules::{Effect, Outcome, Rule, checker_rules, rules_for};
pub(super) use vocabulary::{CHECKERS, COSTMAP, SERVER, SHIM, Vocabulary, why_idle};
