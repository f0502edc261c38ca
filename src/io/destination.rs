//! The one way in which an output is written: whole or not at all, and only over an earlier output of its kind.
//!
//! A [`Destination`] is made before the work, so that a name that will not do is refused at once. The content is put
//! beside it, flushed to the disk, and then renamed. So Ctrl-C or a full disk leaves the old file as it was. What is
//! written bit by bit waits in a [`Draft`], which has no name and so goes with the process.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::error::{InputError, require};

/// So many bytes of an existing file are read to tell whose it is.
const TELLING_BYTES: u64 = 1 << 16;
/// Every page that Tautline has written says so in its head.
const GENERATOR: &str = "\n<meta name=\"generator\" content=\"Tautline ";
/// The names of unfinished files begin so.
const UNFINISHED: &str = ".tautline-";

/// Tells whether the file at a path may be replaced.
type Judge = Arc<dyn Fn(&Path) -> io::Result<bool> + Send + Sync>;

/// Content that is being written, in an unnamed file on its destination's disk.
pub(crate) type Draft = BufWriter<File>;

#[derive(Clone)]
pub(crate) struct Destination {
    /// As the user gave it.
    named: PathBuf,
    path: PathBuf,
    /// What it may replace: a kind of file in words, and the test for it.
    replaces: Option<(&'static str, Judge)>,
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
        Self::judged_by(named, kind, move |path| {
            let mut start = Vec::new();
            File::open(path)?.take(TELLING_BYTES).read_to_end(&mut start)?;
            Ok(is_ours(&String::from_utf8_lossy(&start)))
        })
    }

    /// [`Self::new`] for a kind of file that its start does not tell.
    pub fn judged_by(
        named: &Path,
        kind: &'static str,
        is_ours: impl Fn(&Path) -> io::Result<bool> + Send + Sync + 'static,
    ) -> Result<Self, InputError> {
        if named.as_os_str().to_string_lossy().ends_with(std::path::is_separator) {
            return Err(InputError(format!("{}: it names a folder, but one file is written", named.display())));
        }
        Self { named: named.into(), path: place(named), replaces: Some((kind, Arc::new(is_ours))) }.checked()
    }

    /// For a file or a folder that replaces nothing.
    pub fn unused(named: &Path) -> Result<Self, InputError> {
        Self { named: named.into(), path: place(named).components().collect(), replaces: None }.checked()
    }

    /// Refuses `outputs` of which one is among the `inputs`, or two are the same file.
    pub fn keep_apart<'a>(
        inputs: impl IntoIterator<Item = &'a PathBuf>,
        outputs: impl IntoIterator<Item = PathBuf>,
    ) -> Result<(), InputError> {
        let inputs: HashSet<_> = inputs.into_iter().filter_map(|path| path.canonicalize().ok()).collect();
        let mut taken = HashSet::new();
        outputs.into_iter().try_for_each(|output| {
            let (name, place) = (output.display(), place(&output));
            require(!inputs.contains(&place), || {
                format!("{name}: it is an input of this run, which the output would overwrite")
            })?;
            require(taken.insert(place), || {
                format!("{name}: it would be written twice; give a folder, and outputs and courses of different names")
            })
        })
    }

    pub fn write(&self, pieces: impl IntoIterator<Item = impl AsRef<[u8]>>) -> Result<(), InputError> {
        self.replace(|file| pieces.into_iter().try_for_each(|piece| file.write_all(piece.as_ref())))
            .map_err(|error| self.failed(&error))
    }

    /// Begins content that is written bit by bit. Nothing comes of it unless it is given to [`Self::finish`].
    pub fn draft(&self) -> Result<Draft, InputError> {
        tempfile::tempfile_in(self.nearest_folder()).map(BufWriter::new).map_err(|error| self.failed(&error))
    }

    pub fn finish(&self, draft: Draft) -> Result<(), InputError> {
        self.replace(|file| copy(draft, file)).map_err(|error| self.failed(&error))
    }

    /// Makes it a folder of `files`, each given by its name.
    pub fn finish_folder(&self, files: impl IntoIterator<Item = (String, Draft)>) -> Result<(), InputError> {
        let make = || {
            fs::create_dir_all(self.folder())?;
            let unfinished = tempfile::Builder::new().prefix(UNFINISHED).tempdir_in(self.folder())?;
            let folder = unfinished.path().join("folder");
            fs::create_dir(&folder)?;
            for (name, draft) in files {
                let mut file = File::create_new(folder.join(name))?;
                copy(draft, &mut file)?;
                file.sync_all()?;
            }
            self.check()?;
            fs::rename(folder, &self.path)
        };
        make().map_err(|error| self.failed(&error))
    }

    /// The error for a `cause` that concerns this output.
    pub fn failed(&self, cause: &impl std::fmt::Display) -> InputError {
        InputError(format!("{}: {cause}", self.named.display()))
    }

    fn checked(self) -> Result<Self, InputError> {
        self.check().map_err(|error| self.failed(&error))?;
        self.draft().map(|_| self)
    }

    fn check(&self) -> io::Result<()> {
        let refuse = |cause: String| Err(io::Error::other(cause));
        if !self.nearest_folder().is_dir() {
            return refuse(format!("{} is a file, which is not overwritten", self.nearest_folder().display()));
        }
        let Ok(existing) = self.path.symlink_metadata() else { return Ok(()) };
        match &self.replaces {
            None => refuse("it exists already, and is never overwritten".into()),
            Some(_) if !existing.is_file() => refuse("it is not a plain file; give the name of one".into()),
            Some(_) if existing.permissions().readonly() => refuse("it is read-only, so it is not overwritten".into()),
            Some((_, is_ours)) if existing.len() == 0 || is_ours(&self.path)? => Ok(()),
            Some((kind, _)) => {
                refuse(format!("it exists and is not {kind}, so it is not overwritten; give another name"))
            }
        }
    }

    fn folder(&self) -> &Path {
        self.path.parent().unwrap_or(&self.path)
    }

    /// Folders are made only when there is something to put into them.
    fn nearest_folder(&self) -> &Path {
        self.folder().ancestors().find(|folder| folder.exists()).unwrap_or(self.folder())
    }

    fn replace(&self, fill: impl FnOnce(&mut File) -> io::Result<()>) -> io::Result<()> {
        fs::create_dir_all(self.folder())?;
        // Opened as any other file is, so that it gets the usual permissions.
        let mut unfinished =
            tempfile::Builder::new().prefix(UNFINISHED).make_in(self.folder(), |path| File::create_new(path))?;
        if let Ok(existing) = self.path.metadata() {
            // Not every file system keeps permissions.
            unfinished.as_file().set_permissions(existing.permissions()).ok();
        }
        fill(unfinished.as_file_mut())?;
        unfinished.as_file().sync_all()?;
        // Something else may have taken the place since.
        self.check()?;
        unfinished.persist(&self.path)?;
        Ok(())
    }
}

/// Where a name leads, whether or not there is a file yet. A link is written through, not replaced.
fn place(named: &Path) -> PathBuf {
    let path = std::path::absolute(named).unwrap_or_else(|_| named.into());
    let resolved = |part: &Path| {
        Some(part.canonicalize().ok()?.components().chain(path.strip_prefix(part).ok()?.components()).collect())
    };
    path.ancestors().find_map(resolved).unwrap_or_else(|| path.clone())
}

fn copy(draft: Draft, to: &mut File) -> io::Result<()> {
    let mut content = draft.into_inner()?;
    content.rewind()?;
    io::copy(&mut content, to).map(drop)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn names(folder: &Path) -> Vec<String> {
        fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect()
    }

    #[test]
    fn nothing_shows_of_a_draft_until_it_is_finished() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("out");
        fs::write(&path, "old").unwrap();
        let destination = Destination::new(&path, "old", |start| start == "old").unwrap();
        let mut draft = destination.draft().unwrap();
        draft.write_all(&[b'n'; 100_000]).unwrap();
        assert_eq!((names(folder.path()), fs::read(&path).unwrap()), (vec!["out".into()], b"old".to_vec()));
        destination.finish(draft).unwrap();
        assert_eq!((names(folder.path()).len(), fs::read(&path).unwrap().len()), (1, 100_000));
    }

    #[test]
    fn a_write_that_fails_half_way_leaves_the_old_file_and_no_other() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("out");
        fs::write(&path, "old").unwrap();
        let full = |file: &mut File| file.write_all(b"ne").and(Err(io::ErrorKind::StorageFull.into()));
        assert!(Destination::new(&path, "old", |_| true).unwrap().replace(full).is_err());
        assert_eq!((names(folder.path()), fs::read(&path).unwrap()), (vec!["out".into()], b"old".to_vec()));
    }

    #[test]
    fn two_spellings_of_a_file_that_is_not_there_yet_are_one_output() {
        let folder = tempfile::tempdir().unwrap();
        fs::create_dir(folder.path().join("sub")).unwrap();
        let outputs = ["new", "sub/../new"].map(|name| folder.path().join(name));
        assert!(Destination::keep_apart([], outputs).unwrap_err().0.contains("twice"));
    }
}
