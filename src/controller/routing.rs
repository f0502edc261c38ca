//! The cycle's route: on along the plan, and to a stop at a cusp or the goal.

use super::Controller;
use super::arrival::Approach;
use crate::geometry::Twist;
use crate::robot::Input;
use crate::route::{Driver, Request, Stage};

impl Controller {
    pub(super) fn make_route(&mut self, input: &Input) {
        let Some(active) = self.active_goal.as_mut().filter(|goal| goal.is_active()) else {
            (self.route.stage, self.route.needs_wider_view, self.route.detour) = (Stage::NoPlan, false, false);
            return;
        };
        self.planned.0.pose = self.pose_filter.filter(input, self.planned.0.pose);
        let manoeuvres = self.route.driver == Driver::Manoeuvre;
        let origin = active.localiser.origin(input, &active.progress.goal(), &self.params.goal, &self.body, manoeuvres);
        let rules = &self.speed_rules[..];
        let request =
            Request { origin, rules, ..Request::new(&self.params, &self.world, &self.body, (), &self.planned) };
        let Request { params, body, limits, pose, velocity: last, .. } = request;
        let (route, local) = (&mut self.route, origin.inverse().compose(&pose));
        active.progress.advance(&local, body);

        // A manoeuvre that has ended at the goal or at a cusp has brought the robot as near as it gets.
        let is_held = route.is_trapped || route.driver == Driver::Blocked || route.stage == Stage::StopAtGoal;
        let blocked = (last == Twist::ZERO && is_held) || route.stage == Stage::StopAtCusp;
        let (goal, base) = (origin.compose(&active.progress.goal()), &self.base);
        let approach = Approach {
            params: &params.goal,
            limits,
            body,
            goal,
            pose,
            last,
            base,
            blocked,
            supervised: self.supervised,
        };
        route.stage = active.stage(&approach, &local);
        route.via_points.clear();
        route.via_points.extend(self.via_points.iter().map(|&point| origin.frame().to_world(point)));
        if !self.router.update(&request, &mut active.progress, route) {
            route.stage = Stage::PlanOutside;
        }
    }
}
