//! Finds the files that make up a bag.

use std::path::{Path, PathBuf};

use serde::Deserialize;

use crate::io::bag::error::BagError;
use crate::io::text::read_yaml;

const METADATA: &str = "metadata.yaml";

/// All that is taken from the metadata. The rest is read from the files themselves, which is right for every version
/// and also where the metadata is wrong.
#[derive(Deserialize)]
struct Metadata {
    rosbag2_bagfile_information: Information,
}

#[derive(Deserialize)]
struct Information {
    relative_file_paths: Vec<PathBuf>,
}

/// The folder that `path` stands for if it is a bag's metadata, else `path`.
pub(super) fn bag_path(path: &Path) -> &Path {
    match path.parent().filter(|_| path.ends_with(METADATA) && path.is_file()) {
        Some(folder) if folder.as_os_str().is_empty() => Path::new("."),
        Some(folder) => folder,
        None => path,
    }
}

/// The storage files of the bag at `path`, in order.
pub(super) fn storage_files(path: &Path, warnings: &mut Vec<String>) -> Result<Vec<PathBuf>, BagError> {
    if !path.metadata().map_err(|error| BagError::new(path, error))?.is_dir() {
        return Ok(vec![path.into()]);
    }
    let listed = listed_files(path, warnings);
    if !listed.is_empty() {
        return Ok(listed);
    }
    let entries = path.read_dir().map_err(|error| BagError::new(path, error))?;
    let mut files: Vec<PathBuf> = entries.filter_map(|entry| Some(entry.ok()?.path())).collect();
    files.retain(|file| file.is_file() && is_storage(file));
    // Playing a compressed bag leaves its unpacked files beside it.
    files.retain(|file| !(is_packed(file) && file.with_extension("").is_file()));
    files.sort_by_cached_key(|file| split_number(file));
    if files.is_empty() {
        return Err(BagError::new(path, "not a bag: the folder holds no .mcap, .db3 or .bag file"));
    }
    Ok(files)
}

/// Those files of the metadata that are there, packed or not.
fn listed_files(folder: &Path, warnings: &mut Vec<String>) -> Vec<PathBuf> {
    let path = folder.join(METADATA);
    if !path.is_file() {
        return Vec::new();
    }
    let listed = match read_yaml::<Metadata>(&path) {
        Ok(metadata) => metadata.rosbag2_bagfile_information.relative_file_paths,
        Err(error) => {
            warnings.push(format!("{error}; the folder's files are read without it"));
            return Vec::new();
        }
    };
    let (mut files, mut seen) = (Vec::new(), std::collections::HashSet::new());
    // Before version 4 the paths start with the folder's own name.
    for name in listed.iter().filter_map(|path| path.file_name()).filter(|name| seen.insert(*name)) {
        let file = folder.join(name);
        let other = if is_packed(&file) { file.with_extension("") } else { format!("{}.zstd", file.display()).into() };
        match [file, other].into_iter().find(|file| file.is_file()) {
            Some(file) => files.push(file),
            None => warnings.push(format!("{}: it lists {name:?}, which is missing", path.display())),
        }
    }
    files
}

fn is_packed(file: &Path) -> bool {
    file.extension().is_some_and(|ending| ending == "zstd" || ending == "zst")
}

fn is_storage(file: &Path) -> bool {
    let unpacked = if is_packed(file) { file.with_extension("") } else { file.into() };
    unpacked.extension().is_some_and(|ending| ending == "mcap" || ending == "db3" || ending == "bag")
}

/// A key that puts `run_2.mcap` before `run_10.mcap`.
fn split_number(file: &Path) -> (String, u64, PathBuf) {
    let unpacked = if is_packed(file) { file.with_extension("") } else { file.into() };
    let stem = unpacked.file_stem().unwrap_or_default().to_string_lossy();
    let name = stem.trim_end_matches(|letter: char| letter.is_ascii_digit());
    (name.into(), stem[name.len()..].parse().unwrap_or(0), file.into())
}

/// What the bag at `path` is called: its folder's name, or its file's without the endings.
pub(super) fn bag_name(path: &Path) -> String {
    let mut path = if path.file_name().is_some() { path.into() } else { path.canonicalize().unwrap_or_default() };
    if !path.is_dir() {
        path = if is_packed(&path) { path.with_extension("") } else { path }.with_extension("");
    }
    path.file_name().map_or("bag".into(), |name| name.to_string_lossy().into())
}
