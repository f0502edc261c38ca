//! One run of a course in real time, driven by whatever publishes `cmd_vel`.

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::{Duration, Instant};

use super::link::Link;
use crate::controller::Why;
use crate::inputs::msg::Status;
use crate::params::Setup;
use crate::ros::clock::Clock;
use crate::ros::intake::Intake;
use crate::ros::program::Failure;
use crate::sim::{Base, Course, Outcome, Picture, Referee, STEP, Scene, Summary};
use crate::{Decision, InputError, Params, Plan, Reason, State};

/// Odometry goes out at every second step, which is 50 Hz.
const STEPS_PER_ODOMETRY: u64 = 2;
/// How long a base that has arrived is given to come to rest, s.
const SETTLING: f64 = 10.0;

#[derive(clap::Args)]
pub(in crate::ros) struct Options {
    /// Be a simulated base for a controller to drive, and run this course once: a file, or a built-in one such as `demo`
    #[arg(long = "base", value_name = "COURSE")]
    pub course: Option<PathBuf>,
    /// Draw the base's run
    #[arg(long, value_name = "FILE.png", requires = "course")]
    picture: Option<PathBuf>,
}

struct Trial {
    intake: Intake,
    link: Link,
    clock: Clock,
    base: Base,
    scene: Scene,
    /// When the next step is due, and how many there have been, the waiting ones included.
    pace: (Instant, u64),
    steps_per_costmap: u64,
}

pub(in crate::ros) fn run(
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
    let params = setup.params();
    let plan = course.global_plan(params)?;
    let mut trial = Trial {
        link: Link::new(&mut intake, params, options.picture.is_some())?,
        clock: Clock::new(&mut intake, false)?,
        intake,
        base: Base::new(params, &course.base, course.start),
        scene: Scene::new(course, params)?,
        pace: (Instant::now(), 0),
        steps_per_costmap: (params.costmap.update_frequency * STEP).recip().round().max(1.0) as u64,
    };
    let mut picture = Picture::new(course, params, &plan);
    let planner = trial.start(&plan);
    let summary = trial.drive(course, params, &plan, &mut picture);
    if let Some(path) = &options.picture {
        picture.save(path)?;
    }
    writeln!(std::io::stdout(), "{}", in_words(&summary, &planner))?;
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
            let obstacles = self.link.obstacles(now, time, &self.scene.obstacles(pose, time));
            self.link.send_surroundings(now, self.scene.costmap(pose, time), obstacles);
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

    fn drive(&mut self, course: &Course, params: &Params, plan: &Plan, picture: &mut Picture) -> Summary {
        let (mut referee, mut arrival) = (Referee::new(course, params, plan), None);
        loop {
            picture.add_step(self.base.pose, self.base.velocity);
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
            if let Some(candidates) = inbox.candidates {
                picture.add_candidates(|| candidates);
            }
            inbox.statuses.iter().for_each(|status| referee.note_cycle(decision(status), status.cycle_time * 1e6));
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
        reason: Reason(Why::Told(status.reason.as_str().into())),
        clearance: Some(status.clearance).filter(|clearance| clearance.is_finite()),
        distance_to_goal: status.distance_to_goal,
    }
}

fn in_words(summary: &Summary, planner: &str) -> String {
    let Summary { course, time_s, distance_m, min_clearance_m, cycle_us_mean, reason, .. } = summary;
    let why = if summary.outcome == Outcome::Reached { String::new() } else { format!(" ({reason})") };
    format!(
        "{course} with {planner}: {} after {time_s:.1} s and {distance_m:.1} m, least clearance {min_clearance_m:.2} m, \
         {cycle_us_mean:.0} µs a cycle{why}",
        <&str>::from(summary.outcome)
    )
}
