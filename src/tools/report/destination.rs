//! Where a report, or another file of the tools, is written: whole or not at all, and only over an earlier one.

use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::error::InputError;

/// So many bytes of an existing file are read to tell whose it is.
const TELLING_BYTES: u64 = 1 << 16;
/// Every page that Tautline has written says so in its head.
const GENERATOR: &str = "\n<meta name=\"generator\" content=\"Tautline ";

pub(crate) struct Destination {
    /// As the user gave it.
    named: PathBuf,
    path: PathBuf,
    kind: &'static str,
    is_ours: fn(&str) -> bool,
}

impl Destination {
    pub fn for_page(path: &Path) -> Result<Self, InputError> {
        let is_ours = |start: &str| {
            let head = start.split("<title>").next().unwrap_or_default();
            head.starts_with("<!doctype html>") && head.contains(GENERATOR)
        };
        Self::new(path, "a report of Tautline's", is_ours)
    }

    /// Makes sure now that the file can be written later. One that exists must be empty, or have a start that `is_ours`.
    pub fn new(named: &Path, kind: &'static str, is_ours: fn(&str) -> bool) -> Result<Self, InputError> {
        // A link is written through, not replaced.
        let path = named.canonicalize().or_else(|_| std::path::absolute(named)).unwrap_or_else(|_| named.into());
        let destination = Self { named: named.into(), path, kind, is_ours };
        destination.prepare().map_err(|error| destination.failed(&error))?;
        Ok(destination)
    }

    pub fn write<'a>(&self, pieces: impl IntoIterator<Item = &'a str>) -> Result<(), InputError> {
        self.replace(pieces.into_iter()).map_err(|error| self.failed(&error))
    }

    pub(super) fn failed(&self, error: &io::Error) -> InputError {
        InputError(format!("{}: {error}", self.named.display()))
    }

    fn prepare(&self) -> io::Result<()> {
        if self.named.as_os_str().to_string_lossy().ends_with(std::path::is_separator) {
            return Err(io::Error::other("it names a folder, but one file is written"));
        }
        self.check()?;
        fs::create_dir_all(self.folder())?;
        self.draft().map(drop)
    }

    fn check(&self) -> io::Result<()> {
        let Ok(existing) = self.path.metadata() else { return Ok(()) };
        if !existing.is_file() {
            return Err(io::Error::other("it is not a plain file; give the name of one"));
        }
        let mut start = Vec::new();
        File::open(&self.path)?.take(TELLING_BYTES).read_to_end(&mut start)?;
        if start.is_empty() || (self.is_ours)(&String::from_utf8_lossy(&start)) {
            return Ok(());
        }
        Err(io::Error::other(format!(
            "it exists and is not {}, so it is not overwritten; give another name",
            self.kind
        )))
    }

    fn folder(&self) -> &Path {
        self.path.parent().unwrap_or(&self.path)
    }

    fn draft(&self) -> io::Result<NamedTempFile> {
        // Opened as any other file is, so that it gets the usual permissions.
        tempfile::Builder::new().prefix(".tautline-").make_in(self.folder(), |path| File::create_new(path))
    }

    fn replace<'a>(&self, mut pieces: impl Iterator<Item = &'a str>) -> io::Result<()> {
        let mut draft = BufWriter::new(self.draft()?);
        pieces.try_for_each(|piece| draft.write_all(piece.as_bytes()))?;
        let draft = draft.into_inner()?;
        draft.as_file().sync_all()?;
        // Another output of the same command may have taken the place since.
        self.check()?;
        draft.persist(&self.path)?;
        Ok(())
    }
}
