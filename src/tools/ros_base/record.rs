//! What is kept of the simulated base's run: a picture and a report.

use std::path::PathBuf;

use crate::controller::Decision;
use crate::error::{InputError, require};
use crate::geometry::Pose;
use crate::io::inputs::Observation;
use crate::io::inputs::msg::Status;
use crate::params::Params;
use crate::planner::{Candidate, Verdict};
use crate::route::Plan;
use crate::tools::report::{Cycle, Report, Run};
use crate::tools::sim::{Base, Course, Picture, Summary, check_picture_path};

#[derive(clap::Args)]
pub(super) struct Files {
    /// Draw the base's run
    #[arg(long, value_name = "FILE.png", requires = "course")]
    picture: Option<PathBuf>,
    /// Write a page that shows the base's run, and what the controller said of each cycle
    #[arg(long, value_name = "FILE.html", requires = "course")]
    report: Option<PathBuf>,
}

impl Files {
    pub fn any(&self) -> bool {
        self.picture.is_some() || self.report.is_some()
    }

    /// Refuses, before the run, what could not be written after it.
    pub fn open(&self, course: &Course) -> Result<Option<Report>, InputError> {
        if let Some(path) = &self.picture {
            let map = course.image.as_ref().and_then(|image| image.canonicalize().ok());
            let is_png = path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("png"));
            require(is_png, || format!("{}: a picture's name ends in .png", path.display()))?;
            require(map.is_none() || path.canonicalize().ok() != map, || {
                format!("{}: it is the course's map, which the picture would overwrite", path.display())
            })?;
            check_picture_path(path)?;
        }
        self.report.as_ref().map(|path| Report::create(path, 1)).transpose()
    }
}

pub(super) struct Record {
    plan: Plan,
    picture: Option<(Picture, PathBuf)>,
    report: Option<(Run, Report)>,
    candidates: Vec<Candidate>,
    /// The chosen candidate with its headings.
    trajectory: Vec<Pose>,
}

impl Record {
    pub fn new(files: &Files, report: Option<Report>, course: &Course, params: &Params, plan: &Plan) -> Self {
        let begin = |report: Report| {
            let mut run = report.begin(&course.name, params);
            run.set_map(&course.picture_map());
            (run, report)
        };
        let picture = files.picture.clone().map(|path| (Picture::new(course, params, plan), path));
        Self { plan: plan.clone(), picture, report: report.map(begin), candidates: Vec::new(), trajectory: Vec::new() }
    }

    pub fn add_step(&mut self, base: &Base, candidates: Option<Vec<Candidate>>, trajectory: Option<Vec<Pose>>) {
        if let Some((picture, _)) = &mut self.picture {
            picture.add_step(base.pose, base.velocity);
            candidates.iter().for_each(|candidates| picture.add_candidates(|| candidates.clone()));
        }
        if let Some(candidates) = candidates {
            self.candidates = candidates;
        }
        if let Some(trajectory) = trajectory {
            self.trajectory = trajectory;
        }
        for chosen in self.candidates.iter_mut().filter(|candidate| candidate.verdict == Verdict::Chosen) {
            chosen.poses.clone_from(&self.trajectory);
        }
    }

    pub fn add_cycle(&mut self, scene: &Observation, status: &Status, decision: &Decision) {
        let Some((run, _)) = &mut self.report else { return };
        let costs: Vec<_> = status.costs.iter().map(|term| (term.name.as_str(), term.cost)).collect();
        run.add(&Cycle {
            cause: None,
            time: scene.input.time,
            pose: scene.input.pose,
            velocity: scene.input.velocity,
            recorded: None,
            decision,
            cpu_us: status.cycle_time * 1e6,
            plan: Some(&self.plan),
            scene: Some(scene),
            costs: &costs,
            candidates: &|| self.candidates.clone(),
        });
    }

    pub fn save(self, summary: &Summary) -> Result<(), InputError> {
        self.picture.map(|(picture, path)| picture.save(&path)).transpose()?;
        self.report.map_or(Ok(()), |(run, report)| report.end(0, run, summary).and_then(|()| report.save()))
    }
}
