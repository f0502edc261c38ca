//! The sensors that feed Nav2's local costmap, as its layers name them.

use super::draft::Draft;
use super::view::View;
use crate::error::InputError;
use crate::io::param_files::note::Topic;
use crate::io::param_files::setting::Section;
use crate::params::Value;
use crate::params::kind::{Typed, is_placeholder};
use crate::params::table::inputs::{OF_A_SENSOR, ObstacleSource};

const LASER: &str = "sensor_msgs/msg/LaserScan";
const CLOUD: &str = "sensor_msgs/msg/PointCloud2";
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

/// The sensors to watch: the lasers, or the clouds if there is no laser, and every other sensor that the file gives a
/// time for. Some of those speak only when they are touched.
pub(super) fn sensors(view: &View) -> Vec<Sensor> {
    let mut all = listed(view);
    let main = if all.iter().any(Sensor::is_laser) { LASER } else { CLOUD };
    all.retain(|sensor| sensor.timeout.is_some() || (sensor.ros_type == main && is_on(view, sensor, "marking")));
    all
}

/// Gives the parameters the topics of the costmap's sources, and their heights and ranges, unless they have their own.
pub(super) fn take_sources(draft: &mut Draft) -> Result<(), InputError> {
    let view = draft.view;
    let builds_grid = draft.params.inputs.obstacle_source == ObstacleSource::Scan;
    let mut sources = listed(view);
    sources.retain(|it| {
        [LASER, CLOUD].contains(&it.ros_type) && !it.topics[0].contains(char::is_whitespace) && !it.topics[0].is_empty()
    });
    // Of two sources on one topic, one usually marks and the other clears.
    sources.sort_by_key(|source| !is_on(view, source, "marking"));
    let mut read = Vec::new();
    for source in &sources {
        let twins = || sources.iter().filter(|other| other.topics == source.topics);
        if twins().next() == Some(source) {
            take_settings(draft, &twins().collect::<Vec<_>>(), &mut read)?;
        }
    }

    let topics = |ros_type| {
        let mut topics: Vec<String> = Vec::new();
        for source in sources.iter().filter(|it| it.ros_type == ros_type && (builds_grid || is_on(view, it, "marking")))
        {
            // With no costmap beside it, the node finds the usual topic in its own namespace.
            let topic = if builds_grid && source.topics[0] == "/scan" { "scan" } else { &source.topics[0] };
            topics.extend((!topics.iter().any(|known| known == topic)).then(|| topic.into()));
        }
        topics
    };
    let (scans, clouds, inputs) = (topics(LASER), topics(CLOUD), &mut draft.params.inputs);
    // A plugin is always given both lists, at their defaults.
    let names_clouds = !inputs.cloud_topics.is_empty();
    let names_scans =
        draft.given.contains_key("scan_topics") && (builds_grid || names_clouds || inputs.scan_topics != ["scan"]);
    if names_clouds && !names_scans {
        inputs.scan_topics.clear();
    } else if !names_clouds && !names_scans {
        // A laser serves the tracker as well as a cloud does, for less.
        inputs.cloud_topics = if builds_grid || scans.is_empty() { clouds } else { Vec::new() };
        if !scans.is_empty() || (builds_grid && !inputs.cloud_topics.is_empty()) {
            inputs.scan_topics = scans;
        }
        let keys = |source: &Sensor| ["topic", "data_type"].map(|key| format!("{}.{key}", source.name));
        read.extend(sources.iter().flat_map(keys));
        read.extend(sources.iter().map(|source| format!("{}.observation_sources", layer_of(source))));
    }
    for note in draft.notes.iter_mut().filter(|note| builds_grid && note.topic == Topic::NoEffect) {
        if note.key.strip_prefix("local_costmap.").is_some_and(|name| read.iter().any(|key| key == name)) {
            (note.topic, note.text) = (Topic::Translated, "the grid is built from this sensor accordingly".into());
        }
    }
    Ok(())
}

/// Adds to `sensor_overrides` what these sources of one topic say. Their keys go to `read`.
fn take_settings(draft: &mut Draft, sources: &[&Sensor], read: &mut Vec<String>) -> Result<(), InputError> {
    let (view, mut items) = (draft.view, Vec::new());
    for key in OF_A_SENSOR {
        let role = if key.starts_with("raytrace") { "clearing" } else { "marking" };
        let source = sources.iter().find(|source| is_on(view, source, role));
        read.extend(sources.iter().map(|source| format!("{}.{role}", source.name)));
        let Some(source) = source else {
            items.extend(key.ends_with("max_range").then(|| (key, Value::from(0.0))));
            continue;
        };
        // Before Galactic the ranges had other names, and a layer has heights of its own, which hold as well.
        let mut names = vec![format!("{}.{key}", source.name)];
        names.extend(key.ends_with("max_range").then(|| format!("{}.{}", source.name, key.replace("max_", ""))));
        names.extend(key.ends_with("height").then(|| format!("{}.{key}", layer_of(source))));
        let mut values = Vec::new();
        for setting in names.iter().filter_map(|name| view.other(Section::Costmap, name)) {
            let value = &setting.value;
            if matches!(value, Value::Text(text) if is_placeholder(text) || text.split_whitespace().count() != 1) {
                continue;
            }
            // Nav2 takes a range of infinity.
            let value = f64::read(value)
                .ok()
                .filter(|_| key.ends_with("max_range"))
                .map_or(value.clone(), |range| range.min(1e6).into());
            let mut tried = draft.params.clone();
            tried.store(key, &value).map_err(|cause| setting.refuse(cause))?;
            // Nav2's default of 0 for the greatest height is no height that anybody means.
            values.extend(tried.get(key).filter(|value| key != "max_obstacle_height" || *value != 0.0.into()));
        }
        let number = |value: &Value| f64::read(value).unwrap_or(0.0) * if key.starts_with("min") { -1.0 } else { 1.0 };
        let is_overruled = draft.given.get(key).is_some_and(|given| given.section != Section::Costmap);
        if !is_overruled {
            items.extend(values.into_iter().min_by(|a, b| number(a).total_cmp(&number(b))).map(|value| (key, value)));
            read.extend(names);
        }
    }
    let line = |(key, value): (&str, Value)| match value {
        Value::Text(text) => format!("{} {key} {text}", sources[0].topics[0]),
        value => format!("{} {key} {value}", sources[0].topics[0]),
    };
    // The user's own come later, and so win.
    draft.params.inputs.sensor_overrides.splice(..0, items.into_iter().map(line));
    Ok(())
}

fn layer_of(source: &Sensor) -> &str {
    source.name.rsplit_once('.').map_or("", |(layer, _)| layer)
}

/// Whether a source does `marking` or `clearing`. Unlike in Nav2, it clears unless it is told not to.
fn is_on(view: &View, source: &Sensor, role: &str) -> bool {
    get(view, &format!("{}.{role}", source.name)) != Some(false)
}

/// Every sensor of the costmap's layers.
fn listed(view: &View) -> Vec<Sensor> {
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
                Some("PointCloud2") => CLOUD,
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
        is_named && is_enabled(view, &sensor.name)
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
