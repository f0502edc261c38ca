//! The flags that `sim` and `replay` share.

use std::collections::BTreeMap;
use std::path::PathBuf;

use super::failure::Failure;
use crate::error::InputError;
use crate::io::param_files::{Setup, Sources, Topic};
use crate::params::{Params, Value};

#[derive(Clone, Debug, Default, clap::Args)]
pub(super) struct RunFlags {
    /// A parameter file: Tautline's own, Nav2's for TEB, DWB or MPPI, or a ROS 1 local planner's. Later files win
    #[arg(long, value_name = "FILE")]
    pub params: Vec<PathBuf>,
    /// The planner that drives, whatever the parameters say
    #[arg(long, value_parser = ["dwa", "teb"], ignore_case = true)]
    pub planner: Option<String>,
    /// Set a parameter; the name needs no `FollowPath.` (repeatable)
    #[arg(short = 'p', long = "param", value_name = "NAME:=VALUE")]
    pub overrides: Vec<String>,
    /// Print the results as JSON
    #[arg(long)]
    pub json: bool,
    /// Write poses, velocities and commands to DIR/<name>.csv
    #[arg(long, value_name = "DIR")]
    pub trace: Option<PathBuf>,
    /// Write a page that shows why the robot did what it did [with no name: report.html]
    #[arg(long, value_name = "FILE.html", num_args = 0..=1, default_missing_value = "report.html")]
    pub report: Option<PathBuf>,
    /// Write inputs, commands, status and markers to a new MCAP bag
    #[arg(long, value_name = "BAG")]
    pub record: Option<PathBuf>,
}

impl RunFlags {
    /// The parameters that the flags come to. Of their warnings, those of danger or of a likely mistake go to the log,
    /// and the others are only counted, since `check` is the place to read them.
    pub fn load_params(&self) -> Result<Params, Failure> {
        let setup = self.setup(&BTreeMap::new())?;
        let (grave, mild): (Vec<_>, Vec<_>) = setup.warnings().partition(|note| note.topic <= Topic::Slip);
        grave.iter().for_each(|warning| log::warn!("{warning}"));
        match mild[..] {
            [_, _, ..] if !self.params.is_empty() => {
                let files: Vec<_> = self.params.iter().map(|path| path.display().to_string()).collect();
                log::warn!(
                    "`tautline check {}` has {} warnings of advice or of values left out",
                    files.join(" "),
                    mild.len()
                );
            }
            _ => mild.iter().for_each(|warning| log::warn!("{warning}")),
        }
        Ok(setup.params().clone())
    }

    /// What the flags come to with `values`, which win over the files but not over `-p` and `--planner`.
    pub fn setup(&self, values: &BTreeMap<String, Value>) -> Result<Setup, InputError> {
        let mut sources = Sources::default();
        self.params.iter().try_for_each(|path| sources.add_file(path))?;
        values.iter().for_each(|(name, value)| sources.add_override(name, value.clone()));
        self.overrides.iter().try_for_each(|assignment| sources.add_assignment(assignment))?;
        if let Some(planner) = &self.planner {
            sources.add_override("planner", planner.to_lowercase().into());
        }
        sources.load()
    }
}
