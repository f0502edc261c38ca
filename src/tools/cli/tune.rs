//! `tautline tune`.

use std::collections::BTreeMap;
use std::convert::Infallible;
use std::path::PathBuf;
use std::process::ExitCode;

use rayon::prelude::*;

use super::failure::Failure;
use super::flags::RunFlags;
use super::sim::{Job, Tasks};
use super::terminal::{self, progress_bar, say};
use crate::error::InputError;
use crate::io::destination::Destination;
use crate::params::{Home, Params};
use crate::tools::gate::Line;
use crate::tools::overlay_file::{OverlayFile, node_in};
use crate::tools::sim::{Clock, Episode};
use crate::tools::tune::{Score, Space, Trial, Values, search, simplified};

const FILE: OverlayFile = OverlayFile {
    heading: "# Written by `tautline tune`. Give it after your own parameter file, so that it wins.\n",
    kind: "a file as `tautline tune` wrote it",
    if_empty: "Nothing better than your own values was found.",
};
/// One trip in so many is kept out of the search.
const KEEP_BACK: usize = 4;
/// A run that takes this many times as long as with the user's values is broken off, and counts as not reached.
const PATIENCE: f64 = 3.0;
/// So many of the best sets of values are tried on the trips that were kept back, until one has no fault there.
const FINALISTS: usize = 8;

#[derive(clap::Args)]
#[command(
    after_help = "Exit status: 0 the overlay is written, 1 nothing that was tried meets the requirements, 2 bad input."
)]
pub(super) struct Args {
    #[command(flatten)]
    tasks: Tasks,
    /// Your parameter file, which the search starts from. Later files win
    #[arg(long, value_name = "FILE")]
    params: Vec<PathBuf>,
    /// The planner to tune, whatever the parameters say
    #[arg(long, value_parser = ["dwa", "teb"], ignore_case = true)]
    planner: Option<String>,
    /// Set a parameter, and keep it out of the search (repeatable)
    #[arg(short = 'p', long = "param", value_name = "NAME:=VALUE")]
    overrides: Vec<String>,
    /// Write the overlay, to be given as a second --params
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// How many sets of values to try; each drives all the trips that are tuned on
    #[arg(long, value_name = "N", default_value_t = 150, value_parser = clap::value_parser!(u32).range(1..))]
    evaluations: u32,
}

pub(super) fn run(args: &Args) -> Result<ExitCode, Failure> {
    let (tasks, Args { params, planner, overrides, .. }) = (&args.tasks, args);
    terminal::set_quiet(tasks.quiet);
    if let Some(requirement) = tasks.require.iter().find(|requirement| requirement.needs_baseline()) {
        return Err(Failure::new(format!("--require {requirement}: only `sim` has a baseline")));
    }
    let flags = RunFlags {
        params: params.clone(),
        planner: planner.clone(),
        overrides: overrides.clone(),
        ..RunFlags::default()
    };
    let mut jobs = tasks.prepare(&flags, &|_| None)?;
    Destination::keep_apart(tasks.inputs(&jobs).chain(params), args.out.clone())?;
    let out = args.out.as_deref().map(|path| FILE.destination(path)).transpose()?;
    let (space, own) = (space(args, &jobs)?, jobs[0].params.clone());
    say(format_args!("Tuning {}: {}", own.robot.planner.word(), space.names().join(", ")))?;

    fastrand::Rng::with_seed(tasks.seed).shuffle(&mut jobs);
    let kept_back = jobs.split_off(jobs.len() - (jobs.len() / KEEP_BACK).max(usize::from(jobs.len() > 1)));
    let pool = tasks.pool(jobs.len())?;
    let (tuned_on, kept_back) = pool.install(|| (Trips::new(jobs, tasks), Trips::new(kept_back, tasks)));
    let (tuned_on, kept_back) = (tuned_on?, kept_back?);
    let values = pool.install(|| best(args, &space, &tuned_on, &kept_back))?;

    for (name, value) in &values {
        say(format_args!("  {name}: {value:?} (was {})", own.get(name).map(|it| it.to_string()).unwrap_or_default()))?;
    }
    let faults = pool.install(|| {
        Ok::<_, Failure>(tuned_on.tell(&values, "tuned on")? + kept_back.tell(&values, "kept back from the search")?)
    })?;
    if faults > 0 {
        say(
            "Nothing that was tried meets the requirements on every trip, so nothing is written. The nearest is above.",
        )?;
        return Ok(ExitCode::FAILURE);
    }
    if values.is_empty() {
        say(FILE.if_empty)?;
    }
    match out.zip(args.out.as_ref()) {
        Some((out, path)) => {
            let id = flags.setup(&BTreeMap::new())?.ids(Home::Controller)[0].to_owned();
            out.write([FILE.text(&node_in(params, &id), &[(id, values)])])?;
            say(format_args!("Written to {}, to give after your own parameter file.", path.display()))?;
        }
        None => say("--out FILE writes these values.")?,
    }
    Ok(ExitCode::SUCCESS)
}

/// What `-p` or a course sets would win over the overlay, so it is not tuned.
fn space(args: &Args, jobs: &[Job]) -> Result<Space, Failure> {
    let first = &jobs[0];
    if let Some(other) = jobs.iter().find(|job| job.params.robot.planner != first.params.robot.planner) {
        let (first, other) = (&first.course.name, &other.course.name);
        return Err(Failure::new(format!("{first} and {other} have different planners; give --planner")));
    }
    let by_flag = args.overrides.iter().filter_map(|assignment| Some(assignment.split_once(":=")?.0.trim()));
    let fixed: Vec<_> =
        by_flag.chain(jobs.iter().flat_map(|job| job.course.params.keys().map(String::as_str))).collect();
    let space = Space::new(&first.params, |name| fixed.iter().any(|key| key.rsplit('.').next() == Some(name)));
    if space.names().is_empty() {
        return Err(Failure::new("there is nothing to tune: each weight is 0, or is set by -p or by a course"));
    }
    Ok(space)
}

/// The trips that were kept back can only veto: they never choose between values that have no fault.
fn best(args: &Args, space: &Space, tuned_on: &Trips, kept_back: &Trips) -> Result<Values, Failure> {
    let budget = args.evaluations as usize;
    let bar = progress_bar((1 + budget + space.names().len()) as u64, "search");
    let mut score = |values: &Values| {
        bar.inc(1);
        tuned_on.score(values)
    };
    let tried = search(space, (budget, args.tasks.seed), &mut score)?;
    let holds = |values: &Values| kept_back.score(values).faults == 0;
    let own = tried.iter().position(|(values, _)| values.is_empty()).unwrap_or(0);
    let finalists =
        tried[..own].iter().take(FINALISTS).chain([&tried[own]]).chain(tried[own + 1..].iter().take(FINALISTS));
    let Some(found) = finalists.filter(|(_, score)| score.faults == 0).find(|(values, _)| holds(values)) else {
        return Ok(tried[0].0.clone());
    };
    Ok(Some(simplified(found, &mut score)).filter(holds).unwrap_or_else(|| found.0.clone()))
}

/// Some trips, and how they go with the user's values.
struct Trips<'a> {
    jobs: Vec<Job>,
    tasks: &'a Tasks,
    before: Vec<Trial>,
}

impl<'a> Trips<'a> {
    fn new(jobs: Vec<Job>, tasks: &'a Tasks) -> Result<Self, InputError> {
        let mut trips = Self { jobs, tasks, before: Vec::new() };
        trips.before = trips.drive(&Values::new())?;
        for (job, trial) in trips.jobs.iter_mut().zip(&trips.before) {
            match trial.time {
                Some(time) => job.course.end_by(PATIENCE * (time + 1.0)),
                None => log::warn!("{} is not reached with your own values, so it need not be after", job.title()),
            }
        }
        Ok(trips)
    }

    fn drive(&self, values: &Values) -> Result<Vec<Trial>, InputError> {
        let trial = |job: &Job| {
            let mut params: Params = job.params.clone();
            values.iter().try_for_each(|&(name, value)| params.set(name, value))?;
            let mut episode = Episode::new(&job.course, &params, &job.plan, Clock::Thread)?;
            let Ok(summary) = episode.run(|_| Ok::<_, Infallible>(()));
            Ok(Trial::new(&Line::new(summary, job.stations.clone()), &self.tasks.require))
        };
        self.jobs.par_iter().with_max_len(1).map(trial).collect()
    }

    /// Values that the controller refuses are the worst of all.
    fn score(&self, values: &Values) -> Score {
        let refused = Score { faults: usize::MAX, times: None, cost: f64::from(f32::MAX) };
        self.drive(values).map_or(refused, |trials| Score::new(&self.before, &trials))
    }

    /// Prints how the trips go with `values`, and gives the number of faults.
    fn tell(&self, values: &Values, which: &str) -> Result<usize, Failure> {
        if self.jobs.is_empty() {
            return say("With one trip none is kept back, so the gain on others is not known.").map(|()| 0);
        }
        let trials = self.drive(values)?;
        let (score, all) = (Score::new(&self.before, &trials), trials.len());
        let time = score.times.map_or(String::new(), |[before, now]| {
            let gain = 100.0 * (1.0 - now / before.max(f64::MIN_POSITIVE));
            format!(", mean time from {before:.2} s to {now:.2} s, a gain of {gain:.1}%")
        });
        let reached = trials.iter().filter(|trial| trial.time.is_some()).count();
        say(format_args!("Trips {which}: {reached} of {all} reached{time}"))?;
        for (job, (before, now)) in self.jobs.iter().zip(self.before.iter().zip(&trials)) {
            if Score::is_fault(before, now) {
                say(format_args!(
                    "  {}: {}",
                    job.title(),
                    now.missed.first().map_or("no longer reached", String::as_str)
                ))?;
            }
        }
        Ok(score.faults)
    }
}
