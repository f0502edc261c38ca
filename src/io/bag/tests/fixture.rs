//! Bags made for the tests.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::path::Path;

use crate::io::bag::Bag;
use crate::io::bag::error::BagError;
use crate::io::inputs::Time;
use crate::io::inputs::msg::Cdr;

#[derive(Clone, Debug, PartialEq)]
pub struct Stored {
    pub topic: String,
    pub ros_type: String,
    pub received: Time,
    pub data: Vec<u8>,
}

pub fn stored<M: Cdr>(topic: &str, received: Time, message: &M) -> Stored {
    Stored { topic: topic.into(), ros_type: M::TYPE.into(), received, data: message.encode() }
}

/// `count` different messages on two topics, ten a second, of which every 50th is larger than a page of sqlite's.
pub fn numbered(count: usize) -> Vec<Stored> {
    let mut random = fastrand::Rng::with_seed(1);
    let message = |number: usize| Stored {
        topic: ["/even", "/odd"][number % 2].into(),
        ros_type: "test_msgs/msg/Bytes".into(),
        received: Time::ZERO.after(1.7e9).cycle(number as u64, 10.0),
        data: (0..if number % 50 == 49 { 10_000 } else { 900 }).map(|at| random.u8(..16) * u8::from(at > 0)).collect(),
    };
    (0..count).map(message).collect()
}

pub fn mcap_bytes(messages: &[Stored], options: mcap::WriteOptions) -> Vec<u8> {
    let mut writer = options.create(std::io::Cursor::new(Vec::new())).unwrap();
    for Stored { topic, ros_type, received, data } in messages {
        let schema = writer.add_schema(ros_type, "ros2msg", b"").unwrap();
        let channel_id = writer.add_channel(schema, topic, "cdr", &BTreeMap::new()).unwrap();
        let header =
            mcap::records::MessageHeader { channel_id, sequence: 0, log_time: received.0 as u64, publish_time: 0 };
        writer.write_to_known_channel(&header, data).unwrap();
    }
    writer.finish().unwrap();
    writer.into_inner().into_inner()
}

pub fn chunked(compression: Option<mcap::Compression>) -> mcap::WriteOptions {
    mcap::WriteOptions::new().compression(compression).compression_threads(0).chunk_size(Some(20_000))
}

/// Writes rosbag2's tables and leaves the database open.
pub fn write_sqlite(path: &Path, messages: &[Stored], journal_mode: &str) -> rusqlite::Connection {
    let database = rusqlite::Connection::open(path).unwrap();
    let tables = format!(
        "PRAGMA journal_mode = {journal_mode}; PRAGMA synchronous = OFF; BEGIN;
         CREATE TABLE topics(id INTEGER PRIMARY KEY, name TEXT UNIQUE, type TEXT, serialization_format TEXT);
         CREATE TABLE messages(id INTEGER PRIMARY KEY, topic_id INTEGER, timestamp INTEGER, data BLOB);
         CREATE INDEX timestamp_idx ON messages (timestamp ASC)"
    );
    database.execute_batch(&tables).unwrap();
    for Stored { topic, ros_type, received, data } in messages {
        database.execute("INSERT OR IGNORE INTO topics VALUES (NULL, ?, ?, 'cdr')", (topic, ros_type)).unwrap();
        let insert = "INSERT INTO messages SELECT NULL, id, ?, ? FROM topics WHERE name = ?";
        database.prepare_cached(insert).unwrap().execute((received.0, data, topic)).unwrap();
    }
    database.execute_batch("COMMIT").unwrap();
    database
}

pub fn sqlite_bytes(messages: &[Stored]) -> Vec<u8> {
    let file = tempfile::NamedTempFile::new().unwrap();
    write_sqlite(file.path(), messages, "MEMORY");
    std::fs::read(file).unwrap()
}

pub fn packed(bytes: &[u8]) -> Vec<u8> {
    zstd::encode_all(bytes, 1).unwrap()
}

pub fn folder(files: &[(&str, &[u8])]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, bytes)| std::fs::write(folder.path().join(name), bytes).unwrap());
    folder
}

/// All of a bag's messages, and its warnings.
pub fn read(path: &Path) -> Result<(Vec<Stored>, String), BagError> {
    let mut bag = Bag::open(path, &mut || ())?;
    let (topics, mut messages) = (bag.topics().to_vec(), Vec::new());
    bag.read(&(0..topics.len()).collect::<Vec<_>>(), &mut |record| {
        let (topic, ros_type) = (topics[record.topic].name.clone(), topics[record.topic].ros_type.clone());
        messages.push(Stored { topic, ros_type, received: record.received, data: record.data.into() });
        ControlFlow::Continue(())
    })?;
    Ok((messages, bag.warnings().join("\n")))
}

/// [`read`] for a bare file whose name says nothing of its format.
pub fn read_bytes(bytes: &[u8]) -> Result<(Vec<Stored>, String), BagError> {
    read(&folder(&[("file", bytes)]).path().join("file"))
}

/// A bag of `messages`, and the folder that must outlive it.
pub fn bag_of(messages: &[Stored]) -> (Bag, tempfile::TempDir) {
    let folder = folder(&[("run.mcap", &mcap_bytes(messages, chunked(None)))]);
    (Bag::open(folder.path(), &mut || ()).unwrap(), folder)
}
