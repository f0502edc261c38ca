//! Where the page is written: whole or not at all, and never over a file of another kind.

use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

const DOCTYPE: &[u8] = b"<!doctype html>";

pub(super) struct Destination(PathBuf);

impl Destination {
    /// Makes sure now that the page can be written later.
    pub fn new(path: &Path) -> io::Result<Self> {
        // A link is written through, not replaced.
        let destination = Self(path.canonicalize().or_else(|_| std::path::absolute(path))?);
        if path.as_os_str().to_string_lossy().ends_with(std::path::is_separator) {
            return Err(io::Error::other("it names a folder, but a report is one file, such as report.html"));
        }
        destination.check()?;
        fs::create_dir_all(destination.folder())?;
        destination.draft()?;
        Ok(destination)
    }

    fn check(&self) -> io::Result<()> {
        let Ok(existing) = self.0.metadata() else { return Ok(()) };
        if !existing.is_file() {
            return Err(io::Error::other("it is not a plain file, and a report is one, such as report.html"));
        }
        let ending = self.0.extension().unwrap_or_default();
        if ending.eq_ignore_ascii_case("html") || ending.eq_ignore_ascii_case("htm") {
            return Ok(());
        }
        let mut start = Vec::new();
        File::open(&self.0)?.take(DOCTYPE.len() as u64).read_to_end(&mut start)?;
        if start.is_empty() || start == DOCTYPE {
            return Ok(());
        }
        Err(io::Error::other("it exists and is not a web page, so the report does not overwrite it"))
    }

    fn folder(&self) -> &Path {
        self.0.parent().unwrap_or(&self.0)
    }

    fn draft(&self) -> io::Result<NamedTempFile> {
        // Opened as any other file is, so that it gets the usual permissions.
        tempfile::Builder::new().prefix(".tautline-").make_in(self.folder(), |path| File::create_new(path))
    }

    pub fn write<'a>(&self, mut pieces: impl Iterator<Item = &'a str>) -> io::Result<()> {
        let mut draft = BufWriter::new(self.draft()?);
        pieces.try_for_each(|piece| draft.write_all(piece.as_bytes()))?;
        let draft = draft.into_inner()?;
        draft.as_file().sync_all()?;
        // Another output of the same command may have taken the place since.
        self.check()?;
        draft.persist(&self.0)?;
        Ok(())
    }
}
