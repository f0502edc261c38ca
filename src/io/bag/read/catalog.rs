//! What a bag holds, and what a pass over one of its files gives.

use std::collections::{HashMap, HashSet};
use std::fmt::Display;

use crate::io::inputs::Time;
use crate::io::inputs::msg::LARGEST_MESSAGE;

/// No longer record is read, in bytes.
pub(super) const LARGEST_RECORD: usize = LARGEST_MESSAGE;
pub(super) const MOST_TOPICS: usize = 10_000;
/// Of a topic or a type, in bytes.
pub(super) const LONGEST_NAME: usize = 1024;

/// One message, as it is stored.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Record<'a> {
    /// Its topic's place in the catalog.
    pub topic: usize,
    /// When the recorder received it.
    pub received: Time,
    /// It may be left empty if the topic is not wanted.
    pub data: &'a [u8],
}

/// Why a pass ends before the end of its file.
#[derive(Debug)]
pub(super) enum Stop {
    /// The visitor has seen enough.
    Asked,
    Damaged(String),
    /// Damage that may reach back into the messages that have been given out of the same chunk.
    Spoilt(String),
    /// It may be whole, but is more than is read.
    OverLimit(String),
    /// Nothing can be made of the bag, or the fault is this machine's.
    Failed(String),
}

impl Stop {
    pub fn damaged(cause: impl Display) -> Self {
        Self::Damaged(cause.to_string())
    }

    /// The stop at a record that says it is `bytes` long, in a file that cannot unpack to more than `most`.
    pub fn too_large(bytes: u64, most: u64) -> Self {
        if bytes > most {
            return Self::Damaged(format!("a record of {bytes} bytes is over the limit, and more than the file holds"));
        }
        Self::OverLimit(format!("a record of {bytes} bytes is over the limit of {LARGEST_RECORD}"))
    }

    pub fn no_room(cause: impl Display) -> Self {
        Self::Failed(format!("cannot use a temporary file (TMPDIR says where): {cause}"))
    }
}

pub(super) type Visit<'a> = &'a mut dyn FnMut(Record) -> Result<(), Stop>;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct TopicInfo {
    pub name: String,
    pub ros_type: String,
    pub count: u64,
}

/// The topics of all of a bag's files.
#[derive(Debug, Default)]
pub(super) struct Catalog {
    pub topics: Vec<TopicInfo>,
    places: HashMap<(String, String), usize>,
    pub in_ros1: HashSet<usize>,
    /// The topics whose data the present pass needs.
    pub wanted: Vec<usize>,
    /// The parameters that a recording of ours was made with, as JSON.
    pub parameters: Option<String>,
}

impl Catalog {
    /// The place of a topic, which is added if it is new.
    pub fn place(&mut self, name: &[u8], ros_type: &[u8]) -> Result<usize, Stop> {
        let key = (printable(name)?, printable(ros_type)?);
        if let Some(&place) = self.places.get(&key) {
            return Ok(place);
        }
        if self.topics.len() == MOST_TOPICS {
            return Err(Stop::OverLimit(format!("it has more topics than the limit of {MOST_TOPICS}")));
        }
        self.topics.push(TopicInfo { name: key.0.clone(), ros_type: key.1.clone(), count: 0 });
        self.places.insert(key, self.topics.len() - 1);
        Ok(self.topics.len() - 1)
    }

    /// The same for a topic whose messages are in ROS 1's encoding.
    pub fn place_ros1(&mut self, name: &[u8], ros_type: &[u8]) -> Result<usize, Stop> {
        // One topic may carry TF under both of its names.
        let place = self.place(name, if ros_type == b"tf/tfMessage" { b"tf2_msgs/TFMessage" } else { ros_type })?;
        self.in_ros1.insert(place);
        Ok(place)
    }
}

/// A name from a bag, with nothing in it that a terminal would obey.
pub(super) fn printable(name: &[u8]) -> Result<String, Stop> {
    if name.len() > LONGEST_NAME {
        return Err(Stop::OverLimit(format!("a name of {} bytes is over the limit of {LONGEST_NAME}", name.len())));
    }
    Ok(quoted(String::from_utf8_lossy(name)))
}

/// The start of a text that may come from a bag, made harmless in the same way.
pub(super) fn quoted(text: impl Display) -> String {
    let harmless = |letter: char| if letter.is_control() { char::REPLACEMENT_CHARACTER } else { letter };
    text.to_string().chars().take(LONGEST_NAME).map(harmless).collect()
}
