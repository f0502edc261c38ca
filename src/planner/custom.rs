//! A planner that a user of the library supplies.

use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};

use super::{Candidate, Planner};
use crate::geometry::{Pose, Twist};
use crate::route::Context;

/// What a planner of your own is told in a cycle. Poses are in the costmap's frame.
pub struct Situation<'a>(&'a Context<'a>);

impl Situation<'_> {
    /// Where the robot will be when the command takes effect.
    pub fn pose(&self) -> Pose {
        self.0.pose
    }

    /// The command before this one.
    pub fn velocity(&self) -> Twist {
        self.0.velocity
    }

    /// The pose that lies `distance` metres along the route, or its end. The route leads round what blocks the plan.
    pub fn ahead(&self, distance: f64) -> Pose {
        let route = self.0.route;
        let station = distance.max(0.0).min(route.line.length());
        Pose::at(route.line.at(station), route.path.pose(station).yaw)
    }

    /// The speed at which the route can be driven from here, m/s. It is negative where that is backwards.
    pub fn speed(&self) -> f64 {
        let Context { route, limits, velocity, .. } = *self.0;
        route.gear() * route.profile.drivable(&route.path, limits, 0.0, velocity.speed()).speed
    }

    /// The distance from the outline at `pose` to the costmap's obstacles, m, up to the robot's size.
    pub fn clearance(&self, pose: Pose) -> f64 {
        let Context { world, body, .. } = *self.0;
        world.clearance(&body.shape, &pose.frame(), body.size).clamp(0.0, body.size)
    }
}

pub(crate) struct Custom<F>(pub F);

impl<F> fmt::Debug for Custom<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a user's planner")
    }
}

impl<F: FnMut(&Situation) -> Option<Twist> + Send + Sync + UnwindSafe + RefUnwindSafe> Planner for Custom<F> {
    fn plan(&mut self, context: &Context) -> Option<Twist> {
        self.0(&Situation(context)).filter(Twist::is_finite)
    }

    fn trajectory(&self, context: &Context) -> Vec<Pose> {
        context.route.path.ahead().map(|(_, pose)| pose).collect()
    }

    fn costs(&self, _: &Context) -> Vec<(&'static str, f64)> {
        Vec::new()
    }

    fn candidates(&self, _: &Context) -> Vec<Candidate> {
        Vec::new()
    }
}
