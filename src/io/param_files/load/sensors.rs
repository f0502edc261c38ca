//! The sensors that feed Nav2's local costmap, as its layers name them.

use super::view::View;
use crate::io::param_files::setting::Section;
use crate::params::kind::{Typed, is_placeholder};

const LASER: &str = "sensor_msgs/msg/LaserScan";
/// The layer that a costmap with no `plugins` reads its sensors by.
const USUAL_LAYER: &str = "obstacle_layer";
/// The most sensors that are watched.
const MOST_SENSORS: usize = 32;

/// A source of the costmap whose silence stops the robot.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Sensor {
    /// `layer.source`, or the name of a range layer.
    pub name: String,
    /// It is alive while any of these is.
    pub topics: Vec<String>,
    pub ros_type: &'static str,
    /// The key by which the file says how long it may be silent, and that time in seconds.
    pub timeout: Option<(&'static str, f64)>,
}

/// Whether a sensor's topic depends on the namespace. Up to Jazzy that is the costmap's, and later the robot's.
pub(crate) fn is_relative(topic: &str) -> bool {
    !topic.starts_with(['/', '~'])
}

impl Sensor {
    pub fn is_laser(&self) -> bool {
        self.ros_type == LASER
    }

    /// Whether the costmap's setting called `name` has gone into this.
    pub(super) fn is_set_by(&self, name: &str) -> bool {
        let key = name.strip_prefix(&self.name).and_then(|rest| rest.strip_prefix('.'));
        key.is_some_and(|key| {
            ["topic", "topics", "data_type"].contains(&key) || self.timeout.is_some_and(|it| it.0 == key)
        })
    }
}

/// Every laser, and every other sensor that the file gives a time for. Some of those speak only when they are touched.
pub(super) fn sensors(view: &View) -> Vec<Sensor> {
    if view.is_from_ros1() {
        return Vec::new();
    }
    let mut all = Vec::new();
    let layers: Vec<String> = get(view, "plugins").unwrap_or_else(|| vec![USUAL_LAYER.into()]);
    for layer in layers.into_iter().take(MOST_SENSORS).filter(|layer| is_enabled(view, layer)) {
        let sources: Vec<String> = get(view, &format!("{layer}.observation_sources")).unwrap_or_default();
        for source in sources.iter().flat_map(|names| names.split_whitespace()).take(MOST_SENSORS) {
            let name = format!("{layer}.{source}");
            let ros_type = match get::<String>(view, &format!("{name}.data_type")).as_deref() {
                None | Some("LaserScan") => LASER,
                Some("PointCloud2") => "sensor_msgs/msg/PointCloud2",
                Some(_) => continue,
            };
            let topics = vec![get(view, &format!("{name}.topic")).unwrap_or_else(|| source.into())];
            all.push(Sensor { topics, ros_type, timeout: timeout(view, &name, "expected_update_rate"), name });
        }
        let (topics, ros_type) = (get(view, &format!("{layer}.topics")).unwrap_or_default(), "sensor_msgs/msg/Range");
        all.push(Sensor { topics, ros_type, timeout: timeout(view, &layer, "no_readings_timeout"), name: layer });
    }
    all.retain(|sensor| {
        let is_named = !sensor.topics.is_empty() && !sensor.topics.iter().any(|topic| is_placeholder(topic));
        is_named && is_enabled(view, &sensor.name) && (sensor.timeout.is_some() || sensor.is_laser())
    });
    all.truncate(MOST_SENSORS);
    all
}

fn get<T: Typed>(view: &View, name: &str) -> Option<T> {
    T::read(&view.other(Section::Costmap, name)?.value).ok()
}

fn is_enabled(view: &View, prefix: &str) -> bool {
    get(view, &format!("{prefix}.enabled")) != Some(false)
}

fn timeout(view: &View, prefix: &str, key: &'static str) -> Option<(&'static str, f64)> {
    Some((key, get(view, &format!("{prefix}.{key}")).filter(|&seconds| seconds > 0.0)?))
}
