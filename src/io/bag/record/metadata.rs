//! A bag folder's metadata.yaml, in version 5, which Humble and every later release read.

use serde_json::{Value, json};

use crate::io::inputs::Time;

/// The name and key of the MCAP record that repeats the metadata. Without it rosbag2 takes a bare file for one of its
/// own newest version, in which the quality of service is spelt otherwise.
pub(super) const EMBEDDED: (&str, &str) = ("rosbag2", "serialized_metadata");

/// A topic that has been written to.
#[derive(Debug)]
pub(super) struct Written {
    pub name: String,
    pub ros_type: &'static str,
    pub channel: u16,
    pub count: u32,
}

/// The quality of service that a player is to offer: latched for what is sent once or seldom.
pub(super) fn offered_qos(topic: &str) -> String {
    let latched = ["/tf_static", "/map", "/plan", "/local_costmap/costmap"].contains(&topic);
    let endless = json!({"sec": 9_223_372_036_i64, "nsec": 854_775_807});
    yaml(&json!([{
        "history": 1,
        "depth": 10,
        "reliability": 1,
        "durability": if latched { 1 } else { 2 },
        "deadline": endless,
        "lifespan": endless,
        "liveliness": 1,
        "liveliness_lease_duration": endless,
        "avoid_ros_namespace_conventions": false,
    }]))
}

/// The text of metadata.yaml.
pub(super) fn metadata(information: &Value) -> String {
    yaml(&json!({"rosbag2_bagfile_information": information}))
}

/// The text of the [`EMBEDDED`] record.
pub(super) fn embedded(information: &Value) -> String {
    yaml(information)
}

pub(super) fn information(file: &str, (first, last): (Time, Time), topics: &[Written]) -> Value {
    let (start, duration) = (json!({"nanoseconds_since_epoch": first.0}), json!({"nanoseconds": last.0 - first.0}));
    let count: u64 = topics.iter().map(|topic| u64::from(topic.count)).sum();
    let describe = |topic: &Written| {
        json!({
            "topic_metadata": {
                "name": topic.name,
                "type": topic.ros_type,
                "serialization_format": "cdr",
                "offered_qos_profiles": offered_qos(&topic.name),
            },
            "message_count": topic.count,
        })
    };
    json!({
        "version": 5,
        "storage_identifier": "mcap",
        "starting_time": start,
        "duration": duration,
        "message_count": count,
        "topics_with_message_count": topics.iter().map(describe).collect::<Vec<_>>(),
        "compression_format": "",
        "compression_mode": "",
        "relative_file_paths": [file],
        "files": [{"path": file, "starting_time": start, "duration": duration, "message_count": count}],
    })
}

fn yaml(value: &Value) -> String {
    serde_norway::to_string(value).expect("YAML can hold any JSON value")
}
