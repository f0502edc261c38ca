//! One file of a bag, known by its first bytes.

use std::fs::File;
use std::io::{BufReader, Read, Write};
use std::path::{Path, PathBuf};

use super::catalog::{Catalog, Stop, Visit};
use super::unpack::{Budget, ZSTD_MAGIC};
use super::{mcap_file, ros1_file, sqlite_file};
use crate::io::bag::error::BagError;

const SQLITE_MAGIC: &[u8] = b"SQLite format 3\0";
const BLOCK: usize = 1 << 16;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Format {
    Mcap,
    Sqlite,
    Ros1,
    /// Packed, and cut off or damaged before its first bytes.
    Unpackable,
    Unknown,
}

#[derive(Debug)]
pub(super) struct Storage {
    pub path: PathBuf,
    format: Format,
    packed: bool,
    size: u64,
    /// Check each chunk before giving out its messages. It loses the readable part of a chunk that is cut off.
    pub wary: bool,
}

impl Storage {
    pub fn open(path: &Path) -> Result<Self, BagError> {
        let unreadable = |error| BagError::new(path, error);
        let metadata = path.metadata().map_err(unreadable)?;
        if !metadata.is_file() {
            return Err(BagError::new(path, "not a bag: it is neither a folder nor a regular file"));
        }
        let packed = head(File::open(path).map_err(unreadable)?).starts_with(ZSTD_MAGIC);
        let mut storage =
            Self { path: path.into(), format: Format::Unknown, packed, size: metadata.len(), wary: false };
        let head = head(storage.bytes().map_err(unreadable)?);
        if head.starts_with(ros1_file::MAGIC) {
            storage.format = Format::Ros1;
        } else if head.starts_with(b"#ROSBAG") || head.starts_with(b"#ROSRECORD") {
            return Err(BagError::new(path, "a ROS 1 bag from before format 2.0; `rosbag fix OLD NEW` renews it"));
        } else if head.starts_with(mcap::MAGIC) {
            storage.format = Format::Mcap;
        } else if head.starts_with(SQLITE_MAGIC) {
            storage.format = Format::Sqlite;
        } else if packed && storage.bytes().and_then(|mut bytes| bytes.read(&mut [0])).is_err() {
            storage.format = Format::Unpackable;
        }
        Ok(storage)
    }

    /// What is wrong with a file of no known format.
    pub fn unknown(&self) -> Option<&'static str> {
        match self.format {
            Format::Unpackable => {
                Some("a zstd file that is cut off or damaged in its first block, so none of it can be read")
            }
            Format::Unknown if self.size == 0 => Some("not a bag: the file is empty"),
            Format::Unknown => Some("not a bag: neither MCAP nor sqlite3 nor ROS 1"),
            _ => None,
        }
    }

    pub fn budget(&self) -> Budget {
        Budget::for_size(self.size)
    }

    fn bytes(&self) -> std::io::Result<Box<dyn Read>> {
        let file = File::open(&self.path)?;
        Ok(if self.packed { Box::new(zstd::Decoder::new(file)?) } else { Box::new(file) })
    }

    /// Gives the file's messages to `visit` in the order in which they were written.
    pub fn scan(&self, catalog: &mut Catalog, visit: Visit) -> Result<(), Stop> {
        let bytes = self.bytes().map_err(|error| Stop::Failed(error.to_string()))?;
        match self.format {
            Format::Unknown | Format::Unpackable => Err(Stop::damaged(self.unknown().unwrap_or_default())),
            Format::Mcap => {
                mcap_file::scan(BufReader::with_capacity(BLOCK, bytes), self.wary, self.budget(), catalog, visit)
            }
            Format::Ros1 => ros1_file::scan(BufReader::with_capacity(BLOCK, bytes), self.budget(), catalog, visit),
            Format::Sqlite if !self.packed => sqlite_file::scan(&self.path, catalog, visit),
            Format::Sqlite => {
                let mut copy = tempfile::NamedTempFile::new().map_err(Stop::no_room)?;
                let unpacked = copy_within(bytes, &mut copy, self.budget());
                if let Err(Stop::Failed(_)) = unpacked {
                    return unpacked;
                }
                match sqlite_file::scan(copy.path(), catalog, visit) {
                    Ok(()) => unpacked,
                    Err(Stop::Damaged(cause)) => unpacked.and(Err(Stop::Damaged(cause))),
                    other => other,
                }
            }
        }
    }
}

/// The first bytes, or as many of them as can be read.
fn head(bytes: impl Read) -> Vec<u8> {
    BufReader::new(bytes).bytes().take(SQLITE_MAGIC.len()).map_while(Result::ok).collect()
}

fn copy_within(mut from: impl Read, to: &mut impl Write, mut budget: Budget) -> Result<(), Stop> {
    let mut block = vec![0; BLOCK];
    loop {
        let length = from.read(&mut block).map_err(|error| Stop::damaged(format!("it cannot be unpacked: {error}")))?;
        if length == 0 {
            return Ok(());
        }
        budget.spend(length)?;
        to.write_all(&block[..length]).map_err(Stop::no_room)?;
    }
}
