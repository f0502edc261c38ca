//! One control cycle.

use super::{Controller, Decision, State};
use crate::behaviour::{Effect, Outcome, Proposal, Reason, ReasonKind, Ruling};
use crate::geometry::Twist;
use crate::guard::Checked;
use crate::robot::Input;
use crate::route::Context;

impl Controller {
    /// Runs one control cycle. Call it at `controller_frequency` and send every command that it gives.
    pub fn step(&mut self, input: &Input) -> Decision {
        if let Some(reason) = self.lacks(input) {
            return self.wait(input.time, reason);
        }
        self.begin_cycle(input.time);
        self.estimate_base(input);
        self.estimate_world(input.pose.position());
        self.make_route(input);

        let context = Context::new(&self.params, &self.world, &self.body, &self.route, &self.planned);
        let context = Context { rules: &self.speed_rules, ..context };
        let (checked, outcome) = loop {
            let proposal = self.behaviours.next_proposal(&context).shaped(&self.base, context.limits);
            let checked = self.guard.check(&self.base, Some((&self.world, &self.body)), &proposal);
            if !(proposal.is_optional && matches!(checked.ruling(), Ruling::Refused(_))) {
                let outcome = proposal.outcome(checked.ruling(), checked.velocity());
                break (checked, outcome);
            }
        };
        self.behaviours.review(&context, &outcome);
        let crawls = outcome.velocity.point_speed(self.body.shape.reach()) < self.body.precision / 2.0;
        self.router.review(outcome.is_stalled() || (outcome.is_checked && crawls), self.base.limits.period);

        let reason = self.check_goal(input, outcome);
        Decision { clearance: Some(self.clearance(input)), ..self.send(input.time, checked, reason) }
    }

    /// Takes the place of [`Self::step`] with a velocity of your own, such as a joystick's. It is kept within the limits
    /// and checked by the guard, which passes it, slows it or brakes. No plan is needed, and any that is set is kept.
    pub fn step_with(&mut self, input: &Input, velocity: Twist) -> Decision {
        if !input.is_usable() || !self.view.has_costmap() {
            return self.wait(input.time, if input.is_usable() { ReasonKind::NoCostmap } else { ReasonKind::BadInput });
        }
        self.begin_cycle(input.time);
        self.estimate_base(input);
        self.estimate_world(input.pose.position());
        let velocity = if velocity.is_finite() { velocity } else { Twist::ZERO };
        let proposal = Proposal::towards(velocity, ReasonKind::Obeying).shaped(&self.base, &self.planned.1);
        let checked = self.guard.check(&self.base, Some((&self.world, &self.body)), &proposal);
        let reason = proposal.outcome(checked.ruling(), checked.velocity()).reason;
        Decision { clearance: Some(self.clearance(input)), ..self.send(input.time, checked, reason) }
    }

    /// Takes the place of [`Self::step`] while an input is missing or stale: brakes along the last trajectory that the
    /// guard passed, with `why` as the reason. The plan is kept, and the wait does not count as a lack of progress.
    pub fn brake(&mut self, time: f64, why: &str) -> Decision {
        self.wait(time, ReasonKind::Told(why.into()))
    }

    /// What keeps it from running a cycle, if anything does.
    fn lacks(&self, input: &Input) -> Option<ReasonKind> {
        if !input.is_usable() {
            return Some(ReasonKind::BadInput);
        }
        (!self.view.has_costmap()).then(|| if self.is_active() { ReasonKind::NoCostmap } else { ReasonKind::NoPlan })
    }

    fn begin_cycle(&mut self, time: f64) {
        self.behaviours.begin_cycle();
        if self.base.is_outdated(time) {
            self.reset();
        }
    }

    fn estimate_base(&mut self, input: &Input) {
        // With no command of its own under way, it takes the base over as it finds it.
        if self.base.last_sent().is_none() {
            let found = if self.is_active() { self.base.limits.clamp(input.velocity) } else { Twist::ZERO };
            self.base.record(input.time - self.base.limits.period, found);
        }
        match &mut self.estimator {
            Some(estimator) => estimator.observe(input, &self.params.robot, &mut self.base),
            None => self.base.believe(input, &self.params.robot),
        }
        self.planned = (self.base.for_planning(), self.base.planning_limits.capped(self.speed_limit));
    }

    fn wait(&mut self, time: f64, reason: ReasonKind) -> Decision {
        let time = if time.is_finite() { time } else { self.base.last_sent().unwrap_or_default().0 };
        self.begin_cycle(time);
        let checked = self.guard.check(&self.base, None, &Proposal::brake(reason.clone()));
        self.send(time, checked, reason)
    }

    /// The goal and progress checks. Returns the reason to report.
    fn check_goal(&mut self, input: &Input, mut outcome: Outcome) -> ReasonKind {
        if outcome.is_stalled() && self.route.is_trapped {
            (outcome.reason, outcome.effect) = (ReasonKind::Blocked(self.route.gap()), Effect::Blocked);
        }
        match self.active_goal.as_mut().filter(|goal| !goal.dropped) {
            Some(goal) => goal.review(&self.params, input, outcome, self.route.gap(), self.supervised),
            None => outcome.reason,
        }
    }

    /// The only way out for a command.
    fn send(&mut self, time: f64, checked: Checked, mut reason: ReasonKind) -> Decision {
        let velocity = self.guard.release(checked);
        self.base.record(time, velocity);
        let goal = self.active_goal.as_ref().filter(|goal| !goal.dropped);
        let state = reason.state(velocity == Twist::ZERO);
        if state == State::Driving && self.base.estimate.doubts_twist {
            reason = ReasonKind::Told(
                format!("{reason}; odometry's twist disagrees with the change of pose, and the faster counts").into(),
            );
        }
        Decision {
            velocity,
            command: self.steering().command(velocity),
            state,
            reason: Reason(reason),
            clearance: None,
            distance_to_goal: goal.map_or(0.0, |goal| goal.progress.remaining()),
        }
    }

    fn clearance(&self, input: &Input) -> f64 {
        let (shape, frame, most) = (&self.body.shape, input.pose.frame(), Self::REPORTED_CLEARANCE);
        let from_obstacles = self.world.obstacle_clearance(shape, &frame, input.time, most);
        // Most of the cells within `most` need not be looked at if one lies within a third of that.
        let near = self.world.clearance(shape, &frame, most / 3.0);
        (if near < most / 3.0 { near } else { self.world.clearance(shape, &frame, most) })
            .min(from_obstacles)
            .clamp(0.0, most)
    }
}
