//! Writes messages to a new bag.

use std::fs::File;
use std::io::{BufWriter, ErrorKind};
use std::path::{Path, PathBuf};

use mcap::McapError;
use mcap::records::{MessageHeader, Metadata};

use super::metadata::{EMBEDDED, Written, embedded, information, metadata, offered_qos};
use super::schema::schema;
use crate::io::bag::error::BagError;
use crate::io::inputs::Time;

/// Chunks are this large before compression. The list of them is all that grows while recording.
const CHUNK_SIZE: u64 = 4 << 20;

pub(super) struct BagWriter {
    /// The MCAP file.
    path: PathBuf,
    in_folder: bool,
    mcap: mcap::Writer<BufWriter<File>>,
    topics: Vec<Written>,
    span: Option<(Time, Time)>,
}

impl BagWriter {
    /// Starts a bare file if `path` ends in `.mcap`, and else a rosbag2 folder. Either must be new.
    pub fn create(path: &Path) -> Result<Self, BagError> {
        let failed = |error: std::io::Error| match error.kind() {
            ErrorKind::AlreadyExists => BagError::new(path, "it exists already, and a bag is never overwritten"),
            _ => BagError::new(path, error),
        };
        std::fs::create_dir_all(path.parent().unwrap_or(path)).map_err(|error| BagError::new(path, error))?;
        let in_folder = path.extension().is_none_or(|ending| ending != "mcap");
        let mut file = path.to_owned();
        if in_folder {
            std::fs::create_dir(path).map_err(failed)?;
            file.push(format!("{}_0.mcap", path.file_name().unwrap_or_default().display()));
        }
        // Without seeking, each chunk reaches the disk whole, so a recording that is interrupted can still be read.
        let options = mcap::WriteOptions::new().profile("ros2").chunk_size(Some(CHUNK_SIZE)).disable_seeking(true);
        let output = BufWriter::new(File::create_new(&file).map_err(failed)?);
        let mcap = options.compression_threads(0).create(output).map_err(|error| unwritable(&file, error))?;
        Ok(Self { path: file, in_folder, mcap, topics: Vec::new(), span: None })
    }

    pub fn note(&mut self, (name, key): (&str, &str), value: String) -> Result<(), BagError> {
        let record = Metadata { name: name.into(), metadata: [(key.into(), value)].into() };
        self.mcap.write_metadata(&record).map_err(|error| unwritable(&self.path, error))
    }

    pub fn write(&mut self, topic: &str, ros_type: &'static str, time: Time, cdr: &[u8]) -> Result<(), BagError> {
        let time = time.max(Time::ZERO);
        self.span = Some(self.span.map_or((time, time), |(first, last)| (first.min(time), last.max(time))));
        let place = self.place(topic, ros_type).map_err(|error| unwritable(&self.path, error))?;
        let topic = &mut self.topics[place];
        let (channel_id, sequence, log_time) = (topic.channel, topic.count, time.0.unsigned_abs());
        topic.count = topic.count.saturating_add(1);
        let header = MessageHeader { channel_id, sequence, log_time, publish_time: log_time };
        self.mcap.write_to_known_channel(&header, cdr).map_err(|error| unwritable(&self.path, error))
    }

    fn place(&mut self, name: &str, ros_type: &'static str) -> Result<usize, McapError> {
        if let Some(place) = self.topics.iter().position(|topic| topic.name == name) {
            return Ok(place);
        }
        let schema = self.mcap.add_schema(ros_type, "ros2msg", schema(ros_type).as_bytes())?;
        let qos = [("offered_qos_profiles".into(), offered_qos(name))].into();
        let channel = self.mcap.add_channel(schema, name, "cdr", &qos)?;
        self.topics.push(Written { name: name.into(), ros_type, channel, count: 0 });
        Ok(self.topics.len() - 1)
    }

    /// Removes the file and the folder that [`Self::create`] made, as far as that can be done.
    pub fn discard(self) {
        drop(self.mcap);
        std::fs::remove_file(&self.path).ok();
        self.path.parent().filter(|_| self.in_folder).map(std::fs::remove_dir);
    }

    /// Writes the index and the metadata.
    pub fn finish(mut self) -> Result<(), BagError> {
        let file = self.path.file_name().unwrap_or_default().to_string_lossy();
        let information = information(&file, self.span.unwrap_or_default(), &self.topics);
        self.note(EMBEDDED, embedded(&information))?;
        self.mcap.finish().map_err(|error| unwritable(&self.path, error))?;
        self.mcap.into_inner().into_inner().map_err(|error| BagError::new(&self.path, error))?;
        if self.in_folder {
            let path = self.path.with_file_name("metadata.yaml");
            std::fs::write(&path, metadata(&information)).map_err(|error| BagError::new(&path, error))?;
        }
        Ok(())
    }
}

fn unwritable(path: &Path, error: McapError) -> BagError {
    match error {
        McapError::Io(error) => BagError::new(path, error),
        other => BagError::new(path, other),
    }
}
