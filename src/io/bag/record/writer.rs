//! Writes messages to a new bag.

use std::io::Write;
use std::path::{Path, PathBuf};

use mcap::McapError;
use mcap::records::{MessageHeader, Metadata};

use super::metadata::{EMBEDDED, Written, embedded, information, metadata, offered_qos};
use super::schema::schema;
use crate::io::bag::error::BagError;
use crate::io::destination::{Destination, Draft};
use crate::io::inputs::Time;

/// Chunks are this large before compression. The list of them is all that grows while recording.
const CHUNK_SIZE: u64 = 4 << 20;

pub(super) struct BagWriter {
    path: PathBuf,
    destination: Destination,
    mcap: mcap::Writer<Draft>,
    topics: Vec<Written>,
    span: Option<(Time, Time)>,
}

impl BagWriter {
    /// Starts a bare file if `path` ends in `.mcap`, and else a rosbag2 folder. Either must be new.
    pub fn create(path: &Path) -> Result<Self, BagError> {
        let destination = Destination::unused(path)?;
        let options = mcap::WriteOptions::new().profile("ros2").chunk_size(Some(CHUNK_SIZE)).disable_seeking(true);
        let mcap = options.compression_threads(0).create(destination.draft()?).map_err(|it| unwritable(path, it))?;
        Ok(Self { path: path.into(), destination, mcap, topics: Vec::new(), span: None })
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

    /// Writes the index and the metadata, and puts the bag in its place.
    pub fn finish(mut self) -> Result<(), BagError> {
        let is_bare = self.path.extension().is_some_and(|ending| ending == "mcap");
        let name = self.path.file_name().unwrap_or_default().display();
        let file = if is_bare { name.to_string() } else { format!("{name}_0.mcap") };
        let information = information(&file, self.span.unwrap_or_default(), &self.topics);
        self.note(EMBEDDED, embedded(&information))?;
        self.mcap.finish().map_err(|error| unwritable(&self.path, error))?;
        let messages = self.mcap.into_inner();
        if is_bare {
            return Ok(self.destination.finish(messages)?);
        }
        let mut about = self.destination.draft()?;
        about.write_all(metadata(&information).as_bytes()).map_err(|error| BagError::new(&self.path, error))?;
        Ok(self.destination.finish_folder([(file, messages), ("metadata.yaml".into(), about)])?)
    }
}

fn unwritable(path: &Path, error: McapError) -> BagError {
    match error {
        McapError::Io(error) => BagError::new(path, error),
        other => BagError::new(path, other),
    }
}
