//! The server's state, and how a run starts and stops.

use std::sync::Arc;
use std::thread::{self, Thread};
use std::time::Instant;

use r2r::Node;

use crate::controller::{Brakes, State};
use crate::error::InputError;
use crate::io::inputs::Inputs;
use crate::io::inputs::msg::{self, Header, Status};
use crate::io::nav2::{Code, FailureTimer, SensorWatch};
use crate::io::param_files::Setup;
use crate::io::ros::bond::Bond;
use crate::io::ros::clock::Clock;
use crate::io::ros::diagnostics::{Diagnostics, Level};
use crate::io::ros::goals::{Ending, Goals};
use crate::io::ros::outputs::Outputs;
use crate::io::ros::pacer::Pacer;
use crate::io::ros::phase::Phase;
use crate::io::ros::planning::{Interruption, Job};
use crate::params::Params;

/// The ids of a controller, a goal checker and a progress checker. An empty one is the first.
pub(in crate::io::ros) type Selection = [String; 3];

/// The time from a plan that sets the robot going until the node sends its last command.
#[derive(Default)]
pub(super) struct Run {
    pub id: u64,
    /// Counts the plans that have replaced the first.
    pub plans: u64,
    pub failure_timer: FailureTimer,
    pub pacer: Pacer,
    pub pending: Option<Pending>,
    /// The way to rest from the last command that went out.
    pub brakes: Brakes,
    pub interruption: Option<Interruption>,
}

/// A cycle that has begun, and has no command yet.
pub(super) struct Pending {
    pub number: u64,
    /// Its work, until the worker takes it.
    pub job: Option<Job>,
    /// The run's count of plans when it began. A later plan is not ended by what this cycle finds.
    pub plans: u64,
    pub began: Instant,
    /// When the robot is braked in its place.
    pub deadline: Instant,
    /// Whether the next cycle is due, and the main loop waits for this one.
    pub is_awaited: bool,
}

pub(in crate::io::ros) struct Server {
    pub clock: Clock,
    pub goals: Goals,
    /// Whether a lifecycle manager is in charge.
    pub managed: bool,
    pub(super) main_loop: Thread,
    /// Whether the worker has a job, which may be that of a cycle that was given up.
    pub(super) is_planning: bool,
    /// Counts the cycles that have begun.
    pub(super) cycles: u64,
    has_ended: bool,
    pub(super) phase: Phase,
    pub(super) setup: Arc<Setup>,
    selection: Selection,
    pub(super) params: Arc<Params>,
    pub(super) inputs: Inputs,
    pub(super) sensors: SensorWatch,
    /// Why the costmap's latest outline could not be taken.
    pub(super) refused_outline: Option<InputError>,
    /// When a node without a plan next says so.
    pub(super) next_idle_report: Instant,
    pub(super) run: Option<Run>,
    runs: u64,
    /// How the last run ended, if that is still news.
    pub(super) outcome: Option<(State, String)>,
    /// The frame of the last cycle.
    pub(super) frame: Arc<str>,
    pub(super) outputs: Outputs,
    pub(super) diagnostics: Diagnostics,
    pub(super) bond: Bond,
}

impl Server {
    /// The calling thread is the one that must run the main loop.
    pub fn new(node: &mut Node, setup: Setup, clock: Clock, action: &str) -> r2r::Result<Self> {
        let params = Arc::new(setup.params().clone());
        let mut server = Self {
            clock,
            goals: Goals::new(node, action)?,
            managed: !params.server.autostart,
            main_loop: thread::current(),
            is_planning: false,
            cycles: 0,
            has_ended: false,
            sensors: SensorWatch::new(setup.sensors()),
            refused_outline: None,
            next_idle_report: Instant::now(),
            phase: Phase::Unconfigured,
            setup: Arc::new(setup),
            selection: Selection::default(),
            inputs: Inputs::new(&params),
            run: None,
            runs: 0,
            outcome: None,
            frame: params.costmap.global_frame.as_str().into(),
            outputs: Outputs::new(node, params.server.enable_stamped_cmd_vel)?,
            diagnostics: Diagnostics::new(node)?,
            bond: Bond::new(node)?,
            params,
        };
        server.enter(if server.managed { Phase::Unconfigured } else { Phase::Active });
        Ok(server)
    }

    pub fn phase(&self) -> Phase {
        self.phase
    }

    pub fn enter(&mut self, phase: Phase) {
        let robot = &self.params.robot;
        log::info!("{}, with {} at {} Hz", phase.label(), robot.planner.word(), robot.controller_frequency);
        if std::mem::replace(&mut self.phase, phase) == Phase::Active {
            self.stop(Ending::Aborted(Code::None), State::Idle, "the node was deactivated");
            self.bond.leave();
        }
        if phase == Phase::Active {
            self.outcome = None;
            self.bond.form();
        }
    }

    /// Sends a zero command each time that it is called, and no other ever after.
    pub fn shut_down(&mut self) {
        (self.phase, self.has_ended) = (Phase::Finalized, true);
        self.main_loop.unpark();
        self.stop(Ending::Aborted(Code::None), State::Idle, "the node is shutting down");
        self.bond.leave();
    }

    pub fn has_ended(&self) -> bool {
        self.has_ended
    }

    pub fn setup(&self) -> Arc<Setup> {
        self.setup.clone()
    }

    /// Takes new parameters, also while driving.
    pub fn reconfigure(&mut self, setup: Setup) -> Result<(), InputError> {
        let outline = self.params.robot.footprint.clone();
        self.use_params(&setup, self.selection.clone())?;
        self.refused_outline.take_if(|_| self.params.robot.footprint != outline);
        self.setup = Arc::new(setup);
        Ok(())
    }

    pub(crate) fn select(&mut self, selection: Selection) -> Result<(), InputError> {
        if selection == self.selection { Ok(()) } else { self.use_params(&self.setup(), selection) }
    }

    fn use_params(&mut self, setup: &Setup, selection: Selection) -> Result<(), InputError> {
        let [controller, goal_checker, progress_checker] = &selection;
        self.params = Arc::new(setup.select(controller, goal_checker, progress_checker)?);
        self.inputs.set_params(&self.params);
        self.selection = selection;
        Ok(())
    }

    /// Starts a run on the plan that the inputs now have, or carries on with it.
    pub(crate) fn follow(&mut self) {
        if let Some(run) = &mut self.run {
            run.plans += 1;
            run.failure_timer.note_new_goal();
            return;
        }
        self.runs += 1;
        self.run = Some(Run { id: self.runs, ..Run::default() });
        self.main_loop.unpark();
    }

    /// Sends a zero command at once, and ends the run.
    pub(crate) fn stop(&mut self, ending: Ending, state: State, reason: &str) {
        let status = self.status(state, reason.into());
        self.send_command(&status);
        self.report(&status, if state == State::Failed { Level::Error } else { Level::Ok });
        self.end_run(ending, state, reason);
    }

    /// The last command has gone out.
    pub(crate) fn end_run(&mut self, ending: Ending, state: State, reason: &str) {
        if self.outcome.as_ref().is_none_or(|(_, last)| last != reason) {
            log::log!(if state == State::Failed { log::Level::Error } else { log::Level::Info }, "{reason}");
        }
        self.goals.finish(ending, reason);
        self.inputs.clear_plan();
        self.diagnostics.tracks = 0;
        self.outputs.erase(&Header::new(self.clock.now(), &self.frame));
        (self.run, self.outcome) = (None, Some((state, reason.into())));
    }

    /// A status with a zero command, for when the controller has not run.
    pub(crate) fn status(&self, state: State, reason: String) -> Status {
        Status {
            header: Header::new(self.clock.now(), &self.frame),
            state: if self.phase == Phase::Active { state.name() } else { "inactive" }.into(),
            reason,
            planner: self.params.robot.planner.word().into(),
            command: msg::Twist::default(),
            costs: Vec::new(),
            clearance: f64::NAN,
            distance_to_goal: 0.0,
            cycle_time: 0.0,
        }
    }

    pub(crate) fn send_command(&self, status: &Status) {
        self.outputs.command(status.header.stamp, &self.params.costmap.robot_base_frame, status.command);
    }

    pub(crate) fn report(&mut self, status: &Status, level: Level) {
        self.outputs.status.send(status);
        self.diagnostics.report(status, level, &status.reason);
    }
}
