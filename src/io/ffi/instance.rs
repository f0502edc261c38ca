//! The controller with what a C caller needs kept for it.

use std::ffi::CString;
use std::time::Instant;

use super::boundary::c_string;
use super::grid::Grid;
use super::sensing::Sensing;
use super::settings::{Listed, Settings};
use super::types::*;
use crate::controller::{Controller, Decision};
use crate::error::InputError;
use crate::geometry::{Pose, Twist};
use crate::io::inputs::msg::{self, Cdr};
use crate::io::inputs::{Time, output};
use crate::params::Value;
use crate::robot::Input;
use crate::route::Plan;
use crate::world::Obstacle;

/// After a pause of one period and this long, in seconds, someone else has been driving and past commands say nothing.
const PAUSE: f64 = 1.0;
/// A gap of this many periods is a cycle that was left out, and no longer jitter.
const MISSED_CYCLE: f64 = 1.5;

/// One controller. Any thread may use it, but only one at a time.
#[derive(Debug)]
pub struct Tautline {
    pub(super) controller: Controller,
    pub(super) settings: Settings,
    pub(super) grid: Grid,
    /// Why the last costmap was refused, if it was. The one before it must not be driven by.
    pub(super) costmap_refused: Option<InputError>,
    pub(super) sensing: Sensing,
    /// Whether a plan has come since the last cycle.
    has_new_plan: bool,
    last: Option<Cycle>,
    pub(super) warnings: Vec<CString>,
    pub(super) listed: Vec<Listed>,
    reason: CString,
    message: Vec<u8>,
}

#[derive(Debug)]
struct Cycle {
    time: f64,
    decision: Decision,
    seconds_taken: f64,
}

impl AsMut<Self> for Tautline {
    fn as_mut(&mut self) -> &mut Self {
        self
    }
}

impl Tautline {
    pub(super) fn new(settings: Settings) -> Result<Self, InputError> {
        let mut controller = Controller::new(&settings.params()?);
        controller.set_supervised(true);
        Ok(Self {
            sensing: Sensing::new(controller.params(), settings.setup()),
            controller,
            warnings: settings.warnings(),
            listed: settings.list(),
            settings,
            grid: Grid::default(),
            costmap_refused: None,
            has_new_plan: false,
            last: None,
            reason: CString::default(),
            message: Vec::new(),
        })
    }

    /// Changes the settings as `change` does, or not at all.
    fn change(&mut self, change: impl FnOnce(&mut Settings) -> Result<(), InputError>) -> Result<(), InputError> {
        let mut settings = self.settings.clone();
        change(&mut settings)?;
        self.controller.set_params(&settings.params()?);
        self.sensing.set_params(self.controller.params());
        self.settings = settings;
        Ok(())
    }

    pub(super) fn set_parameters(&mut self, changes: Vec<(String, Value)>) -> Result<(), InputError> {
        self.change(|settings| settings.set(changes))?;
        (self.warnings, self.listed) = (self.settings.warnings(), self.settings.list());
        Ok(())
    }

    pub(super) fn set_footprint(&mut self, corners: Vec<[f64; 2]>, radius: f64) -> Result<(), InputError> {
        let footprint = Some((corners, radius));
        if footprint == self.settings.footprint {
            return Ok(());
        }
        self.change(|settings| {
            settings.footprint = footprint;
            Ok(())
        })
    }

    pub(super) fn set_tolerance(&mut self, position: f64, heading: f64) -> Result<(), InputError> {
        let tolerance = Some((position, heading));
        if tolerance == self.settings.tolerance {
            return Ok(());
        }
        self.change(|settings| {
            settings.tolerance = tolerance;
            Ok(())
        })
    }

    pub(super) fn set_plan(&mut self, poses: Result<&[TautlinePose], InputError>) -> Result<(), InputError> {
        let stamped = |&TautlinePose { x, y, yaw }: &TautlinePose| {
            let unset = msg::Pose { position: [x, y, 0.0], orientation: [0.0; 4] };
            let pose = if yaw.is_nan() { unset } else { Pose::new(x, y, yaw).into() };
            msg::PoseStamped { pose, ..Default::default() }
        };
        let path = poses.map(|poses| msg::Path { poses: poses.iter().map(stamped).collect(), ..Default::default() });
        self.follow(path.and_then(|path| path.plan()))
    }

    /// A refused plan drops the old one: the caller no longer wants that.
    pub(super) fn follow(&mut self, plan: Result<Plan, InputError>) -> Result<(), InputError> {
        let plan = plan.inspect_err(|_| self.controller.clear_plan())?;
        self.controller.set_plan(plan);
        self.has_new_plan = true;
        Ok(())
    }

    pub(super) fn set_obstacles(&mut self, obstacles: &[Obstacle], time: f64) -> Result<(), InputError> {
        self.controller.set_obstacles(obstacles)?;
        self.sensing.take_obstacles(obstacles, time);
        Ok(())
    }

    pub(super) fn step(&mut self, given: &TautlineInput) -> TautlineDecision {
        if let Some((outcome, why)) = self.hindrance(given) {
            return self.brake(given.time, &why, outcome);
        }
        let start = Instant::now();
        let mut input = Input::new(given.time, given.pose.into(), given.velocity.into());
        (input.age, input.plan_origin) = (given.pose_age.max(0.0), given.plan_origin.into());
        if let Some(costmap) = self.grid.fresh.take() {
            self.sensing.take_costmap(costmap);
        }
        if input.is_usable() {
            match self.sensing.show(&mut self.controller, given) {
                Ok(velocity) => input.velocity = velocity,
                Err(error) => return self.brake(given.time, &error.0, TautlineOutcome::Blocked),
            }
        }
        self.warnings.extend(self.sensing.notices().iter().map(|notice| c_string(notice)));
        self.notice_handover(given.time, Some(input.velocity));
        let decision = self.controller.step(&input);
        self.conclude(given.time, start, decision, TautlineOutcome::Blocked)
    }

    pub(super) fn brake(&mut self, time: f64, why: &str, outcome: TautlineOutcome) -> TautlineDecision {
        let start = Instant::now();
        self.notice_handover(time, None);
        let decision = self.controller.brake(time, why);
        self.conclude(time, start, decision, outcome)
    }

    /// Forgets the last command if someone else may have driven since. RotationShim takes over at a new plan, and
    /// Humble's server stops the robot between two, and neither says so. A cycle that is merely late changes nothing.
    fn notice_handover(&mut self, time: f64, measured: Option<Twist>) {
        let Some(last) = &self.last else { return };
        let robot = &self.controller.params().robot;
        let (gap, period) = ((time - last.time).abs(), robot.controller_frequency.recip());
        let has_strayed = |measured: Twist| {
            let (measured, commanded) = (measured.axes(), last.decision.velocity.axes());
            (0..3).any(|axis| (measured[axis] - commanded[axis]).abs() > robot.acceleration()[axis] * period)
        };
        let is_doubtful = self.has_new_plan || measured.is_some_and(has_strayed);
        if gap > PAUSE + period || (gap > MISSED_CYCLE * period && is_doubtful) {
            self.controller.reset();
        }
    }

    /// What keeps the controller from running, if anything does.
    fn hindrance(&mut self, input: &TautlineInput) -> Option<(TautlineOutcome, String)> {
        let silence = self.dead_sensor(input.time);
        let timeouts = &self.controller.params().inputs;
        let stale = |what, age: f64, timeout, parameter| {
            (age.is_nan() || (timeout > 0.0 && age > timeout))
                .then(|| format!("{what} is stale: {age:.1} s old, and {parameter} is {timeout} s"))
        };
        let stale_tf = |what, age| stale(what, age, timeouts.tf_timeout, "tf_timeout");
        let lost = stale_tf("the robot's pose", input.pose_age)
            .or_else(|| stale_tf("the transform to the plan's frame", input.plan_origin_age))
            .or_else(|| {
                stale(
                    "the odometry",
                    (input.time - self.sensing.odometry_heard?).abs(),
                    timeouts.odom_timeout,
                    "odom_timeout",
                )
            });
        let refused = || self.costmap_refused.as_ref().map(|cause| format!("the costmap was refused: {cause}"));
        let unseen = |seen: f64| {
            stale("the list of obstacles", (input.time - seen).abs(), timeouts.obstacles_timeout, "obstacles_timeout")
        };
        let blind = || silence.or_else(refused).or_else(|| self.sensing.obstacles_seen().and_then(unseen));
        lost.map(|why| (TautlineOutcome::Lost, why)).or_else(|| Some((TautlineOutcome::Blocked, blind()?)))
    }

    /// The sensor that has fallen silent, in words, if one has.
    pub(super) fn dead_sensor(&mut self, time: f64) -> Option<String> {
        self.sensing.sensors.silence(Time::ZERO.after(time), self.controller.params()).map(|wait| wait.words)
    }

    pub(super) fn last_decision(&self) -> Option<&Decision> {
        self.last.as_ref().map(|last| &last.decision)
    }

    /// `waiting` is the outcome if the controller was told to brake.
    fn conclude(
        &mut self,
        time: f64,
        start: Instant,
        decision: Decision,
        waiting: TautlineOutcome,
    ) -> TautlineDecision {
        self.has_new_plan = false;
        if self.last.as_ref().is_none_or(|last| last.decision.reason != decision.reason) {
            self.reason = c_string(&decision.reason.to_string());
        }
        let outcome = TautlineOutcome::of(&decision, waiting);
        let command = if outcome == TautlineOutcome::Driving { decision.command.into() } else { Default::default() };
        self.last = Some(Cycle { time, decision, seconds_taken: start.elapsed().as_secs_f64() });
        TautlineDecision { command, outcome, reason: self.reason.as_ptr() }
    }

    /// Forgets what a panic may have left half done. The next costmap is taken in afresh.
    pub(super) fn recover(&mut self) {
        self.controller.reset();
        self.grid = Grid::default();
        self.sensing.forget(self.controller.params());
        self.costmap_refused = Some(InputError("an internal error has made it unusable".into()));
    }

    pub(super) fn message(&mut self, kind: u32, frame: &str) -> Result<&[u8], InputError> {
        let last = self.last.as_ref().ok_or_else(|| InputError("no cycle has run yet".into()))?;
        let (header, controller) = (msg::Header::new(Time::ZERO.after(last.time), frame), &self.controller);
        self.message = match kind {
            TAUTLINE_MESSAGE_STATUS => output::status(&header, &last.decision, controller, last.seconds_taken).encode(),
            TAUTLINE_MESSAGE_LOCAL_PLAN => output::local_plan(&header, controller).encode(),
            TAUTLINE_MESSAGE_CANDIDATES => output::cycle_markers(&header, &last.decision, controller).encode(),
            TAUTLINE_MESSAGE_TRACKS => output::tracks(&header, controller).encode(),
            TAUTLINE_MESSAGE_TRACK_MARKERS => output::obstacle_markers(&header, controller.obstacles()).encode(),
            _ => return Err(InputError(format!("there is no message of kind {kind}"))),
        };
        Ok(&self.message)
    }
}
