//! The closed loop of controller and base.

use std::time::Duration;

use cpu_time::{ProcessTime, ThreadTime};

use super::base::{Base, INSTANT, STEP};
use super::course::Course;
use super::dispatcher::Dispatcher;
use super::referee::{Referee, Summary};
use super::scene::Scene;
use super::sensors::Sensors;
use super::timer::CycleTimer;
use super::zones::{SpeedFilter, top_speed};
use crate::controller::{Controller, Decision, State};
use crate::error::InputError;
use crate::geometry::{Pose, Twist};
use crate::io::inputs::{Feed, Inputs, Message, Snapshot, Time};
use crate::params::Params;
use crate::route::Plan;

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

/// A control cycle.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cycle<'a> {
    pub snapshot: &'a Snapshot,
    pub decision: &'a Decision,
    pub controller: &'a Controller,
    pub cpu_us: f64,
}

/// What a run tells its observer.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Event<'a> {
    Step(Step),
    /// A message for the cycle that follows.
    Message(Time, &'a Message),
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
    pub(super) sensors: Sensors,
    pub(super) referee: Referee,
    dispatcher: Dispatcher,
    speed_filter: Option<SpeedFilter>,
    inputs: Inputs,
    feed: Feed,
    timer: CycleTimer,
}

impl<'a> Episode<'a> {
    /// # Errors
    /// If the parameters ask for a local costmap that is too large.
    pub fn new(course: &'a Course, params: &'a Params, plan: &Plan, clock: Clock) -> Result<Self, InputError> {
        let mut in_effect = params.clone();
        in_effect.teb.enable_multithreading &= clock == Clock::Process;
        let mut controller = Controller::new(&in_effect);
        if let Some(mask) = course.zones.speed.clone() {
            let top = top_speed(params);
            controller
                .add_speed_rule("a speed zone", move |at| mask.speed_at(at.position(), top).unwrap_or(f64::INFINITY));
        }
        let (base, scene) = (Base::new(params, &course.base, course.start, course.seed), Scene::new(course, params)?);
        Ok(Self {
            course,
            params,
            clock,
            controller,
            sensors: Sensors::new(course, params, &base, &scene),
            base,
            scene,
            referee: Referee::new(course, params, plan),
            dispatcher: Dispatcher::new(course.schedule, plan.clone()),
            speed_filter: course.zones.speed.as_ref().map(|mask| SpeedFilter::new(mask, params)),
            inputs: Inputs::new(&in_effect),
            feed: Feed::default(),
            timer: CycleTimer::new(params.robot.controller_frequency, course.late_cycles, course.seed),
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
            let now = self.timer.due;
            if now.seconds() > self.base.time() + STEP - INSTANT {
                self.base.step();
                self.sensors.note_step(&self.base, &self.scene);
                return Ok(());
            }
            self.cycle(now, observe)?;
            self.timer.advance();
        }
    }

    /// The controller is fed as the node and a replay feed it, so a recording of the run replays to the same commands.
    fn cycle<E>(&mut self, now: Time, observe: &mut impl FnMut(Event) -> Result<(), E>) -> Result<(), E> {
        let order = self.dispatcher.order(now.seconds(), self.referee.driven, self.base.pose);
        let limit = self.speed_filter.as_mut().and_then(|filter| filter.message(now, self.base.pose));
        for message in self.sensors.messages(now, &self.base, &self.scene, order).into_iter().chain(limit) {
            observe(Event::Message(now, &message))?;
            // A refusal shows in the reason for the cycle's command.
            self.inputs.take(now, message).ok();
        }
        let started = self.clock.now();
        let snapshot = self.inputs.snapshot(now);
        let decision = self.feed.run(&snapshot, &mut self.controller);
        let cpu_us = self.clock.now().saturating_sub(started).as_secs_f64() * 1e6;

        observe(Event::Cycle(Cycle {
            snapshot: &snapshot,
            decision: &decision,
            controller: &self.controller,
            cpu_us,
        }))?;
        if decision.state == State::Failed {
            self.dispatcher.stop();
        }
        self.base.command(now.seconds(), decision.command);
        self.sensors.note_command(decision.command);
        self.inputs.notices().iter().for_each(|notice| log::warn!("{}: {notice}", self.course.name));
        self.referee.note_cycle(decision, cpu_us);
        Ok(())
    }
}
