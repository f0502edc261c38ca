//! One control cycle: predict, route, steer, and let the guard have the last word.

use super::arrival::{Approach, Arrival};
use super::escape::escape;
use super::evade::evade;
use super::sweep::{Scene, TOUCHING};
use super::{Controller, Decision, Guard, Hazard, Reason, ReasonKind, State, close_range};
use crate::error::in_range;
use crate::geometry::{Pose, Twist};
use crate::params::PlannerKind;
use crate::robot::{CommandHistory, Input, Motion};
use crate::route::{Context, Dodge, Request};

/// No base is faster than this along any axis.
const FASTEST: f64 = 1000.0;

impl Controller {
    /// Runs one control cycle. Call it at `controller_frequency` and send every command that it gives.
    pub fn step(&mut self, input: &Input) -> Decision {
        self.pilot.begin_cycle();
        if !is_usable(input) {
            return self.wait(input.time, ReasonKind::BadInput);
        }
        let is_active = self.is_active();
        if self.costmap.is_none() {
            return self.wait(input.time, if is_active { ReasonKind::NoCostmap } else { ReasonKind::NoPlan });
        }
        // With no command of its own under way, it takes the base over as it finds it.
        let last = self.last_command(input.time).unwrap_or_else(|| {
            let found = if is_active { self.limits.clamp(input.velocity) } else { Twist::ZERO };
            self.commands.push(input.time - self.limits.period, found, &self.limits);
            found
        });
        if self.params.robot.estimate_command_delay && last != Twist::ZERO {
            self.limits.delay = self.lag.update(&self.commands, input, &self.limits, self.params.robot.command_delay);
        }
        let start = self.commands.predict(input, &self.limits);
        let driven = if is_active { self.drive(input, start, last) } else { Err(ReasonKind::NoPlan) };
        let (velocity, why) = driven.unwrap_or_else(|why| {
            (self.guard.brake(&Scene::new(&self.world, &self.body, &self.limits, start), last), why)
        });
        let why = self.review(input, velocity, why);
        Decision { clearance: Some(self.clearance(input)), ..self.send(input.time, velocity, why) }
    }

    /// Takes the place of [`Self::step`] while an input is missing or stale: brakes along the last trajectory that the
    /// guard passed, with `why` as the reason. The plan is kept, and the wait does not count as a lack of progress.
    pub fn brake(&mut self, time: f64, why: &str) -> Decision {
        self.pilot.begin_cycle();
        self.wait(time, ReasonKind::Told(why.into()))
    }

    /// What the guard would have against a robot at `input` that is sent `velocity`, whatever the limits say of that.
    pub(crate) fn vet(&self, input: &Input, velocity: Twist) -> Option<Hazard> {
        if self.costmap.is_none()
            || !is_usable(&Input { velocity, ..*input })
            || !is_usable(input)
            || velocity == Twist::ZERO
        {
            return None;
        }
        let start = CommandHistory::new().predict(input, &self.limits);
        Guard::new().vet(&Scene::new(&self.world, &self.body, &self.limits, start), velocity, &[]).err()
    }

    /// The command that the base is still obeying. After a long silence or a jump back in time there is none.
    fn last_command(&mut self, time: f64) -> Option<Twist> {
        let (sent, command) = self.commands.last()?;
        if (0.0..1.0 + 2.0 * self.limits.period).contains(&(time - sent)) {
            return Some(command);
        }
        self.reset();
        None
    }

    fn wait(&mut self, time: f64, why: ReasonKind) -> Decision {
        let time = if time.is_finite() { time } else { self.commands.last().unwrap_or_default().0 };
        let last = self.last_command(time).unwrap_or_default();
        let velocity = self.guard.brake_blind(&self.limits, last);
        self.send(time, velocity, why)
    }

    fn send(&mut self, time: f64, velocity: Twist, why: ReasonKind) -> Decision {
        self.commands.push(time, velocity, &self.limits);
        let active_goal = self.active_goal.as_ref().filter(|active_goal| !active_goal.dropped);
        let distance_to_goal = active_goal.map_or(0.0, |active_goal| active_goal.progress.remaining());
        let state = why.state(velocity == Twist::ZERO);
        Decision {
            velocity,
            command: self.steering().command(velocity),
            state,
            reason: Reason(why),
            clearance: None,
            distance_to_goal,
        }
    }

    /// The command that the guard passed and why it is sent, or why the robot must brake.
    fn drive(&mut self, input: &Input, start: Motion, last: Twist) -> Result<(Twist, ReasonKind), ReasonKind> {
        self.planned = (Motion { velocity: last, ..start }, self.limits.capped(self.speed_limit));
        if let Some(escape) = self.leave_contact(start, last)? {
            return Ok((escape, ReasonKind::Escaping));
        }
        let wish = self.find_route(input);
        if let Some(swerve) = self.swerve(start, last) {
            return Ok((swerve, ReasonKind::Swerving));
        }
        let wish = wish?;
        let context = Context::new(&self.params, &self.world, &self.body, &self.route, &self.planned);
        let (target, why) = self.pilot.steer(&context, &self.params, wish)?;
        if target == Twist::ZERO {
            return Err(why);
        }
        let target = self.limits.limit_lead(context.limits.clamp(self.limits.past_deadband(target)), input.velocity);
        let scene = Scene::new(&self.world, &self.body, &self.limits, start);
        // A planner may have driven right up to the margin. The slow moves that lead away again may use half of it.
        let scene =
            Scene { margin: if why == ReasonKind::Manoeuvring { scene.margin / 2.0 } else { scene.margin }, ..scene };
        match self.guard.admit(&scene, last, target, self.pilot.braking_path()) {
            Ok((command, slowed)) => Ok((command, if slowed { ReasonKind::SlowedByGuard } else { why })),
            Err(hazard) => Err(ReasonKind::GuardBraking(hazard)),
        }
    }

    /// The command that takes the robot out of a moving obstacle's way, if it is high time.
    fn swerve(&mut self, start: Motion, last: Twist) -> Option<Twist> {
        let scene = Scene::new(&self.world, &self.body, &self.limits, start);
        let commands = evade(&Scene { limits: &self.limits.capped(self.speed_limit), ..scene }, last)?;
        self.guard.vet_swerve(&scene, &commands).then(|| {
            self.pilot.forget();
            commands[0]
        })
    }

    /// The command that takes the robot off an obstacle inside its footprint, while there is one.
    fn leave_contact(&mut self, start: Motion, last: Twist) -> Result<Option<Twist>, ReasonKind> {
        let (shape, frame) = (&self.body.shape, start.pose.frame());
        if self.world.depth(shape, &frame) < TOUCHING {
            return Err(ReasonKind::OutsideCostmap);
        }
        let clearance = self.world.clearance(shape, &frame, self.body.margin);
        let touches = clearance < 2.0 * TOUCHING;
        if !(touches || (self.escaping && clearance < self.body.margin)) {
            self.escaping = false;
            return Ok(None);
        }
        self.pilot.forget();
        let scene = Scene::new(&self.world, &self.body, &self.limits, start);
        let command = if self.escaping || last == Twist::ZERO { escape(&scene, last) } else { None };
        self.escaping = command.is_some();
        if self.escaping {
            self.guard.forget();
        }
        if touches && command.is_none() { Err(ReasonKind::InContact) } else { Ok(command) }
    }

    /// Moves on along the plan and makes the route. Returns the wish of a cusp or of the goal, if the robot is at one.
    fn find_route(&mut self, input: &Input) -> Result<Option<(Twist, ReasonKind)>, ReasonKind> {
        let Some(active_goal) = &mut self.active_goal else { return Err(ReasonKind::NoPlan) };
        let (Motion { pose, velocity: last, .. }, limits) = self.planned;
        let (params, origin) = (&self.params, input.plan_origin);
        let local = origin.inverse().compose(&pose);
        active_goal.progress.advance(&local);

        let blocked = last == Twist::ZERO && (self.pilot.is_trapped() || self.route.is_dead_end());
        let goal = origin.compose(&active_goal.progress.goal());
        let wish = active_goal.wish(
            &Approach { params: &params.goal, limits: &limits, goal, pose, last, measured: input.velocity, blocked },
            &local,
        );
        let request = Request { params, world: &self.world, body: &self.body, limits: &limits, pose, origin };
        if !self.router.update(&request, &mut active_goal.progress, &mut self.route) {
            return Err(ReasonKind::GaveUpPlanOutside);
        }
        let may_back_up = params.following.allow_init_with_backwards_motion || params.robot.planner == PlannerKind::Dwa;
        self.route.reverse |= may_back_up
            && close_range::is_quicker_backwards(&Context::new(
                params,
                &self.world,
                &self.body,
                &self.route,
                &self.planned,
            ));

        let context = Context::new(params, &self.world, &self.body, &self.route, &self.planned);
        self.route.dodge = if wish.is_some() { Dodge::NONE } else { Dodge::choose(&context, &mut self.spare_line) };
        if self.route.is_giving_way() {
            std::mem::swap(&mut self.route.line, &mut self.spare_line);
        }
        self.planned.1 =
            limits.slowed(self.route.dodge.pace.min(self.route.bend_speed / limits.top_speed(self.route.reverse)));
        self.route.gather_via_points(&request, &active_goal.progress, &self.via_points);
        if wish.is_none() && self.route.is_dead_end() { Err(ReasonKind::Blocked) } else { Ok(wish) }
    }

    /// The goal and progress checks. Returns the reason to report.
    fn review(&mut self, input: &Input, velocity: Twist, why: ReasonKind) -> ReasonKind {
        let Some(active_goal) = self.active_goal.as_mut().filter(|active_goal| !active_goal.dropped) else {
            return why;
        };
        if let Some(outcome) = &active_goal.outcome {
            return outcome.clone();
        }
        if matches!(why, ReasonKind::Manoeuvring | ReasonKind::Swerving | ReasonKind::Escaping) {
            active_goal.arrival = Arrival::Approaching;
        }
        let refused =
            matches!(why, ReasonKind::NoTrajectory | ReasonKind::GuardBraking(Hazard::Obstacle | Hazard::Edge));
        self.pilot.note_stall(refused && velocity == Twist::ZERO, self.limits.period);
        let is_trapped =
            self.pilot.is_trapped() && velocity == Twist::ZERO && (refused || why == ReasonKind::Searching);
        let why = if is_trapped { ReasonKind::Blocked } else { why };

        let goal = &self.params.goal;
        // A manoeuvre is slow and stays in one place, so it has four times as long while the base really moves.
        let is_working = why == ReasonKind::Manoeuvring && input.velocity.point_speed(1.0) > 0.01;
        let idle = active_goal.timer.update(
            &input.pose,
            self.limits.period / if is_working { 4.0 } else { 1.0 },
            goal.required_movement_radius,
            goal.required_movement_angle,
        );
        let outcome = match why {
            _ if active_goal.arrival == Arrival::Arrived => ReasonKind::Arrived,
            ReasonKind::GaveUpPlanOutside => ReasonKind::GaveUpPlanOutside,
            _ if self.supervised || idle <= goal.movement_time_allowance => return why,
            ReasonKind::Blocked | ReasonKind::InContact => ReasonKind::GaveUpBlocked,
            _ => ReasonKind::GaveUpNoProgress,
        };
        active_goal.outcome = (!self.supervised).then(|| outcome.clone());
        outcome
    }

    fn clearance(&self, input: &Input) -> f64 {
        let (shape, frame, most) = (&self.body.shape, input.pose.frame(), Self::REPORTED_CLEARANCE);
        let from_obstacles = self.world.obstacle_clearance(shape, &frame, input.time, most);
        self.world.clearance(shape, &frame, most).min(from_obstacles).clamp(0.0, most)
    }
}

fn is_usable(input: &Input) -> bool {
    let Input { time, pose, age, velocity, plan_origin: origin } = *input;
    in_range(&[pose.x, pose.y, pose.yaw, origin.x, origin.y, origin.yaw])
        && time.abs() < 1e12
        && age.is_finite()
        && velocity.axes().iter().all(|v| v.abs() <= FASTEST)
}

impl ReasonKind {
    /// The state that goes with this reason. Those that end a plan begin only once the command is zero.
    fn state(&self, at_rest: bool) -> State {
        match self {
            Self::NoCostmap | Self::BadInput | Self::Told(_) => State::Waiting,
            Self::Blocked | Self::InContact | Self::OutsideCostmap => State::Blocked,
            Self::GuardBraking(_) | Self::NoTrajectory | Self::Searching => State::Braking,
            Self::NoPlan | Self::Arrived | Self::GaveUpBlocked | Self::GaveUpNoProgress | Self::GaveUpPlanOutside
                if !at_rest =>
            {
                State::Braking
            }
            Self::NoPlan => State::Idle,
            Self::Arrived => State::Reached,
            Self::GaveUpBlocked | Self::GaveUpNoProgress | Self::GaveUpPlanOutside => State::Failed,
            _ => State::Driving,
        }
    }
}
