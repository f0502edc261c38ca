//! The cycle's route: on along the plan, to a stop at a cusp or the goal, and out of the way of what moves.

use super::Controller;
use super::arrival::Approach;
use crate::geometry::Twist;
use crate::params::PlannerKind;
use crate::robot::Input;
use crate::route::{Berth, Context, Dodge, Request, Stage, track_route};

impl Controller {
    pub(super) fn make_route(&mut self, input: &Input) {
        let Some(active) = self.active_goal.as_mut().filter(|goal| goal.is_active()) else {
            (self.route.stage, self.route.needs_wider_view, self.route.detour) = (Stage::NoPlan, false, false);
            return;
        };
        self.planned.0.pose = self.router.pose.steady(input, self.planned.0.pose);
        let (planned, origin) = (self.planned, input.plan_origin);
        let request = Request::new(&self.params, &self.world, &self.body, &planned, origin);
        let Request { params, world, body, limits, pose, velocity: last, scale, manner, .. } = request;
        let (route, local) = (&mut self.route, origin.inverse().compose(&pose));
        active.progress.advance(&local, scale);
        active.berth = Berth::choose(&request, &mut active.progress, active.berth);

        let blocked = last == Twist::ZERO && (self.behaviours.is_trapped() || route.is_dead_end());
        let (goal, measured) = (origin.compose(&active.progress.goal()), self.base.measured());
        let berth = active.berth.map(|berth| Berth { point: origin.frame().to_world(berth.point), ..berth });
        let approach = Approach { params: &params.goal, limits, body, goal, berth, pose, last, measured, blocked };
        route.stage = active.stage(&approach, &local);
        if !self.router.update(&request, &mut active.progress, route) {
            route.stage = Stage::PlanOutside;
            return;
        }

        let context = Context::new(params, world, body, route, &planned);
        route.dodge =
            if route.stage == Stage::Following { Dodge::choose(&context, &mut self.spare_line) } else { Dodge::NONE };
        if route.dodge.sidestep != 0.0 && !params.following.go_round_obstacles {
            route.dodge = Dodge { pace: 0.0, ..Dodge::NONE };
        } else if route.is_giving_way() {
            std::mem::swap(&mut route.line, &mut self.spare_line);
        }
        route.is_tracked &= route.dodge.sidestep == 0.0;
        if manner.holds_headings && !route.is_tracked {
            route.is_tracked = track_route(&request, &active.progress, route);
        }
        route.gather_via_points(&request, &active.progress, &self.via_points);
        let pace = if params.robot.planner == PlannerKind::Teb { route.dodge.top_pace() } else { route.dodge.pace };
        self.planned.1 = limits.slowed(pace.min(route.bend_speed / limits.top_speed(route.reverse)));
    }
}
