//! What a behaviour is.

use std::fmt::Debug;
use std::panic::{RefUnwindSafe, UnwindSafe};

use super::{Outcome, Proposal};
use crate::params::Params;
use crate::planner::Planner;
use crate::route::Context;

/// One thing that the robot may do. The bounds are those that the public `Controller` promises.
pub(super) trait Behaviour: Debug + Send + Sync + UnwindSafe + RefUnwindSafe {
    /// What to do in this cycle, or `None` to leave it to those further down the list.
    fn propose<'a>(&'a mut self, context: &Context<'a>) -> Option<Proposal<'a>>;

    /// Hears what came of the cycle, and whether that was its own proposal.
    fn review(&mut self, _context: &Context, _outcome: &Outcome, _is_own: bool) {}

    /// Drops what is under way, because one further up the list has taken the cycle, or for a new goal.
    fn interrupt(&mut self) {}

    /// Takes new parameters, and keeps the state that they do not concern.
    fn set_params(&mut self, _params: &Params) {}

    /// The planner behind its proposals, if there is one.
    fn planner(&self) -> Option<&dyn Planner> {
        None
    }
}

/// A behaviour that remembers nothing.
#[derive(Debug)]
pub(super) struct Reflex(pub for<'a> fn(&Context<'a>) -> Option<Proposal<'a>>);

impl Behaviour for Reflex {
    fn propose<'a>(&'a mut self, context: &Context<'a>) -> Option<Proposal<'a>> {
        self.0(context)
    }
}
