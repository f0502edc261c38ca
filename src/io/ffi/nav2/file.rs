//! What the plugin takes from the parameters of Nav2's server, most of which are for others.

use std::ffi::CStr;

use super::legs::Constraints;
use crate::error::InputError;
use crate::io::ffi::settings::{OF_THE_SERVER, Settings};
use crate::params::Value;
use crate::params::fields::ProtectiveFields;
use crate::params::kind::Typed;

/// The server's parameters that only the plugin's own conduct reads.
const PATIENCE: [&str; 2] = ["blocked_patience", "input_patience"];
const TOPICS: [&str; 5] = ["odom_topic", "obstacles_topic", "scan_topics", "cloud_topics", "sensor_overrides"];
/// Each cycle reads the costmap itself. These name its frames and layers, and serve to warn of one that does not suit
/// the limits. All of a layer's parameters count too.
const OF_THE_COSTMAP: &str = "footprint robot_radius footprint_padding width height resolution update_frequency \
    global_frame robot_base_frame plugins track_unknown_space";
/// Nav2's costmap and goal checker decide these.
const OVERRULED: [&str; 5] =
    ["footprint", "robot_radius", "footprint_padding", "xy_goal_tolerance", "yaw_goal_tolerance"];
pub(super) const OF_THE_SMOOTHER: [&CStr; 5] =
    [c"max_velocity", c"min_velocity", c"max_accel", c"max_decel", c"deadband_velocity"];

/// Every parameter that was handed over, by name.
pub(super) struct File(pub Vec<(String, Value)>);

impl File {
    /// The settings of the controller called `name`.
    pub fn settings(&self, name: &str) -> Result<Settings, InputError> {
        let counts = |key: &str| match key.strip_prefix("local_costmap.") {
            Some(key) if key.contains('.') => !key.starts_with("qos_overrides."),
            Some(key) => OF_THE_COSTMAP.split_whitespace().any(|known| known == key),
            None => {
                key.strip_prefix(name).is_some_and(|rest| rest.starts_with('.'))
                    || key.starts_with(ProtectiveFields::PREFIX)
                    || OF_THE_SERVER.iter().chain(&PATIENCE).chain(&TOPICS).any(|&known| known == key)
            }
        };
        let mut values: Vec<_> = self.0.iter().filter(|(key, _)| counts(key)).cloned().collect();
        // The server applies `failure_tolerance` itself, to what the plugin throws.
        values.extend([("controller_plugins".into(), vec![name].into()), ("failure_tolerance".into(), 0.0.into())]);
        let mut settings = Settings::new(values)?;
        settings.tunable = &PATIENCE;
        let overruled = OVERRULED.map(|key| format!("{name}.{key}")).into_iter();
        settings.remarks = (overruled.filter(|key| self.0.iter().any(|(given, _)| given == key)))
            .map(|key| format!("{key} has no effect: Nav2's costmap and goal checker decide it"))
            .collect();
        Ok(settings)
    }

    fn get<T: Typed>(&self, id: &str, name: &str) -> Option<T> {
        let (_, value) = self.0.iter().rfind(|(key, _)| key.strip_prefix(id) == Some(name))?;
        T::read(value).ok()
    }

    fn ids(&self, list: &str) -> Option<Vec<String>> {
        self.get("", list)
    }

    /// The coarse and the fine tolerance of each adaptive goal checker, with Nav2's defaults.
    pub fn adaptive_tolerances(&self) -> Vec<(f64, f64)> {
        let is_adaptive = |id: &String| self.get::<String>(id, ".plugin").is_some_and(|it| it.contains("Adaptive"));
        let tolerances = |id: String| {
            let coarse = self.get(&id, ".coarse_xy_goal_tolerance").unwrap_or(0.25);
            (coarse, self.get(&id, ".fine_xy_goal_tolerance").unwrap_or(0.1_f64).min(coarse))
        };
        let ids = self.ids("goal_checker_plugins").unwrap_or_else(|| vec!["goal_checker".into()]);
        ids.into_iter().filter(is_adaptive).map(tolerances).collect()
    }

    /// What the first path handler that enforces anything does, with Nav2's defaults. A plugin is not told which one a
    /// goal has chosen, and keeping to a stricter one does no harm.
    pub fn constraints(&self) -> Option<Constraints> {
        self.ids("path_handler_plugins").unwrap_or_else(|| vec!["PathHandler".into()]).iter().find_map(|id| {
            let is_on = |name| self.get(id, name) == Some(true);
            let constraints = Constraints {
                at_cusps: is_on(".enforce_path_inversion"),
                least_rotation: is_on(".enforce_path_rotation")
                    .then(|| self.get(id, ".minimum_rotation_angle").unwrap_or(0.785))
                    .filter(|&angle| angle > 0.0),
                tolerance: (
                    self.get(id, ".inversion_xy_tolerance").unwrap_or(0.2),
                    self.get(id, ".inversion_yaw_tolerance").unwrap_or(0.4),
                ),
            };
            (constraints.at_cusps || constraints.least_rotation.is_some()).then_some(constraints)
        })
    }
}
