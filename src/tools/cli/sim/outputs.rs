//! The files that a run writes.

use std::path::PathBuf;

use super::args::Args;
use super::tasks::Job;
use crate::behaviour::Reason;
use crate::geometry::{Pose, Twist};
use crate::io::bag::Recorder;
use crate::io::destination::Destination;
use crate::tools::cli::{Failure, Trace};
use crate::tools::gate::Line;
use crate::tools::report::{self, Report, Run};
use crate::tools::sim::{Cycle, Event, OPEN_SPACE, Picture, Scene, check_picture_path};

pub(super) struct Outputs<'a> {
    recorder: Option<Recorder>,
    /// With the world that its clearance is measured in, and the last reason.
    trace: Option<(Trace, Scene, Option<Reason>)>,
    picture: Option<(Picture, PathBuf)>,
    report: Option<(&'a Report, usize, Run)>,
    /// The true pose and velocity, for cycles in which the controller is told none.
    motion: (Pose, Twist),
}

impl<'a> Outputs<'a> {
    /// Refuses output that would overwrite an input, a bag or another course's output.
    pub fn check(args: &Args, jobs: &[Job]) -> Result<(), Failure> {
        args.flags.record.as_deref().map(Destination::unused).transpose()?;
        let inputs = args.tasks.inputs(jobs).chain(&args.flags.params).chain(&args.baseline);
        let trace_path = |name: &str| args.flags.trace.as_ref().map(|folder| folder.join(format!("{name}.csv")));
        let of_course =
            |name: &str| [trace_path(name), args.picture_path(name), args.bag_path(name)].into_iter().flatten();
        let outputs = jobs.iter().flat_map(|job| of_course(&job.course.name));
        Destination::keep_apart(inputs, outputs.chain(args.flags.report.clone()).chain(args.junit.clone()))?;
        for name in jobs.iter().map(|job| &job.course.name) {
            trace_path(name).map(|path| Trace::destination(&path)).transpose()?;
            args.picture_path(name).map(|path| check_picture_path(&path)).transpose()?;
        }
        Ok(())
    }

    /// `report` comes with the place of this job in it.
    pub fn create(args: &Args, job: &Job, report: Option<(&'a Report, usize)>) -> Result<Self, Failure> {
        let Job { course, params, plan, .. } = job;
        let (bag, picture) = (args.bag_path(&course.name), args.picture_path(&course.name));
        let begin = |(report, place): (&'a Report, usize)| {
            let mut run = report.begin(&job.title(), params);
            if !report.has_map() {
                run.set_map(&course.picture_map());
            }
            (report, place, run)
        };
        let trace = |folder: &PathBuf| -> Result<_, Failure> {
            Ok((Trace::create(folder, &course.name, &[])?, Scene::new(course, params)?, None))
        };
        Ok(Self {
            recorder: bag.map(|path| Recorder::create(&path, params)).transpose()?,
            trace: args.flags.trace.as_ref().map(trace).transpose()?,
            picture: picture.map(|path| (Picture::new(course, params, plan), path)),
            report: report.map(begin),
            motion: (course.start, Twist::ZERO),
        })
    }

    pub fn add(&mut self, event: Event) -> Result<(), Failure> {
        match (&mut self.trace, event) {
            (Some((trace, scene, reason)), Event::Step(step)) => {
                let clearance = scene.clearance(step.pose, step.time, OPEN_SPACE).max(0.0);
                trace.row(
                    (step.time, step.pose, step.velocity, step.command),
                    &[],
                    Some(clearance),
                    reason.as_ref(),
                )?;
            }
            (Some((.., reason)), Event::Cycle(cycle)) => *reason = Some(cycle.decision.reason.clone()),
            _ => {}
        }
        match (&mut self.picture, event) {
            (Some((picture, _)), Event::Step(step)) => picture.add_step(step.pose, step.velocity),
            (Some((picture, _)), Event::Cycle(cycle)) => picture.add_candidates(|| cycle.controller.candidates()),
            _ => {}
        }
        match (&mut self.report, event) {
            (Some(_), Event::Step(step)) => self.motion = (step.pose, step.velocity),
            (Some((.., run)), Event::Cycle(cycle)) => report_cycle(run, cycle, self.motion),
            _ => {}
        }
        match (&mut self.recorder, event) {
            (Some(bag), Event::Message(now, message)) => bag.input(now, message)?,
            (Some(bag), Event::Cycle(cycle)) => bag.cycle(cycle.snapshot, cycle.decision, cycle.controller)?,
            _ => {}
        }
        Ok(())
    }

    pub fn finish(self, line: &Line) -> Result<(), Failure> {
        self.recorder.map(Recorder::finish).transpose()?;
        self.trace.map(|(trace, ..)| trace.finish()).transpose()?;
        self.picture.map(|(picture, path)| picture.save(&path)).transpose()?;
        self.report.map(|(report, place, run)| report.end(place, run, line)).transpose()?;
        Ok(())
    }
}

fn report_cycle(run: &mut Run, Cycle { snapshot, decision, controller, cpu_us }: Cycle, motion: (Pose, Twist)) {
    let scene = snapshot.scene.as_ref().ok();
    let (pose, velocity) = scene.map_or(motion, |scene| (scene.input.pose, scene.input.velocity));
    run.add(&report::Cycle {
        time: snapshot.time.seconds(),
        pose,
        velocity,
        recorded: None,
        decision,
        cpu_us,
        plan: snapshot.plan.as_deref(),
        scene,
        cause: controller.cause(),
        costs: &controller.costs(),
        candidates: &|| controller.candidates(),
    });
}
