//! Driving all the courses.

use std::num::NonZeroUsize;
use std::process::ExitCode;
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use super::Args;
use super::job::{Job, TICKS};
use super::outputs::Outputs;
use super::results::Results;
use crate::tools::cli::{Failure, progress_bar};
use crate::tools::report::Report;
use crate::tools::sim::{BaseFile, Clock};

/// Reads every course before it drives one, so that bad input leaves nothing half done.
pub(in crate::tools::cli) fn run(args: &Args) -> Result<ExitCode, Failure> {
    let shared = args.flags.load_params()?;
    let base = args.base.as_deref().map(BaseFile::load).transpose()?;
    let jobs = args
        .courses
        .iter()
        .map(|path| Job::prepare(path, args, &shared, base.as_ref()))
        .collect::<Result<Vec<_>, _>>()?;
    Outputs::check(args, &jobs.iter().map(|job| &job.course).collect::<Vec<_>>())?;
    let report = args.flags.report.as_ref().map(|path| Report::create(path, jobs.len())).transpose()?;

    let name_width = jobs.iter().map(|job| job.course.name.chars().count()).max().unwrap_or(0);
    let results = Mutex::new(Results::new(args.flags.json, name_width));
    let bar = progress_bar(TICKS * jobs.len() as u64, "way");
    let threads = thread_count(args);
    let clock = if threads == 1 { Clock::Process } else { Clock::Thread };
    let drive = |(index, job): (usize, &Job)| {
        let summary = job.drive(args, clock, &bar, report.as_ref().map(|report| (report, index)))?;
        results.lock().unwrap_or_else(PoisonError::into_inner).add(index, summary)
    };
    if threads == 1 {
        jobs.iter().enumerate().try_for_each(drive)?;
    } else {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build()?;
        pool.install(|| jobs.iter().enumerate().par_bridge().try_for_each(drive))?;
    }
    drop(bar);
    report.map(Report::save).transpose()?;

    let all_reached = results.into_inner().unwrap_or_else(PoisonError::into_inner).finish()?;
    Ok(if all_reached { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

fn thread_count(args: &Args) -> usize {
    let wanted = args.jobs.or_else(|| std::thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
    if args.explain { 1 } else { wanted.min(args.courses.len()) }
}
