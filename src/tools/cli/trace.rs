//! The CSV file of `--trace`.

use std::io::{self, Write};
use std::path::Path;

use super::failure::Failure;
use crate::behaviour::Reason;
use crate::geometry::{Pose, Twist};
use crate::io::destination::{Destination, Draft};

const HEADER: &str = "t,x,y,yaw,vx,vy,wz,cmd_vx,cmd_vy,cmd_wz";

pub(super) struct Trace {
    destination: Destination,
    draft: Draft,
}

impl Trace {
    /// Refuses a `path` at which there is a file that is not a trace.
    pub fn destination(path: &Path) -> Result<Destination, Failure> {
        Ok(Destination::new(path, "a trace", |start| start.starts_with(HEADER) || HEADER.starts_with(start))?)
    }

    /// Begins `folder/name.csv`, with `extra` columns after the usual ones, and then the clearance and the reason.
    pub fn create(folder: &Path, name: &str, extra: &[&str]) -> Result<Self, Failure> {
        let destination = Self::destination(&folder.join(format!("{name}.csv")))?;
        let mut trace = Self { draft: destination.draft()?, destination };
        trace.write(|file| writeln!(file, "{},clearance,reason", [&[HEADER], extra].concat().join(",")))?;
        Ok(trace)
    }

    /// Numbers are written in full, so that they read back exactly. An absent one leaves its field empty.
    ///
    /// The reason loses what would need quotes or begin a comment, so that a reader may split rows at the commas.
    pub fn row(
        &mut self,
        (time, pose, velocity, command): (f64, Pose, Twist, Twist),
        extra: &[Option<f64>],
        clearance: Option<f64>,
        reason: Option<&Reason>,
    ) -> Result<(), Failure> {
        let usual = [[pose.x, pose.y, pose.yaw], velocity.axes(), command.axes()];
        let mut reason = reason.map(Reason::to_string).unwrap_or_default();
        reason.retain(|letter| !letter.is_control() && !",\"#".contains(letter));
        self.write(|file| {
            write!(file, "{time}")?;
            for value in usual.into_iter().flatten().map(Some).chain(extra.iter().copied()).chain([clearance]) {
                match value {
                    // Adding zero turns -0 into 0.
                    Some(value) => write!(file, ",{:?}", value + 0.0)?,
                    None => write!(file, ",")?,
                }
            }
            writeln!(file, ",{reason}")
        })
    }

    pub fn finish(self) -> Result<(), Failure> {
        Ok(self.destination.finish(self.draft)?)
    }

    fn write(&mut self, write: impl FnOnce(&mut Draft) -> io::Result<()>) -> Result<(), Failure> {
        Ok(write(&mut self.draft).map_err(|error| self.destination.failed(&error))?)
    }
}
