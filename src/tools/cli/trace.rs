//! The CSV file of `--trace`.

use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Write};
use std::path::{Path, PathBuf};

use super::failure::Failure;
use crate::geometry::{Pose, Twist};

const HEADER: &str = "t,x,y,yaw,vx,vy,wz,cmd_vx,cmd_vy,cmd_wz";

pub(super) struct Trace {
    path: PathBuf,
    file: BufWriter<File>,
}

impl Trace {
    /// Refuses a `path` at which there is a file that is not a trace.
    pub fn check(path: &Path) -> Result<(), Failure> {
        let mut start = Vec::new();
        if path.is_file() {
            let read = File::open(path).and_then(|file| file.take(HEADER.len() as u64).read_to_end(&mut start));
            read.map_err(|error| Failure::at(path, error))?;
        }
        let refusal = || Failure::at(path, "it exists and is not a trace, so the trace does not overwrite it");
        HEADER.as_bytes().starts_with(&start).then_some(()).ok_or_else(refusal)
    }

    /// Begins `folder/name.csv`, with `extra` columns after the usual ones.
    pub fn create(folder: &Path, name: &str, extra: &[&str]) -> Result<Self, Failure> {
        fs::create_dir_all(folder).map_err(|error| Failure::at(folder, error))?;
        let path = folder.join(format!("{name}.csv"));
        Self::check(&path)?;
        let file = File::create(&path).map_err(|error| Failure::at(&path, error))?;
        let mut trace = Self { path, file: BufWriter::new(file) };
        trace.write(|file| writeln!(file, "{}", [&[HEADER], extra].concat().join(",")))?;
        Ok(trace)
    }

    /// Numbers are written in full, so that they read back exactly. An absent one leaves its field empty.
    pub fn row(
        &mut self,
        time: f64,
        pose: Pose,
        velocity: Twist,
        command: Twist,
        extra: &[Option<f64>],
    ) -> Result<(), Failure> {
        let usual = [[pose.x, pose.y, pose.yaw], velocity.axes(), command.axes()];
        self.write(|file| {
            write!(file, "{time}")?;
            for value in usual.into_iter().flatten().map(Some).chain(extra.iter().copied()) {
                match value {
                    // Adding zero turns -0 into 0.
                    Some(value) => write!(file, ",{:?}", value + 0.0)?,
                    None => write!(file, ",")?,
                }
            }
            writeln!(file)
        })
    }

    pub fn finish(mut self) -> Result<(), Failure> {
        self.write(BufWriter::flush)
    }

    fn write(&mut self, write: impl FnOnce(&mut BufWriter<File>) -> io::Result<()>) -> Result<(), Failure> {
        write(&mut self.file).map_err(|error| Failure::at(&self.path, error))
    }
}
