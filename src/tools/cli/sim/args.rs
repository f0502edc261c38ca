//! The arguments of `tautline sim`.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use crate::error::in_range;
use crate::geometry::Pose;
use crate::tools::cli::RunFlags;
use crate::tools::sim::BUILT_IN;

#[derive(Debug, clap::Args)]
#[command(after_help = format!("Built-in courses: {}.", BUILT_IN.map(|(name, _)| name).join(", ")))]
pub(in crate::tools::cli) struct Args {
    /// Course files, map_server YAML files, or names of built-in courses
    #[arg(required = true, value_name = "COURSE")]
    pub courses: Vec<PathBuf>,
    #[command(flatten)]
    pub flags: RunFlags,
    /// Where the robot starts, in metres and radians
    #[arg(long, value_name = "X,Y,YAW", value_parser = pose, allow_hyphen_values = true)]
    pub start: Option<Pose>,
    /// Where it is to go
    #[arg(long, value_name = "X,Y,YAW", value_parser = pose, allow_hyphen_values = true)]
    pub goal: Option<Pose>,
    /// Replace the plan by the straight line from start to goal
    #[arg(long)]
    pub blind: bool,
    /// Put the base, odometry and lasers that this file describes on top of every course
    #[arg(long, value_name = "FILE")]
    pub base: Option<PathBuf>,
    /// Tell the controller of no walker, so that it must find them in its costmap or scans
    #[arg(long)]
    pub untracked: bool,
    /// Draw the run: to FILE.png for one course, or to DIR/<name>.png
    #[arg(long, value_name = "FILE.png|DIR")]
    pub picture: Option<PathBuf>,
    /// Print each cycle's state, command and reason on standard error
    #[arg(long)]
    pub explain: bool,
    /// How many courses to drive at a time [default: one for each core]
    #[arg(short, long, value_name = "N")]
    pub jobs: Option<NonZeroUsize>,
}

impl Args {
    /// Where the recording of the course called `name` goes.
    pub fn bag_path(&self, name: &str) -> Option<PathBuf> {
        self.flags.record.as_ref().map(|path| if self.courses.len() == 1 { path.clone() } else { path.join(name) })
    }

    /// Where the picture of the course called `name` goes.
    pub fn picture_path(&self, name: &str) -> Option<PathBuf> {
        let is_file = |path: &Path| path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("png"));
        self.picture.as_ref().map(|path| if is_file(path) { path.clone() } else { path.join(format!("{name}.png")) })
    }
}

fn pose(text: &str) -> Result<Pose, String> {
    let numbers: Result<Vec<f64>, _> = text.split(',').map(|number| number.trim().parse()).collect();
    match numbers.as_deref() {
        Ok(&[x, y, yaw]) if in_range(&[x, y, yaw]) => Ok(Pose::new(x, y, yaw)),
        _ => Err("it must be three finite numbers with commas between them, such as 1.5,-2,3.14".into()),
    }
}
