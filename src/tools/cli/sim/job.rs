//! One course, from its file to its result.

use std::path::Path;

use indicatif::ProgressBar;

use super::Args;
use super::outputs::Outputs;
use crate::geometry::Pose;
use crate::params::Params;
use crate::params::table::inputs::ObstacleSource;
use crate::route::Plan;
use crate::tools::cli::{Failure, terminal};
use crate::tools::report::Report;
use crate::tools::sim::{BaseFile, Clock, Course, Cycle, Ends, Episode, Event, NoPlan, Summary, save_survey};

/// What a course counts for on the progress bar.
pub(super) const TICKS: u64 = 1000;

/// A search over so many cells may take a second or more, and so is announced.
const LARGE_MAP: usize = 10_000_000;

/// A course that is ready to drive.
pub(super) struct Job {
    pub course: Course,
    pub params: Params,
    pub plan: Plan,
}

impl Job {
    /// `shared` holds for a course with no parameters of its own.
    pub fn prepare(path: &Path, args: &Args, shared: &Params, base: Option<&BaseFile>) -> Result<Self, Failure> {
        let mut course = Course::load_with(path, Ends { start: args.start, goal: args.goal })?;
        base.map(|base| base.apply(&mut course)).transpose()?;
        if args.untracked {
            course.untrack_walkers();
        }
        if args.blind {
            course.make_blind();
        }
        let mut params = if course.params.is_empty() {
            shared.clone()
        } else {
            let setup =
                args.flags.setup(&course.params).map_err(|cause| Failure::at(path, format!("params: {cause}")))?;
            setup.params().clone()
        };
        if params.inputs.obstacle_source == ObstacleSource::Scan && !course.has_laser() {
            params.inputs.obstacle_source = ObstacleSource::Costmap;
            log::warn!(
                "{}: obstacle_source has no effect: with no `lasers` in the course or in --base, the controller gets a costmap",
                path.display()
            );
        }
        let plan = find_plan(path, &course, &params).map_err(|failure| refusal(path, args, &course, failure))?;
        Ok(Self { course, params, plan })
    }

    /// Drives the course and writes the files that `args` ask for. `report` comes with the place of this course in it.
    pub fn drive(
        &self,
        args: &Args,
        clock: Clock,
        bar: &ProgressBar,
        report: Option<(&Report, usize)>,
    ) -> Result<Summary, Failure> {
        let mut episode = Episode::new(&self.course, &self.params, &self.plan, clock)?;
        let mut outputs = Outputs::create(args, &self.course, &self.params, &self.plan, report)?;
        let mut progress = Progress { bar, longest: 0.0, shown: 0 };
        let summary = episode.run(|event| {
            if let Event::Cycle(cycle) = &event {
                progress.show(cycle.decision.distance_to_goal);
                if args.explain {
                    terminal::remark(explanation(&self.course.name, cycle));
                }
            }
            outputs.add(event)
        })?;
        bar.inc(TICKS - progress.shown);
        outputs.finish(&summary)?;
        Ok(summary)
    }
}

fn find_plan(path: &Path, course: &Course, params: &Params) -> Result<Plan, NoPlan> {
    let cells = course.cells_to_search();
    let bar = (cells >= LARGE_MAP).then(|| {
        terminal::remark(format_args!("{}: searching {} million cells for a plan", path.display(), cells / 1_000_000));
        terminal::progress_bar(TICKS, "map")
    });
    course.global_plan_with(params, &|share| bar.iter().for_each(|bar| bar.set_position((share * TICKS as f64) as u64)))
}

/// Says why there is no plan, and draws the map if a picture is asked for.
fn refusal(path: &Path, args: &Args, course: &Course, NoPlan { cause, offer }: NoPlan) -> Failure {
    let Some(picture) = args.picture_path(&course.name) else {
        let hint = if offer.is_some() { ". --picture FILE.png draws the map" } else { "" };
        return Failure::at(path, format_args!("{cause}{hint}"));
    };
    let point = if offer.is_some() { ", and that point in orange" } else { "" };
    let note = match save_survey(course, offer, &picture) {
        Ok(()) => format!("{} shows the start in blue, the goal in green{point}", picture.display()),
        Err(error) => error.0,
    };
    Failure::at(path, format_args!("{cause}. {note}"))
}

/// One course's share of the progress bar.
struct Progress<'a> {
    bar: &'a ProgressBar,
    longest: f64,
    shown: u64,
}

impl Progress<'_> {
    fn show(&mut self, distance_to_goal: f64) {
        self.longest = self.longest.max(distance_to_goal);
        let ticks = ((1.0 - distance_to_goal / self.longest) * TICKS as f64) as u64;
        if (self.shown + 1..=TICKS).contains(&ticks) {
            self.bar.inc(ticks - self.shown);
            self.shown = ticks;
        }
    }
}

fn explanation(name: &str, cycle: &Cycle) -> String {
    let Cycle { snapshot, decision, cpu_us, .. } = cycle;
    let pose = snapshot.scene.as_ref().map_or(Pose::new(f64::NAN, f64::NAN, f64::NAN), |scene| scene.input.pose);
    let (time, command, state) = (snapshot.time.seconds(), decision.command, decision.state.name());
    let clearance = decision.clearance.map_or("    ?".into(), |clearance| format!("{clearance:.3}"));
    format!(
        "{name} {time:6.2} s  at {:7.3} {:7.3} {:6.3}  cmd {:6.3} {:6.3} {:6.3}  clear {clearance} {cpu_us:5.0} µs  {state}: {}",
        pose.x, pose.y, pose.yaw, command.vx, command.vy, command.wz, decision.reason
    )
}
