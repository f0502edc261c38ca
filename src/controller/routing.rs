//! The cycle's route: on along the plan, to a stop at a cusp or the goal, and out of the way of what moves.

use super::Controller;
use super::arrival::Approach;
use crate::geometry::Twist;
use crate::params::PlannerKind;
use crate::robot::{Input, Motion};
use crate::route::{Context, Dodge, Request, Stage, is_quicker_backwards};

impl Controller {
    pub(super) fn make_route(&mut self, input: &Input) {
        let Some(active) = self.active_goal.as_mut().filter(|goal| goal.is_active()) else {
            self.route.stage = Stage::NoPlan;
            return;
        };
        let (Motion { pose, velocity: last, .. }, limits) = self.planned;
        let (params, world, body, origin) = (&self.params, &self.world, &self.body, input.plan_origin);
        let (route, local) = (&mut self.route, origin.inverse().compose(&pose));
        active.progress.advance(&local);

        let blocked = last == Twist::ZERO && (self.behaviours.is_trapped() || route.is_dead_end());
        let (goal, measured) = (origin.compose(&active.progress.goal()), self.base.measured());
        let approach = Approach { params: &params.goal, limits: &limits, goal, pose, last, measured, blocked };
        route.stage = active.stage(&approach, &local);
        let request = Request { params, world, body, limits: &limits, pose, origin };
        if !self.router.update(&request, &mut active.progress, route) {
            route.stage = Stage::PlanOutside;
            return;
        }
        let may_back_up = params.following.allow_init_with_backwards_motion || params.robot.planner == PlannerKind::Dwa;
        route.reverse |= may_back_up && is_quicker_backwards(&Context::new(params, world, body, route, &self.planned));

        let context = Context::new(params, world, body, route, &self.planned);
        route.dodge =
            if route.stage == Stage::Following { Dodge::choose(&context, &mut self.spare_line) } else { Dodge::NONE };
        if route.is_giving_way() {
            std::mem::swap(&mut route.line, &mut self.spare_line);
        }
        route.gather_via_points(&request, &active.progress, &self.via_points);
        self.planned.1 = limits.slowed(route.dodge.pace.min(route.bend_speed / limits.top_speed(route.reverse)));
    }
}
