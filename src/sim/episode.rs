//! The closed loop of controller and base.

use std::f64::consts::TAU;
use std::time::Duration;

use cpu_time::{ProcessTime, ThreadTime};

use super::base::{Base, INSTANT, STEP};
use super::dispatcher::{Dispatcher, Order};
use super::referee::{Referee, Summary};
use super::{Course, Scene};
use crate::geometry::wrap;
use crate::{Controller, Costmap, Decision, Input, InputError, Obstacle, Params, Plan, Pose, State, Twist};

/// The start, or the end of a physics step: a row of the trace.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Step {
    pub time: f64,
    pub pose: Pose,
    /// The velocity that held during the step.
    pub velocity: Twist,
    /// The last command issued.
    pub command: Twist,
}

/// A control cycle, with all that the controller was given for it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cycle<'a> {
    pub order: Option<&'a Order>,
    /// The costmap, if it is new.
    pub costmap: Option<&'a Costmap>,
    /// The moving obstacles in view, on a course that has any.
    pub obstacles: Option<&'a [Obstacle]>,
    pub input: &'a Input,
    pub decision: &'a Decision,
    pub controller: &'a Controller,
    pub cpu_us: f64,
}

/// What a run tells its observer.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Event<'a> {
    Step(Step),
    Cycle(Cycle<'a>),
}

/// How the CPU time of a cycle is taken so that it is the controller's, over all its threads, and nobody else's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Clock {
    /// Nothing else runs in the process.
    Process,
    /// Other runs share the process, so the controller is kept to its caller's thread, which changes no command.
    Thread,
}

impl Clock {
    fn now(self) -> Duration {
        match self {
            Self::Process => ProcessTime::try_now().map(|time| time.as_duration()),
            Self::Thread => ThreadTime::try_now().map(|time| time.as_duration()),
        }
        .unwrap_or_default()
    }
}

/// One run of a course.
#[derive(Debug)]
pub(crate) struct Episode<'a> {
    course: &'a Course,
    params: &'a Params,
    clock: Clock,
    pub(super) controller: Controller,
    pub(super) base: Base,
    pub(super) scene: Scene,
    /// Where localisation puts the plan's frame, in the world.
    pub(super) plan_origin: Pose,
    /// Where odometry puts the world's origin. The pose and the costmap are reported in its frame.
    pub(super) world_origin: Pose,
    dispatcher: Dispatcher,
    pub(super) referee: Referee,
    noise: fastrand::Rng,
    cycles: u64,
    costmap_due: f64,
}

impl<'a> Episode<'a> {
    /// # Errors
    /// If the parameters ask for a local costmap that is too large.
    pub fn new(course: &'a Course, params: &'a Params, plan: &Plan, clock: Clock) -> Result<Self, InputError> {
        let mut in_effect = params.clone();
        in_effect.teb.enable_multithreading &= clock == Clock::Process;
        Ok(Self {
            course,
            params,
            clock,
            controller: Controller::new(&in_effect),
            base: Base::new(params, &course.base, course.start),
            scene: Scene::new(course, params)?,
            plan_origin: Pose::default(),
            world_origin: Pose::default(),
            dispatcher: Dispatcher::new(course.schedule, plan.clone()),
            referee: Referee::new(course, params, plan),
            noise: fastrand::Rng::with_seed(course.seed),
            cycles: 0,
            costmap_due: 0.0,
        })
    }

    /// Drives to the end of the course, or to the observer's first error.
    pub fn run<E>(&mut self, mut observe: impl FnMut(Event) -> Result<(), E>) -> Result<Summary, E> {
        loop {
            observe(Event::Step(self.state()))?;
            if let Some(outcome) = self.referee.judge(&self.base, &self.scene, self.dispatcher.has_more()) {
                return Ok(self.referee.summary(&self.course.name, self.params, outcome, self.base.time()));
            }
            self.step(&mut observe)?;
        }
    }

    pub(super) fn state(&self) -> Step {
        let command = self.referee.last.as_ref().map_or(Twist::ZERO, |last| last.command);
        Step { time: self.base.time(), pose: self.base.pose, velocity: self.base.velocity, command }
    }

    /// Runs the control cycles that fall in the next physics step, and then that step.
    pub(super) fn step<E>(&mut self, observe: &mut impl FnMut(Event) -> Result<(), E>) -> Result<(), E> {
        loop {
            let time = self.cycles as f64 / self.params.robot.controller_frequency;
            if time > self.base.time() + STEP - INSTANT {
                self.base.step();
                return Ok(());
            }
            self.cycle(time, observe)?;
            self.cycles += 1;
        }
    }

    fn cycle<E>(&mut self, time: f64, observe: &mut impl FnMut(Event) -> Result<(), E>) -> Result<(), E> {
        let input = self.odometry(time);
        let order = self.dispatcher.order(time, self.referee.driven, input.plan_origin.inverse().compose(&input.pose));
        let costmap = self.costmap_if_due(time);
        let obstacles = (!self.scene.walkers.is_empty()).then(|| self.scene.obstacles(self.base.pose, time));

        let started = self.clock.now();
        match &order {
            Some(Order::Follow(plan)) => self.controller.set_plan(plan.clone()),
            Some(Order::Cancel) => self.controller.clear_plan(),
            None => {}
        }
        if let Some(costmap) = &costmap {
            self.controller.set_costmap(costmap);
        }
        let decision = match obstacles.as_deref().map_or(Ok(()), |all| self.controller.set_obstacles(all)) {
            Ok(()) => self.controller.step(&input),
            Err(refusal) => self.controller.brake(time, &refusal.0),
        };
        let cpu_us = self.clock.now().saturating_sub(started).as_secs_f64() * 1e6;

        observe(Event::Cycle(Cycle {
            order: order.as_ref(),
            costmap: costmap.as_ref(),
            obstacles: obstacles.as_deref(),
            input: &input,
            decision: &decision,
            controller: &self.controller,
            cpu_us,
        }))?;
        if decision.state == State::Failed {
            self.dispatcher.stop();
        }
        self.base.command(time, decision.command);
        self.referee.note_cycle(decision, cpu_us);
        Ok(())
    }

    /// The last step's pose and velocity. A cycle that falls between two steps is told how old they are.
    fn odometry(&mut self, time: f64) -> Input {
        let ([linear, angular], truth) = (self.course.pose_noise, self.base.pose);
        let [dx, dy, turn] = [linear, linear, angular].map(|deviation| deviation * gaussian(&mut self.noise));
        let pose = self.world_origin.compose(&Pose::new(truth.x + dx, truth.y + dy, wrap(truth.yaw + turn)));
        let age = Some(time - self.base.time()).filter(|&age| age > INSTANT).unwrap_or(0.0);
        Input { age, plan_origin: self.plan_origin, ..Input::new(time, pose, self.base.velocity) }
    }

    fn costmap_if_due(&mut self, time: f64) -> Option<Costmap> {
        if time + INSTANT < self.costmap_due {
            return None;
        }
        self.costmap_due += self.params.costmap.update_frequency.recip();
        let costmap = self.scene.costmap(self.base.pose, time);
        Some(Costmap { origin: self.world_origin.compose(&costmap.origin), ..costmap })
    }
}

/// A draw from the standard normal distribution, by the Box-Muller transform.
fn gaussian(random: &mut fastrand::Rng) -> f64 {
    (-2.0 * (1.0 - random.f64()).ln()).sqrt() * (TAU * random.f64()).cos()
}
