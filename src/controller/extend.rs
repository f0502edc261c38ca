//! What a program can put in of its own: a speed limit, a planner, or a command.

use std::panic::{RefUnwindSafe, UnwindSafe};

use super::Controller;
use crate::geometry::{Pose, Twist};
use crate::planner::{Custom, Situation};
use crate::route::SpeedRule;

impl Controller {
    /// Adds a speed limit of your own: the top speed in m/s for each pose of the robot, in the plan's frame.
    ///
    /// It is asked for every point of the way ahead, so the robot is down to a limit when it gets there. The reason
    /// then reads "slowed by `name`". It replaces a limit of the same name.
    pub fn add_speed_rule(
        &mut self,
        name: &str,
        top_speed: impl Fn(Pose) -> f64 + Send + Sync + UnwindSafe + RefUnwindSafe + 'static,
    ) {
        self.speed_rules.retain(|rule| *rule.0 != *name);
        self.speed_rules.push(SpeedRule(name.into(), Box::new(top_speed)));
    }

    /// Follows the route by a planner of your own, in place of TEB and DWA. It gives the velocity to aim for, or `None`
    /// to brake.
    ///
    /// The route, the speed limits, manoeuvres, giving way, crawling, arrival and the guard all go on as before.
    pub fn set_planner(
        &mut self,
        plan: impl FnMut(&Situation) -> Option<Twist> + Send + Sync + UnwindSafe + RefUnwindSafe + 'static,
    ) {
        self.behaviours.set_planner(Box::new(Custom(plan)));
    }
}
