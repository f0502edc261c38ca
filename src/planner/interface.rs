//! What a planner is.

use std::fmt::Debug;
use std::panic::{RefUnwindSafe, UnwindSafe};

use super::Candidate;
use crate::geometry::{Pose, Twist};
use crate::params::Params;
use crate::route::Context;

/// A way to follow the route. The bounds are those that the public `Controller` promises.
pub(crate) trait Planner: Debug + Send + Sync + UnwindSafe + RefUnwindSafe {
    /// The velocity to aim for, if there is a free trajectory.
    fn plan(&mut self, context: &Context) -> Option<Twist>;

    /// Takes new parameters, and keeps the state that they do not concern.
    fn set_params(&mut self, _params: &Params) {}

    /// Drops what it carries from one cycle to the next.
    fn reset(&mut self) {}

    /// The poses that braking may follow. With none, the robot brakes on its present arc.
    fn braking_path(&self) -> &[Pose] {
        &[]
    }

    /// The chosen trajectory. Here and below, `context` is the one that was planned for.
    fn trajectory(&self, context: &Context) -> Vec<Pose>;

    /// The cost of that trajectory, by the name of each term.
    fn costs(&self, context: &Context) -> Vec<(&'static str, f64)>;

    /// Every trajectory that was weighed.
    fn candidates(&self, context: &Context) -> Vec<Candidate>;
}
