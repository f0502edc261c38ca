//! The parameters of one controller behind the C interface.

use std::collections::BTreeSet;
use std::ffi::CString;

use super::boundary::c_string;
use super::types::{TautlineKind, TautlineParameter};
use crate::error::InputError;
use crate::io::param_files::{Note, Setup, Sources, Topic};
use crate::params::fields::ProtectiveFields;
use crate::params::{Declaration, Home, Params, Value};

/// The outline is the caller's to give, as it is now: in Nav2 it belongs to the costmap.
const OUTLINE: [&str; 3] = ["footprint", "robot_radius", "footprint_padding"];
/// Those of the server's own parameters that have an effect here.
pub(super) const OF_THE_SERVER: [&str; 6] = [
    "controller_frequency",
    "tf_timeout",
    "odom_timeout",
    "obstacles_timeout",
    "scan_timeout",
    "watch_costmap_sensors",
];

/// What the user has said, and what the caller has said over that.
#[derive(Clone, Debug)]
pub(super) struct Settings {
    setup: Setup,
    /// The names that have been set since the start.
    changed: BTreeSet<String>,
    /// The corners, and the radius that they are grown by.
    pub footprint: Option<(Vec<[f64; 2]>, f64)>,
    /// In position and in heading.
    pub tolerance: Option<(f64, f64)>,
    /// More of the server's parameters that have an effect, through the caller.
    pub tunable: &'static [&'static str],
    /// The caller's own warnings.
    pub remarks: Vec<String>,
}

impl Settings {
    pub fn new(values: Vec<(String, Value)>) -> Result<Self, InputError> {
        let mut sources = Sources::default();
        for (name, value) in values {
            sources.add_value(&name, value);
        }
        Ok(Self {
            setup: sources.load()?,
            changed: BTreeSet::new(),
            footprint: None,
            tolerance: None,
            tunable: &[],
            remarks: Vec::new(),
        })
    }

    pub fn set(&mut self, changes: Vec<(String, Value)>) -> Result<(), InputError> {
        self.setup.set(changes.iter().cloned())?;
        self.changed.extend(changes.into_iter().map(|(name, _)| name));
        Ok(())
    }

    /// The parameters in effect.
    pub fn params(&self) -> Result<Params, InputError> {
        let mut params = self.setup.params().clone();
        // The caller judges arrival. Were we to stop short by a rule of our own, it would wait for ever.
        params.goal.stateful = false;
        if let Some((corners, radius)) = &self.footprint {
            params.set("footprint", corners.clone())?;
            params.set("robot_radius", 0.0)?;
            params.set("footprint_padding", 0.0)?;
            params.set(if corners.is_empty() { "robot_radius" } else { "footprint_padding" }, *radius)?;
        }
        if let Some((position, heading)) = self.tolerance {
            params.set("xy_goal_tolerance", position)?;
            params.set("yaw_goal_tolerance", heading)?;
        }
        Ok(params)
    }

    pub fn setup(&self) -> &Setup {
        &self.setup
    }

    pub fn warnings(&self) -> Vec<CString> {
        let idle = self.setup.notes().iter().filter(|note| note.topic == Topic::NoEffect).map(|note| note.key.as_str());
        let is_nav2s = |key: &str| key.starts_with("local_costmap.") || key.starts_with(ProtectiveFields::PREFIX);
        // A value that has since been set anew has had its effect.
        let idle = idle.filter(|key| !is_nav2s(key) && !self.changed.contains(*key));
        let idle = idle.collect::<Vec<_>>().join(", ");
        let idle = (!idle.is_empty()).then(|| format!("these have no effect, and `tautline check` says why: {idle}"));
        let all = self.setup.warnings().map(Note::to_string).chain(self.remarks.iter().cloned()).chain(idle);
        all.map(|warning| c_string(&warning)).collect()
    }

    /// The parameters that a user may change while the controller runs.
    pub fn list(&self) -> Vec<Listed> {
        let is_tunable = |declaration: &Declaration| match declaration.home() {
            Home::Controller => !OUTLINE.contains(&declaration.name),
            _ => OF_THE_SERVER.iter().chain(self.tunable).any(|&name| name == declaration.name),
        };
        let tunable = self.setup.list().into_iter().filter(|(_, declaration, _)| is_tunable(declaration));
        tunable.map(|(name, declaration, value)| Listed::new(&name, declaration, &value)).collect()
    }
}

/// Owns what a [`TautlineParameter`] points to.
#[derive(Debug)]
pub(super) struct Listed {
    texts: [CString; 4],
    kind: TautlineKind,
    number: f64,
}

impl Listed {
    fn new(name: &str, declaration: &Declaration, value: &Value) -> Self {
        let (kind, number) = match *value {
            Value::Bool(flag) => (TautlineKind::Bool, f64::from(flag)),
            Value::Int(number) => (TautlineKind::Int, number as f64),
            Value::Float(number) => (TautlineKind::Float, number),
            Value::Text(_) | Value::List(_) => (TautlineKind::Text, 0.0),
        };
        let text = if let Value::Text(word) = value { word.clone() } else { value.to_string() };
        Self { texts: [name, declaration.meaning.trim(), &declaration.accepts(), &text].map(c_string), kind, number }
    }

    pub fn view(&self) -> TautlineParameter {
        let [name, meaning, accepts, text] = self.texts.each_ref().map(|text| text.as_ptr());
        TautlineParameter { name, meaning, accepts, kind: self.kind, number: self.number, text }
    }
}
