//! A bag folder's metadata.yaml, in version 5, which Humble and every later release read.

use serde_json::json;

use crate::io::inputs::Time;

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

pub(super) fn metadata(file: &str, (first, last): (Time, Time), topics: &[Written]) -> String {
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
    yaml(&json!({"rosbag2_bagfile_information": {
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
    }}))
}

fn yaml(value: &serde_json::Value) -> String {
    serde_norway::to_string(value).expect("YAML can hold any JSON value")
}
