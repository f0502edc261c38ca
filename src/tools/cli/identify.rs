//! `tautline identify`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use serde::Serialize;

use super::bags::{self, TopicFlags};
use super::failure::Failure;
use super::flags::RunFlags;
use super::terminal::{progress_bar, say};
use crate::io::bag::{Choice, Motion};
use crate::io::destination::Destination;
use crate::params::Params;
use crate::tools::identify::{Findings, Overlay, Recording, page, read_trace, traces_at};

#[derive(clap::Args)]
pub(super) struct Args {
    /// Bags with odometry and cmd_vel, trace files, or folders of traces, all of one base
    #[arg(required = true, value_name = "RECORDING")]
    recordings: Vec<PathBuf>,
    /// Your parameter file, whose limits are never raised and whose sections --out follows. Later files win
    #[arg(long, value_name = "FILE")]
    params: Vec<PathBuf>,
    /// Write a parameter file to go on top of yours
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Print the findings as JSON
    #[arg(long)]
    json: bool,
    /// Write a page that plots the commanded, measured and modelled speed
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
    #[command(flatten)]
    topics: TopicFlags,
}

/// The object of `--json`.
#[derive(Serialize)]
struct Outcome<'a> {
    #[serde(flatten)]
    findings: &'a Findings,
    parameters: BTreeMap<&'static str, f64>,
    withheld: BTreeMap<&'static str, f64>,
}

pub(super) fn run(args: &Args) -> Result<ExitCode, Failure> {
    let params = RunFlags { params: args.params.clone(), ..RunFlags::default() }.setup(&BTreeMap::new())?;
    args.check_outputs()?;
    let out = args.out.as_deref().map(Overlay::destination).transpose()?;
    let report = args.report.as_deref().map(Destination::for_page).transpose()?;
    let mut recordings = Vec::new();
    for path in &args.recordings {
        match &traces_at(path)[..] {
            [] => recordings.push(read_bag(path, args, params.params())?),
            traces => traces.iter().try_for_each(|trace| read_trace(trace).map(|read| recordings.push(read)))?,
        }
    }
    let bar = progress_bar(3, "fit");
    let findings = Findings::new(&mut recordings, &params.params().robot, &|| bar.inc(1))?;
    drop(bar);

    let overlay = Overlay::new(&findings, &args.params)?;
    let text = format!("{findings}\n{}", advice(&overlay, args));
    out.map(|out| overlay.save(&out)).transpose()?;
    report.map(|report| report.write([page(&recordings, &findings, &text).as_str()])).transpose()?;
    let [parameters, withheld] = [overlay.values(), &overlay.withheld].map(|values| values.iter().copied().collect());
    say(if args.json { serde_json::to_string(&Outcome { findings: &findings, parameters, withheld })? } else { text })?;
    Ok(ExitCode::SUCCESS)
}

impl Args {
    fn check_outputs(&self) -> Result<(), Failure> {
        let place = |path: &PathBuf| path.canonicalize().or_else(|_| std::path::absolute(path)).ok();
        let mut taken: Vec<_> = self.params.iter().chain(&self.recordings).filter_map(place).collect();
        for output in self.out.iter().chain(&self.report) {
            if place(output).is_some_and(|place| taken.contains(&place)) {
                return Err(Failure::at(output, "it is an input or another output of this run; give another name"));
            }
            taken.extend(place(output));
        }
        Ok(())
    }
}

fn read_bag(path: &Path, args: &Args, params: &Params) -> Result<Recording, Failure> {
    let mut bag = bags::open(path)?;
    let choice = Choice::for_motion(&mut bag, &args.topics.named, params)?;
    let motion = Motion::read(&mut bag, &choice, &bags::progress())?;
    Ok(Recording::from_bag(bag.name(), motion, bag.warnings().into()))
}

fn advice(overlay: &Overlay, args: &Args) -> String {
    let lines = |values: &[(&str, f64)]| values.iter().map(|(name, value)| format!("\n  {name}: {value:?}")).collect();
    let (values, withheld): (String, String) = (lines(overlay.values()), lines(&overlay.withheld));
    let mut text = match &args.out {
        _ if values.is_empty() => "The recordings show nothing to set.".into(),
        Some(out) => format!("Written to {}, to give after your own parameter file:{values}", out.display()),
        None => format!("Parameters, which --out FILE writes:{values}"),
    };
    if !withheld.is_empty() {
        text += &format!("\nLeft out, since they might raise your limits; give --params FILE to compare:{withheld}");
    }
    text
}
