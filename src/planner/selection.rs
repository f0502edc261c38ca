//! The planner for each value of the parameter `planner`.

use super::Planner;
use super::dwa::DwaPlanner;
use super::teb::TebPlanner;
use crate::params::{Params, PlannerKind};

/// The widest angle to the route, in radians, that the planner steers out of. TEB turns as it goes.
pub(crate) fn widest_start(params: &Params) -> f64 {
    match params.robot.planner {
        PlannerKind::Teb => 1.7,
        PlannerKind::Dwa => 1.0,
    }
}

pub(crate) fn selected(params: &Params) -> Box<dyn Planner> {
    match params.robot.planner {
        PlannerKind::Teb => Box::new(TebPlanner::new(&params.teb)),
        PlannerKind::Dwa => Box::new(DwaPlanner::new(&params.dwa)),
    }
}
