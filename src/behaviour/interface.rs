//! What a behaviour is.

use std::fmt::Debug;
use std::panic::{RefUnwindSafe, UnwindSafe};

use super::{Outcome, Proposal};
use crate::geometry::Pose;
use crate::params::Params;
use crate::planner::Planner;
use crate::route::Context;

/// One thing that the robot may do. The bounds are those that the public `Controller` promises.
pub(super) trait Behaviour: Debug + Send + Sync + UnwindSafe + RefUnwindSafe {
    /// What to do in this cycle, or `None` to leave it to those further down the list.
    fn propose(&mut self, context: &Context) -> Option<Proposal<'_>>;

    /// Hears what came of the cycle, and whether that was its own proposal.
    fn review(&mut self, _context: &Context, _outcome: &Outcome, _is_own: bool) {}

    /// Drops what is under way, because one further up the list has taken the cycle.
    fn interrupt(&mut self) {}

    /// Drops all that it knows, for a new goal.
    fn reset(&mut self) {
        self.interrupt();
    }

    /// Takes new parameters, and keeps the state that they do not concern.
    fn set_params(&mut self, _params: &Params) {}

    /// Whether it has found that there is no way on from here.
    fn is_trapped(&self) -> bool {
        false
    }

    /// The planner behind its proposals, if there is one.
    fn planner(&self) -> Option<&dyn Planner> {
        None
    }

    /// The poses that it means to pass through, where those are more than the arc of its proposal.
    fn trajectory(&self) -> Option<Vec<Pose>> {
        None
    }
}
