//! Where obstacles come from, and how old an input may be.

use crate::params::declaration::Group;
use crate::params::kind::Typed;
use crate::params::{Declaration, Kind, Value};

/// The parameters that may differ from one sensor to the next. Nav2 has the same names for each source of a costmap.
pub(crate) const OF_A_SENSOR: [&str; 8] = [
    "obstacle_min_range",
    "obstacle_max_range",
    "raytrace_min_range",
    "raytrace_max_range",
    "min_obstacle_height",
    "max_obstacle_height",
    "inf_is_valid",
    "sensor_frame",
];

choice! {
    /// Where the static obstacles come from.
    ObstacleSource {
        Costmap = "costmap",
        Scan = "scan",
    }
}

declare! {
    /// The inputs
    Inputs {
        /// Take obstacles from the local costmap's topic, or build the grid from scans and clouds with `scan`.
        obstacle_source: ObstacleSource = ObstacleSource::Costmap;
        /// The topics of the lasers. Several may also share one topic. Those each need a frame of their own.
        scan_topics: Vec<String> = vec!["scan".into()];
        /// The PointCloud2 topics of 3D lidars and depth cameras. If this is given and `scan_topics` is not, no scan is awaited.
        cloud_topics: Vec<String> = Vec::new();
        /// The top speed into space that no beam has seen, m/s. 0 forbids it.
        max_vel_unseen: f64 = 0.1, 0.0..=20.0;
        /// Returns that are nearer to their sensor are ignored, m. Those from inside the footprint always are.
        obstacle_min_range: f64 = 0.0, 0.0..=100.0;
        /// Farther returns mark no cell, and the space beyond is unseen, m. The tracker still has them, unless this is 0.
        obstacle_max_range: f64 = 1000.0, 0.0..=1e6;
        /// A sensor frees no occupied cell that is nearer to it than this, m.
        raytrace_min_range: f64 = 0.0, 0.0..=1e6;
        /// Nor one that is farther than this, m.
        raytrace_max_range: f64 = 1000.0, 0.0..=1e6;
        /// Lower returns are the floor, m. 0 stands for 0.04 m, and 0.01 m more for each metre of range.
        min_obstacle_height: f64 = 0.0, -1e6..=1e6;
        /// Higher returns pass over the robot, m.
        max_obstacle_height: f64 = 2.0, -1e6..=1e6;
        /// Whether a beam with no echo shows open space, however the driver writes that. `auto` learns it beam by beam.
        inf_is_valid: Option<bool> = None;
        /// The frame that a cloud was seen from, if it is published in another one.
        sensor_frame: String = String::new();
        /// Values of the eight parameters above for one topic each, as in `camera/points max_obstacle_height 1.2`.
        sensor_overrides: Vec<String> = Vec::new();
        /// The base is braked when the odometry is older than this, s. 0 never brakes.
        odom_timeout: f64 = 0.5, 0.0..=1e6;
        /// The base is braked when the costmap and its last update are older than this, s. 0 never brakes.
        costmap_timeout: f64 = 0.8, 0.0..=1e6;
        /// With `scan` as the source, the base is braked when any sensor's scan or cloud is older than this, s. 0 never brakes.
        scan_timeout: f64 = 0.8, 0.0..=1e6;
        /// The base is braked when a transform that it needs is older than this, s. 0 never brakes.
        tf_timeout: f64 = 0.8, 0.0..=1e6;
        /// The base is braked when the last list of moving obstacles is older than this and was not empty, s. 0 never brakes.
        obstacles_timeout: f64 = 1.0, 0.0..=1e6;
    }
}

impl Typed for Option<bool> {
    const KIND: Kind = Kind::Choice(&["auto", "true", "false"]);

    fn read(value: &Value) -> Result<Self, String> {
        match value {
            Value::Text(text) if text.trim().eq_ignore_ascii_case("auto") => Ok(None),
            _ => bool::read(value).map(Some).map_err(|_| format!("must be auto, true or false, not {value}")),
        }
    }

    fn to_value(&self) -> Value {
        self.map_or("auto", |is_set| if is_set { "true" } else { "false" }).into()
    }
}

/// Whether `topic` is the one that a parameter calls `set`, in any namespace.
pub(crate) fn is_topic(topic: &str, set: &str) -> bool {
    format!("/{topic}").ends_with(&format!("/{}", set.trim_start_matches('/')))
}

impl Inputs {
    /// The settings of the sensor on `topic`. One that is not listed counts as the first of its kind that is.
    pub(crate) fn of_sensor(&self, topic: &str, is_cloud: bool) -> Self {
        let listed = if is_cloud { &self.cloud_topics } else { &self.scan_topics };
        let overridden = self.sensor_overrides.iter().filter_map(|item| item.split_whitespace().next());
        let known = listed.iter().map(String::as_str).chain(overridden).filter(|set| is_topic(topic, set));
        let name = known.max_by_key(|set| set.len()).or(listed.first().map(String::as_str)).unwrap_or_default();
        let mut settings = self.clone();
        for item in &self.sensor_overrides {
            if item
                .split_whitespace()
                .next()
                .is_some_and(|set| set.trim_start_matches('/') == name.trim_start_matches('/'))
            {
                // `check_overrides` has passed it.
                settings.take_override(item).ok();
            }
        }
        settings
    }

    pub(in crate::params) fn check_overrides(&self) -> Result<(), String> {
        let check = |item: &String| {
            Self::default().take_override(item).map_err(|cause| format!("sensor_overrides: {item:?}: {cause}"))
        };
        self.sensor_overrides.iter().try_for_each(check)
    }

    fn take_override(&mut self, item: &str) -> Result<(), String> {
        let [_, name, value] = item.split_whitespace().collect::<Vec<_>>()[..] else {
            return Err("must be a topic, a parameter and a value, with spaces between them".into());
        };
        let declaration = self.declarations().iter().find(|it| it.name == name && OF_A_SENSOR.contains(&name));
        let declaration: &Declaration =
            declaration.ok_or_else(|| format!("the parameter must be one of {}", OF_A_SENSOR.join(", ")))?;
        let value = value.parse::<f64>().map_or_else(|_| value.into(), Value::from);
        declaration.check_range(&value)?;
        self.store(name, &value)
    }
}
