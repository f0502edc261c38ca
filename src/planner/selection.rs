//! The planner for each value of the parameter `planner`.

use super::Planner;
use super::dwa::DwaPlanner;
use super::teb::TebPlanner;
use crate::params::{Params, PlannerKind};

pub(crate) fn selected(params: &Params) -> Box<dyn Planner> {
    match params.robot.planner {
        PlannerKind::Teb => Box::new(TebPlanner::new(&params.teb)),
        PlannerKind::Dwa => Box::new(DwaPlanner::new(&params.dwa)),
    }
}
