//! The flags that say what is driven, which `sim` and `tune` share, and the jobs that they come to.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use crate::error::in_range;
use crate::geometry::{Point, Pose};
use crate::params::Params;
use crate::params::table::inputs::ObstacleSource;
use crate::route::Plan;
use crate::tools::cli::{Failure, RunFlags, terminal};
use crate::tools::gate::{Line, Requirement};
use crate::tools::sim::{BaseFile, Course, Ends, Given, NoPlan, Site, SpeedScale, Stations, Trip, Zones, save_survey};

/// A search over so many cells may take a second or more, and so is announced.
const LARGE_MAP: usize = 10_000_000;
const PROGRESS_STEPS: f64 = 1000.0;

#[derive(Debug, clap::Args)]
pub(in crate::tools::cli) struct Tasks {
    /// Course files, map_server YAML files, or names of built-in courses
    #[arg(required = true, value_name = "COURSE")]
    pub courses: Vec<PathBuf>,
    /// Where the robot starts, in metres and radians
    #[arg(long, value_name = "X,Y,YAW", value_parser = pose, allow_hyphen_values = true)]
    start: Option<Pose>,
    /// Where it is to go
    #[arg(long, value_name = "X,Y,YAW", value_parser = pose, allow_hyphen_values = true)]
    goal: Option<Pose>,
    /// Drive N trips on the map, between free places that fit the robot
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=10_000), conflicts_with_all = ["start", "goal"])]
    trips: Option<u16>,
    /// Drive the trips between these named places: YAML, or CSV with the columns name, x, y and yaw
    #[arg(long, value_name = "FILE", requires = "trips")]
    stations: Option<PathBuf>,
    /// The seed by which trips are chosen, and by which `tune` searches
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
    /// Keep out of the zones of this mask of Nav2's keepout filter
    #[arg(long, value_name = "MASK.yaml")]
    keepout_mask: Option<PathBuf>,
    /// Keep to the speeds of this mask of Nav2's speed filter
    #[arg(long, value_name = "MASK.yaml")]
    speed_mask: Option<PathBuf>,
    /// Replace the plan by the straight line from start to goal
    #[arg(long)]
    blind: bool,
    /// Put the base, odometry and lasers that this file describes on top of every course
    #[arg(long, value_name = "FILE")]
    base: Option<PathBuf>,
    /// Tell the controller of no walker, so that it must find them in its costmap or scans
    #[arg(long)]
    untracked: bool,
    /// What every run must meet, on any field of `sim --json`, such as 'min_clearance_m>=0.1' (repeatable)
    #[arg(long, value_name = "FIELD>=VALUE")]
    pub require: Vec<Requirement>,
    /// How many courses to drive at a time [default: one for each core]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Show no progress, and no warning but that of a skipped station
    #[arg(short, long)]
    pub quiet: bool,
}

/// A course that is ready to drive.
pub(in crate::tools::cli) struct Job {
    pub course: Course,
    pub params: Params,
    pub plan: Plan,
    pub stations: Option<[String; 2]>,
}

impl Job {
    pub fn title(&self) -> String {
        Line::title(&self.course.name, self.stations.as_ref().map(|[from, to]| [from.as_str(), to]))
    }
}

/// Where the map of the course with a name is drawn, if its ends will not do.
type Survey<'a> = &'a dyn Fn(&str) -> Option<PathBuf>;

impl Tasks {
    pub fn threads(&self) -> usize {
        self.jobs.or_else(|| std::thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get)
    }

    pub fn is_one_run(&self) -> bool {
        self.courses.len() == 1 && self.trips.is_none()
    }

    /// Every file that `jobs` were made from, but for parameter files.
    pub fn inputs<'a>(&'a self, jobs: &'a [Job]) -> impl Iterator<Item = &'a PathBuf> {
        let of_courses = jobs.iter().flat_map(|job| job.course.image.iter().chain(&job.course.zones.files));
        of_courses.chain(&self.courses).chain(&self.base).chain(&self.stations)
    }

    /// Reads and plans every course, so that bad input leaves nothing half done.
    pub fn prepare(&self, flags: &RunFlags, survey: Survey) -> Result<Vec<Job>, Failure> {
        let shared = flags.load_params()?;
        let base = self.base.as_deref().map(BaseFile::load).transpose()?;
        let skip = |message| terminal::remark(format_args!("warning: {message}"));
        let stations = self.stations.as_deref().map(|path| Stations::load(path, &skip)).transpose()?;
        let (speed_scale, mut zones) = (SpeedScale::from_params(&flags.params)?, Zones::default());
        self.keepout_mask.as_deref().map(|path| zones.load_keepout(path)).transpose()?;
        self.speed_mask.as_deref().map(|path| zones.load_speed(path, speed_scale)).transpose()?;
        let given =
            Given { ends: Ends { start: self.start, goal: self.goal }, is_site: self.trips.is_some(), speed_scale };

        let mut jobs = Vec::new();
        for path in &self.courses {
            let mut course = load(path, given, survey)?;
            base.as_ref().map(|base| base.apply(&mut course)).transpose()?;
            course.zones.overlay(&zones);
            if self.untracked {
                course.untrack_walkers();
            }
            let params = own_params(path, &course, flags, &shared)?;
            let trips = match self.trips.map(usize::from) {
                None => vec![Trip { course, stations: None }],
                Some(count) => {
                    let mut site = Site::new(course, &params).map_err(|cause| Failure::at(path, cause))?;
                    let trips = self.pool(count)?.install(|| match &stations {
                        Some(stations) => site.between_stations(stations, (count, self.seed), &skip),
                        None => site.between_places(count, self.seed),
                    });
                    trips.map_err(|cause| if stations.is_some() { cause.into() } else { Failure::at(path, cause) })?
                }
            };
            for Trip { mut course, stations } in trips {
                if self.blind {
                    course.make_blind();
                }
                let plan = self.find_plan(path, &course, &params);
                let plan = plan.map_err(|failure| refusal(path, &course, failure, survey))?;
                jobs.push(Job { course, params: params.clone(), plan, stations });
            }
        }
        Ok(jobs)
    }

    /// Threads for so many pieces of work.
    pub fn pool(&self, pieces: usize) -> Result<rayon::ThreadPool, Failure> {
        Ok(rayon::ThreadPoolBuilder::new().num_threads(self.threads().min(pieces)).build()?)
    }

    fn find_plan(&self, path: &Path, course: &Course, params: &Params) -> Result<Plan, NoPlan> {
        let cells = course.cells_to_search();
        let bar = (cells >= LARGE_MAP && !self.quiet).then(|| {
            let millions = cells / 1_000_000;
            terminal::remark(format_args!("{}: searching {millions} million cells for a plan", path.display()));
            terminal::progress_bar(PROGRESS_STEPS as u64, "map")
        });
        let show = |share: f64| bar.iter().for_each(|bar| bar.set_position((share * PROGRESS_STEPS) as u64));
        course.global_plan_with(params, &show)
    }
}

/// A map that lacks only its ends is drawn, to choose them from.
fn load(path: &Path, given: Given, survey: Survey) -> Result<Course, Failure> {
    Course::load_with(path, given).map_err(|error| {
        let picture = survey(&path.file_stem().unwrap_or_default().to_string_lossy());
        let site = picture.as_ref().and_then(|_| Course::load_with(path, Given { is_site: true, ..given }).ok());
        let Some((picture, site)) = picture.zip(site) else { return error.into() };
        let [start, goal] = [given.ends.start, given.ends.goal].map(|end| end.map(|end| end.position()));
        Failure::new(format!(
            "{error}. {}",
            drawn(&site, [start, goal, None], &picture, "the map with its coordinates")
        ))
    })
}

/// `shared` holds for a course with no parameters of its own.
fn own_params(path: &Path, course: &Course, flags: &RunFlags, shared: &Params) -> Result<Params, Failure> {
    let own = course.params_beside(!flags.params.is_empty());
    let mut params = if own.is_empty() {
        shared.clone()
    } else {
        flags.setup(&own).map_err(|cause| Failure::at(path, format!("params: {cause}")))?.params().clone()
    };
    if params.inputs.obstacle_source == ObstacleSource::Scan && !course.has_laser() {
        params.inputs.obstacle_source = ObstacleSource::Costmap;
        log::warn!(
            "obstacle_source has no effect: with no `lasers` in the course or in --base, the controller gets a costmap"
        );
    }
    if params.inputs.obstacle_source == ObstacleSource::Scan && course.zones.has_keepout() {
        log::warn!("keep-out zones bar only the plan: with `obstacle_source: scan` there is no costmap to show them");
    }
    Ok(params)
}

/// Says why there is no plan, and draws the map if a picture is asked for.
fn refusal(path: &Path, course: &Course, NoPlan { cause, offer }: NoPlan, survey: Survey) -> Failure {
    let Some(picture) = survey(&course.name) else {
        let hint = if offer.is_some() { ". `sim --picture FILE.png` draws the map" } else { "" };
        return Failure::at(path, format_args!("{cause}{hint}"));
    };
    let point = if offer.is_some() { ", and that point in orange" } else { "" };
    let marks = [Some(course.start.position()), Some(course.goal.position()), offer];
    let note = drawn(course, marks, &picture, &format!("the start in blue, the goal in green{point}"));
    Failure::at(path, format_args!("{cause}. {note}"))
}

/// Draws the map, and says what the picture `shows` or why there is none.
fn drawn(course: &Course, marks: [Option<Point>; 3], picture: &Path, shows: &str) -> String {
    save_survey(course, marks, picture)
        .map_or_else(|error| error.0, |()| format!("{} shows {shows}", picture.display()))
}

fn pose(text: &str) -> Result<Pose, String> {
    let numbers: Result<Vec<f64>, _> = text.split(',').map(|number| number.trim().parse()).collect();
    match numbers.as_deref() {
        Ok(&[x, y, yaw]) if in_range(&[x, y, yaw]) => Ok(Pose::new(x, y, yaw)),
        _ => Err("it must be three finite numbers with commas between them, such as 1.5,-2,3.14".into()),
    }
}
