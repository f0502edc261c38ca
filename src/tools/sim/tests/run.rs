//! A run, kept whole so that tests can ask about it.

use std::convert::Infallible;
use std::path::{Path, PathBuf};

use super::limits::broken_limit;
use crate::controller::{Decision, State};
use crate::geometry::{Point, Twist, wrap};
use crate::io::param_files::Sources;
use crate::params::{Params, PlannerKind};
use crate::route::Plan;
use crate::tools::sim::episode::Step;
use crate::tools::sim::{Clock, Course, Ends, Episode, Event, Outcome, Summary};

/// Makes two tests of each function of a planner: `NAME::teb` and `NAME::dwa`.
macro_rules! for_both_planners {
    ($($name:ident),* $(,)?) => {$(
        mod $name {
            #[test]
            fn teb() {
                super::$name(crate::params::PlannerKind::Teb);
            }

            #[test]
            fn dwa() {
                super::$name(crate::params::PlannerKind::Dwa);
            }
        }
    )*};
}

pub(super) fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The course that `text` describes.
pub(super) fn course(text: &str) -> Course {
    Course::parse(text, Path::new("test.yaml"), Ends::default()).unwrap()
}

/// The defaults, with the course's own parameters and `planner`.
pub(super) fn params_of(course: &Course, planner: PlannerKind) -> Params {
    let mut sources = Sources::default();
    course.params.iter().for_each(|(name, value)| sources.add_override(name, value.clone()));
    sources.add_override("planner", planner.word().into());
    sources.load().unwrap().params().clone()
}

pub(super) struct Run {
    pub plan: Plan,
    pub summary: Summary,
    pub steps: Vec<Step>,
    pub decisions: Vec<Decision>,
    pub worst_cycle_us: f64,
}

impl Run {
    /// Drives `course`, and asserts what holds of every run: no contact, and no command beyond a limit.
    pub fn safely(course: &Course, params: &Params) -> Self {
        let plan = course.global_plan(params).unwrap();
        let (mut steps, mut decisions, mut worst_cycle_us) = (Vec::new(), Vec::<Decision>::new(), 0.0);
        let Ok(summary) = Episode::new(course, params, &plan, Clock::Thread).unwrap().run(|event| {
            match event {
                Event::Step(step) => steps.push(step),
                Event::Message(..) => {}
                Event::Cycle(cycle) => {
                    let (before, now) = (decisions.last().map_or(Twist::ZERO, |last| last.velocity), cycle.decision);
                    let (name, time) = (&course.name, cycle.snapshot.time.seconds());
                    assert_eq!(
                        broken_limit(params, before, now.velocity),
                        None,
                        "{name}, {time} s: {now:?} after {before:?}"
                    );
                    decisions.push(now.clone());
                    worst_cycle_us = cycle.cpu_us.max(worst_cycle_us);
                }
            }
            Ok::<_, Infallible>(())
        });
        assert_ne!(summary.outcome, Outcome::Collided, "{summary:?} at {:?}", steps.last());
        Self { plan, summary, steps, decisions, worst_cycle_us }
    }

    /// [`Self::safely`], and asserts that the robot arrives.
    pub fn arriving(course: &Course, planner: PlannerKind) -> Self {
        let run = Self::safely(course, &params_of(course, planner));
        assert_eq!(run.summary.outcome, Outcome::Reached, "{:?} at {:?}", run.summary, run.steps.last());
        run
    }

    pub fn was(&self, state: State) -> bool {
        self.decisions.iter().any(|decision| decision.state == state)
    }

    /// The index of the step nearest to `point`.
    pub fn nearest(&self, point: Point) -> usize {
        let distance = |index: &usize| (self.steps[*index].pose.position() - point).norm();
        (0..self.steps.len()).min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap()
    }

    /// Where the base came to rest between driving one way and the other.
    pub fn reversals(&self) -> Vec<Point> {
        let moving: Vec<_> = self.steps.iter().filter(|step| step.velocity.vx.abs() > 0.005).collect();
        let reversals = moving.windows(2).filter(|pair| pair[0].velocity.vx * pair[1].velocity.vx < 0.0);
        reversals.map(|pair| pair[0].pose.position()).collect()
    }
}

/// The greatest of `values`, which must not be empty.
pub(super) fn greatest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().reduce(f64::max).unwrap()
}

/// The turn from each step to the next.
pub(super) fn turns(steps: &[Step]) -> impl Iterator<Item = f64> {
    steps.windows(2).map(|pair| wrap(pair[1].pose.yaw - pair[0].pose.yaw))
}
