//! One run of a course in real time, driven by whatever publishes `cmd_vel`.

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::link::Link;
use super::record::{Files, Record};
use crate::behaviour::{Reason, ReasonKind};
use crate::controller::{Decision, State};
use crate::error::InputError;
use crate::geometry::{Pose, Twist};
use crate::io::inputs::{self, msg::Status};
use crate::io::param_files::Setup;
use crate::io::ros::Failure;
use crate::io::ros::clock::Clock;
use crate::io::ros::intake::Intake;
use crate::params::Params;
use crate::robot::Input;
use crate::route::Plan;
use crate::tools::sim::{Base, Course, Outcome, Referee, STEP, Scene, Summary};

/// Odometry goes out at every second step, which is 50 Hz.
const STEPS_PER_ODOMETRY: u64 = 2;
/// How long a base that has arrived is given to come to rest, s.
const SETTLING: f64 = 10.0;

#[derive(clap::Args)]
pub(crate) struct Options {
    /// Be a simulated base for a controller to drive, and run this course once: a file, or a built-in one such as `demo`
    #[arg(long = "base", value_name = "COURSE")]
    pub course: Option<PathBuf>,
    #[command(flatten)]
    files: Files,
}

struct Trial {
    intake: Intake,
    link: Link,
    clock: Clock,
    base: Base,
    scene: Scene,
    /// What the controller was last shown.
    shown: inputs::Observation,
    /// When the next step is due, and how many there have been, the waiting ones included.
    pace: (Instant, u64),
    steps_per_costmap: u64,
}

pub(crate) fn run(
    mut intake: Intake,
    mut setup: Setup,
    course: &Course,
    options: &Options,
) -> Result<ExitCode, Failure> {
    if setup.params().server.use_sim_time {
        return Err(InputError("use_sim_time: the simulated base runs in real time".into()).into());
    }
    if !course.params.is_empty() {
        let flags: Vec<_> = course.params.iter().map(|(name, value)| format!("-p '{name}:={value}'")).collect();
        log::warn!("this course has a robot of its own, so the controller needs: {}", flags.join(" "));
        setup.set(course.params.clone())?;
    }
    if course.has_flawed_senses() {
        log::warn!("lasers, late cycles and flaws of odometry have no effect here: only `tautline sim` has them");
    }
    let params = setup.params();
    let (plan, scene, report) = (course.global_plan(params)?, Scene::new(course, params)?, options.files.open(course)?);
    let (input, costmap) = (Input::new(0.0, course.start, Twist::ZERO), scene.costmap(course.start, 0.0).into());
    let mut trial = Trial {
        link: Link::new(&mut intake, params, options.files.any())?,
        clock: Clock::new(&mut intake, false)?,
        intake,
        base: Base::new(params, &course.base, course.start, course.seed),
        scene,
        shown: inputs::Observation { input, costmap, obstacles: Arc::default(), via_points: Arc::default() },
        pace: (Instant::now(), 0),
        steps_per_costmap: (params.costmap.update_frequency * STEP).recip().round().max(1.0) as u64,
    };
    let mut params = params.clone();
    params.set("planner", trial.start(&plan))?;
    let mut record = Record::new(&options.files, report, course, &params, &plan);
    let summary = trial.drive(course, &params, &plan, &mut record);
    writeln!(std::io::stdout(), "{}", in_words(&summary))?;
    record.save(&summary)?;
    Ok(if summary.outcome == Outcome::Reached { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

impl Trial {
    /// Publishes what is due, and listens until the next step. When it is held up the base runs slow rather than leap.
    fn exchange(&mut self) {
        let (now, (due, steps)) = (self.clock.now(), &mut self.pace);
        if *steps % STEPS_PER_ODOMETRY == 0 {
            self.link.send_motion(now, &self.base);
        }
        if *steps % self.steps_per_costmap == 0 {
            let (pose, time) = (self.base.pose, self.base.time());
            self.shown.costmap = self.scene.costmap(pose, time).into();
            self.shown.obstacles = self.scene.obstacles(time, Pose::default()).into();
            self.link.send_surroundings(now, time, &self.shown);
        }
        *steps += 1;
        *due = (*due + Duration::from_secs_f64(STEP)).max(Instant::now());
        loop {
            self.intake.spin(due.saturating_duration_since(Instant::now()));
            if Instant::now() >= *due {
                return;
            }
        }
    }

    /// Holds the course still until a controller has taken up the plan, and gives the name of its planner.
    fn start(&mut self, plan: &Plan) -> String {
        log::info!("waiting for a controller");
        // By its second status the controller has had time to find the other topics, and need not wait for them.
        let mut heard = 0;
        while heard < 2 {
            self.exchange();
            heard += self.link.take().statuses.len();
        }
        self.link.send_plan(self.clock.now(), plan);
        let mut commanded = false;
        loop {
            self.exchange();
            let inbox = self.link.take();
            commanded |= inbox.command.is_some();
            let under_way = |status: &Status| !matches!(state(status), State::Idle | State::Waiting);
            if let Some(status) = inbox.statuses.into_iter().find(under_way).filter(|_| commanded) {
                log::info!("driving");
                return status.planner;
            }
        }
    }

    fn drive(&mut self, course: &Course, params: &Params, plan: &Plan, record: &mut Record) -> Summary {
        let (mut referee, mut arrival) = (Referee::new(course, params, plan), None);
        loop {
            let (verdict, time) = (referee.judge(&self.base, &self.scene, false), self.base.time());
            if verdict == Some(Outcome::Reached) {
                arrival.get_or_insert(time);
            }
            // The run goes on after arrival, so that the controller can finish and a late contact still counts.
            let end = match (verdict, arrival) {
                (Some(Outcome::Collided), _) => Some((Outcome::Collided, time)),
                (_, Some(at)) => (self.base.is_at_rest() || time > at + SETTLING).then_some((Outcome::Reached, at)),
                (verdict, None) => verdict.map(|outcome| (outcome, time)),
            };
            if let Some((outcome, time)) = end {
                return referee.summary(&course.name, params, outcome, time);
            }
            self.base.step();
            self.exchange();
            let inbox = self.link.take();
            if let Some(command) = inbox.command {
                self.base.command(self.base.time(), command);
            }
            record.add_step(&self.base, inbox.candidates, inbox.trajectory);
            self.shown.input = Input::new(self.base.time(), self.base.pose, self.base.velocity);
            for status in &inbox.statuses {
                let decision = decision(status);
                record.add_cycle(&self.shown, status, &decision);
                referee.note_cycle(decision, status.cycle_time * 1e6);
            }
        }
    }
}

fn state(status: &Status) -> State {
    let states = [State::Waiting, State::Driving, State::Braking, State::Blocked, State::Reached, State::Failed];
    states.into_iter().find(|state| state.name() == status.state).unwrap_or(State::Idle)
}

fn decision(status: &Status) -> Decision {
    let command = status.command.planar();
    Decision {
        velocity: command,
        command,
        state: state(status),
        reason: Reason(ReasonKind::Told(status.reason.as_str().into())),
        clearance: Some(status.clearance).filter(|clearance| clearance.is_finite()),
        distance_to_goal: status.distance_to_goal,
    }
}

fn in_words(summary: &Summary) -> String {
    let Summary { course, planner, time_s, distance_m, min_clearance_m, cycle_us_mean, reason, .. } = summary;
    let why = if summary.outcome == Outcome::Reached { String::new() } else { format!(" ({reason})") };
    format!(
        "{course} with {planner}: {} after {time_s:.1} s and {distance_m:.1} m, least clearance {min_clearance_m:.2} m, \
         {cycle_us_mean:.0} µs a cycle{why}",
        <&str>::from(summary.outcome)
    )
}
