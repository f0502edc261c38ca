//! The arguments of `tautline sim`.

use std::path::{Path, PathBuf};

use super::tasks::Tasks;
use crate::tools::cli::RunFlags;
use crate::tools::sim::BUILT_IN;

#[derive(Debug, clap::Args)]
#[command(after_help = format!("Built-in courses: {}.", BUILT_IN.map(|(name, _)| name).join(", ")))]
pub(in crate::tools::cli) struct Args {
    #[command(flatten)]
    pub tasks: Tasks,
    #[command(flatten)]
    pub flags: RunFlags,
    /// Compare each run with the same one in this file, which holds what an earlier `sim --json` printed
    #[arg(long, value_name = "FILE")]
    pub baseline: Option<PathBuf>,
    /// Write a JUnit test case for each run
    #[arg(long, value_name = "FILE")]
    pub junit: Option<PathBuf>,
    /// Draw the run: to FILE.png for one course, or to DIR/<name>.png
    #[arg(long, value_name = "FILE.png|DIR")]
    pub picture: Option<PathBuf>,
    /// Print each cycle's state, command and reason on standard error
    #[arg(long)]
    pub explain: bool,
}

impl Args {
    /// Where the recording of the course called `name` goes.
    pub fn bag_path(&self, name: &str) -> Option<PathBuf> {
        self.flags.record.as_ref().map(|path| if self.tasks.is_one_run() { path.clone() } else { path.join(name) })
    }

    /// Where the picture of the course called `name` goes.
    pub fn picture_path(&self, name: &str) -> Option<PathBuf> {
        let is_file = |path: &Path| path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("png"));
        self.picture.as_ref().map(|path| if is_file(path) { path.clone() } else { path.join(format!("{name}.png")) })
    }
}
