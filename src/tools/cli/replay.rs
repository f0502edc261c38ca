//! `tautline replay`.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::process::ExitCode;

use super::bags::{self, TopicFlags};
use super::failure::Failure;
use super::flags::RunFlags;
use super::terminal::say;
use super::trace::Trace;
use crate::geometry::Twist;
use crate::io::bag::{
    Bag, Choice, Cycle, OdometrySurvey, Recorder, Replay, Role, Summary, has_own_clock, without_parameters,
};
use crate::io::destination::Destination;
use crate::io::param_files::{Note, Topic};
use crate::params::fields::ProtectiveFields;
use crate::params::{Declaration, Params, Value};
use crate::tools::incident::Incident;
use crate::tools::report::{self, Report, Run};

#[derive(clap::Args)]
pub(super) struct Args {
    /// A rosbag2 folder, or an .mcap, .db3 or ROS 1 .bag file, compressed or not
    bag: PathBuf,
    /// Start this many seconds into the bag
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    from: Option<f64>,
    /// Stop this many seconds into the bag
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    to: Option<f64>,
    /// Write the stretch as a course for `tautline sim`: its surroundings, plan, start and moving obstacles
    #[arg(long, value_name = "FILE")]
    course: Option<PathBuf>,
    #[command(flatten)]
    topics: TopicFlags,
    #[command(flatten)]
    flags: RunFlags,
}

fn seconds(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|seconds| (0.0..f64::INFINITY).contains(seconds)).ok_or("it must be a number, 0 or more")
}

pub(super) fn run(args: &Args) -> Result<ExitCode, Failure> {
    let part = args.from.unwrap_or(0.0)..=args.to.unwrap_or(f64::INFINITY);
    if part.is_empty() {
        return Err(Failure::new(format!("--from {} is after --to {}", part.start(), part.end())));
    }
    let mut bag = open(args)?;
    let (mut params, mut assumed) = params(&args.flags, &bag)?;
    let choice = Choice::new(&mut bag, &args.topics.named, &params)?;
    check_stretch(args, &mut bag, &choice)?;
    let odometry = OdometrySurvey::new(&mut bag, &choice)?;
    let (frame, is_usual) = (&odometry.frame, params.costmap.global_frame == Params::default().costmap.global_frame);
    if is_usual
        && args.flags.params.is_empty()
        && bag.parameters().is_none()
        && ![&params.costmap.global_frame[..], ""].contains(&frame.as_str())
    {
        assumed.push(format!("The frame to drive in is the odometry's, '{frame}'."));
        params.costmap.global_frame = frame.clone();
    }
    let mut outputs = Outputs::new(&args.flags, Summary::new(&bag, &choice, &odometry, &params, assumed), &params)?;
    let mut incident = args.course.as_ref().map(|path| Incident::new(path, &params)).transpose()?;
    let mut recorder = args.flags.record.as_ref().map(|path| Recorder::create(path, &params)).transpose()?;

    let (progress, warned) = (bags::progress(), bag.warnings().len());
    let replay = Replay {
        choice: &choice,
        odometry: &odometry,
        params: &params,
        part,
        recorder: recorder.as_mut(),
        progress: &progress,
    };
    let replayed = replay.run(&mut bag, &mut |cycle: &Cycle| {
        incident.iter_mut().for_each(|incident| incident.add(cycle));
        outputs.add(cycle)
    });
    drop(progress);
    bag.warnings()[warned..].iter().for_each(|warning| log::warn!("{warning}"));
    outputs.summary.finish(&bag, &params);

    if outputs.summary.cycles == 0 {
        return replayed.and(Err(no_cycles(args, &bag)));
    }
    replayed?;
    let written = incident.map(|incident| incident.save(&bag.name())).transpose()?;
    recorder.map(Recorder::finish).transpose()?;
    outputs.finish()?;
    if let Some((notes, path)) = written.zip(args.course.as_ref()).filter(|_| !args.flags.json) {
        say(format!("The course holds {}. To drive it: tautline sim {}", notes.join("; "), path.display()))?;
    }
    Ok(ExitCode::SUCCESS)
}

/// What is made of the cycles.
struct Outputs<'a> {
    flags: &'a RunFlags,
    summary: Summary,
    trace: Option<Trace>,
    report: Option<(Run, Report)>,
}

impl<'a> Outputs<'a> {
    fn new(flags: &'a RunFlags, summary: Summary, params: &Params) -> Result<Self, Failure> {
        let report = flags.report.as_ref().map(|path| Report::create(path, 1)).transpose()?;
        let report = report.map(|report| (report.begin(&summary.bag, params), report));
        let begin = |folder: &PathBuf| Trace::create(folder, &summary.bag, &["recorded_vx", "recorded_wz"]);
        Ok(Self { flags, trace: flags.trace.as_ref().map(begin).transpose()?, summary, report })
    }

    fn add(&mut self, cycle: &Cycle) -> Result<(), Failure> {
        if let Some(trace) = &mut self.trace {
            // Between commands the recorded robot is told nothing, which is to stand still.
            let recorded =
                cycle.recorded.or(self.summary.topics.contains_key(Role::Command.name()).then_some(Twist::ZERO));
            let recorded = [recorded.map(|command| command.vx), recorded.map(|command| command.wz)];
            let (decision, motion) = (cycle.decision, (cycle.time, cycle.pose, cycle.velocity, cycle.decision.command));
            trace.row(motion, &recorded, decision.clearance, Some(&decision.reason))?;
        }
        if let Some((run, _)) = &mut self.report {
            report_cycle(run, cycle);
        }
        self.summary.add(cycle);
        Ok(())
    }

    fn finish(self) -> Result<(), Failure> {
        self.trace.map(Trace::finish).transpose()?;
        if let Some((run, report)) = self.report {
            report.end(0, run, &self.summary)?;
            report.save()?;
        }
        say(if self.flags.json { serde_json::to_string(&self.summary)? } else { self.summary.to_string() })
    }
}

fn report_cycle(run: &mut Run, cycle: &Cycle) {
    let Cycle { time, pose, velocity, recorded, objection, snapshot, decision, controller, took } = *cycle;
    run.add(&report::Cycle {
        time,
        pose,
        velocity,
        recorded: recorded.map(|command| report::Recorded { command, objection }),
        decision,
        cpu_us: took.as_secs_f64() * 1e6,
        plan: snapshot.plan.as_deref(),
        scene: snapshot.scene.as_ref().ok(),
        cause: controller.cause(),
        costs: &controller.costs(),
        candidates: &|| controller.candidates(),
    });
}

fn open(args: &Args) -> Result<Bag, Failure> {
    let bag = bags::open(&args.bag)?;
    let outputs = || [&args.flags.report, &args.flags.record, &args.course].into_iter().flatten();
    if let Some(output) = outputs().find(|output| bag.holds(output)) {
        return Err(Failure::at(output, "it is part of the bag, which is never written to"));
    }
    Destination::keep_apart(&args.flags.params, outputs().cloned())?;
    Ok(bag)
}

/// Refuses a stretch that begins after the bag has ended. Where the robot's clock is not the recorder's, only the replay
/// itself tells how long the bag lasts.
fn check_stretch(args: &Args, bag: &mut Bag, choice: &Choice) -> Result<(), Failure> {
    let length = bag.span().1.since(bag.span().0);
    let is_beyond = |time: &f64| *time > length;
    match (args.from.filter(is_beyond), args.to.filter(is_beyond)) {
        (None, None) => {}
        _ if has_own_clock(bag, choice)? => {}
        (Some(_), _) => return Err(no_cycles(args, bag)),
        (None, Some(to)) => log::warn!("--to {to} is beyond the end of the bag, which is {length:.2} s long"),
    }
    match args.from.zip(args.to) {
        Some((from, to)) if from == to && args.course.is_some() => {
            Err(Failure::new(format!("--from {from} and --to {to} leave no stretch for --course")))
        }
        _ => Ok(()),
    }
}

/// With no parameter file, a recording of ours replays with the parameters that it was made with.
/// Beside them comes what they assume.
fn params(flags: &RunFlags, bag: &Bag) -> Result<(Params, Vec<String>), Failure> {
    let Some(recorded) = bag.parameters().filter(|_| flags.params.is_empty()) else {
        let setup = flags.setup(&BTreeMap::new())?;
        let is_assumed =
            |note: &&Note| note.topic == Topic::Assumed || (note.key.ends_with(".footprint") && note.is_warning());
        setup.warnings().filter(|note| !is_assumed(note)).for_each(|warning| log::warn!("{warning}"));
        let defaults = flags.params.is_empty().then(|| without_parameters(setup.params()));
        let assumed = defaults.into_iter().chain(setup.notes().iter().filter(is_assumed).map(Note::to_string));
        return Ok((setup.params().clone(), assumed.collect()));
    };
    let mut values: BTreeMap<String, Value> = serde_json::from_str(recorded).map_err(|error| {
        Failure::at(bag.path(), format!("its parameters cannot be read, so give --params: {error}"))
    })?;
    values.retain(|name, _| Declaration::find(name).is_some() || name.starts_with(ProtectiveFields::PREFIX));
    Ok((flags.setup(&values)?.params().clone(), Vec::new()))
}

fn no_cycles(args: &Args, bag: &Bag) -> Failure {
    let (start, end) = bag.span();
    let length = end.since(start);
    let [from, to] = [args.from, args.to].map(|time| time.map(|time| format!(" {time}")).unwrap_or_default());
    let cause = format!("no cycle falls between --from{from} and --to{to}, which count from the bag's start");
    Failure::at(bag.path(), format!("{cause}: it is {length:.2} s long"))
}
