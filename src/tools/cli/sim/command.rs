//! Driving all the courses.

use std::process::ExitCode;
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use super::Args;
use super::drive::{TICKS, drive};
use super::outputs::Outputs;
use super::results::Results;
use super::tasks::Job;
use crate::tools::cli::{Failure, progress_bar, terminal};
use crate::tools::gate::{Baseline, Junit, Line};
use crate::tools::report::Report;
use crate::tools::sim::Clock;

pub(in crate::tools::cli) fn run(args: &Args) -> Result<ExitCode, Failure> {
    let (tasks, requirements) = (&args.tasks, &args.tasks.require);
    terminal::set_quiet(tasks.quiet);
    let mut baseline = args.baseline.as_deref().map(Baseline::load).transpose()?;
    if let Some(requirement) = requirements.iter().find(|it| it.needs_baseline() && baseline.is_none()) {
        return Err(Failure::new(format!("--require {requirement}: it needs --baseline FILE")));
    }
    let jobs = tasks.prepare(&args.flags, &|name| args.picture_path(name))?;
    baseline.as_mut().map(|it| it.arrange(&jobs.iter().map(|job| &job.course).collect::<Vec<_>>())).transpose()?;
    Outputs::check(args, &jobs)?;
    let junit = args.junit.as_deref().map(Junit::create).transpose()?;
    let mut report = args.flags.report.as_ref().map(|path| Report::create(path, jobs.len())).transpose()?;
    if let (Some(report), Some(first)) = (&mut report, jobs.first())
        && jobs.iter().all(|job| job.course.shares_map_with(&first.course))
    {
        report.share_map(&first.course.picture_map())?;
    }

    let name_width = jobs.iter().map(|job| job.title().chars().count()).max().unwrap_or(0);
    let results = Mutex::new(Results::new(args.flags.json, name_width));
    let bar = progress_bar(TICKS * jobs.len() as u64, "way");
    let is_alone = args.explain || tasks.threads().min(jobs.len()) == 1;
    let clock = if is_alone { Clock::Process } else { Clock::Thread };
    let run = |(index, job): (usize, &Job)| {
        let mut outputs = Outputs::create(args, job, report.as_ref().map(|report| (report, index)))?;
        let mut line = Line::new(drive(job, args.explain, clock, &bar, &mut outputs)?, job.stations.clone());
        line.baseline = baseline.as_ref().map(|baseline| baseline.compare(index, &line.summary));
        let json = serde_json::to_value(&line)?;
        line.missed = requirements.iter().filter_map(|requirement| requirement.miss(&json)).collect();
        outputs.finish(&line)?;
        results.lock().unwrap_or_else(PoisonError::into_inner).add(index, line)
    };
    if is_alone {
        jobs.iter().enumerate().try_for_each(run)?;
    } else {
        tasks.pool(jobs.len())?.install(|| jobs.iter().enumerate().par_bridge().try_for_each(run))?;
    }
    drop(bar);

    let lines = results.into_inner().unwrap_or_else(PoisonError::into_inner).finish(!requirements.is_empty())?;
    junit.map(|junit| junit.save(&lines)).transpose()?;
    report.map(Report::save).transpose()?;
    Ok(if lines.iter().all(Line::passes) { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
