//! Protective fields: the outlines round the robot in which Nav2's collision monitor acts on an obstacle.

use std::f64::consts::PI;
use std::fmt;

#[cfg(any(feature = "tools", test))]
use super::{Value, kind::Typed};
use crate::geometry::{Shape, Twist};

/// The enabled fields of the `collision_monitor` section, in the order of its `polygons`.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct ProtectiveFields(pub Vec<ProtectiveField>);

/// One entry of `polygons`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct ProtectiveField {
    pub name: String,
    pub action: FieldAction,
    /// A polygon or a circle has one, for every velocity. A velocity polygon has one for each of its ranges.
    pub cases: Vec<FieldCase>,
}

/// What the monitor does to the command while something is in the field.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum FieldAction {
    /// It sends zero.
    Stop,
    /// It multiplies the command by `ratio`.
    Slowdown { ratio: f64 },
    /// It scales the command down until it is within both limits, m/s and rad/s.
    Limit { linear: f64, angular: f64 },
    /// It scales the command down until the outline, driven along its arc, takes `time` seconds to reach anything.
    Approach { time: f64 },
}

/// An outline, and the commands that select it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct FieldCase {
    /// Empty but in a velocity polygon.
    pub name: String,
    pub velocities: VelocityRange,
    /// In the base frame. None is the robot's padded outline, whatever that is at the time.
    pub outline: Option<Shape>,
}

/// Each pair is the least and the greatest value, and both belong to the range.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct VelocityRange {
    /// Of the velocity forwards, m/s, or with a `direction` of the speed.
    pub linear: [f64; 2],
    /// Of the turn rate, rad/s.
    pub theta: [f64; 2],
    /// Of the bearing of a holonomic base's motion, rad. If the first is the greater, the range passes through π.
    pub direction: Option<[f64; 2]>,
}

impl VelocityRange {
    pub const ALL: Self = Self { linear: [f64::MIN, f64::MAX], theta: [f64::MIN, f64::MAX], direction: None };
    pub const EVERY_DIRECTION: [f64; 2] = [-PI, PI];

    pub fn contains(&self, command: Twist) -> bool {
        let within = |[least, most]: [f64; 2], value: f64| least <= value && value <= most;
        let Some([from, to]) = self.direction else {
            return within(self.theta, command.wz) && within(self.linear, command.vx);
        };
        let bearing = if command.speed() > 0.0 { command.vy.atan2(command.vx) } else { 0.0 };
        let heads_there = if from <= to { within([from, to], bearing) } else { bearing >= from || bearing <= to };
        within(self.theta, command.wz) && within(self.linear, command.speed()) && heads_there
    }
}

impl ProtectiveField {
    #[cfg(any(feature = "tools", test))]
    fn settings(&self) -> Vec<(String, Value)> {
        let mut all = Vec::new();
        let mut put = |key: &str, value: Value| all.push((format!("{}.{key}", self.name), value));
        let (action, numbers) = match self.action {
            FieldAction::Stop => ("stop", vec![]),
            FieldAction::Slowdown { ratio } => ("slowdown", vec![("slowdown_ratio", ratio)]),
            FieldAction::Limit { linear, angular } => {
                ("limit", vec![("linear_limit", linear), ("angular_limit", angular)])
            }
            FieldAction::Approach { time } => ("approach", vec![("time_before_collision", time)]),
        };
        put("action_type", action.into());
        numbers.into_iter().for_each(|(key, number)| put(key, number.into()));
        let points = |shape: &Shape| shape.vertices().to_vec().to_value();
        match &self.cases[..] {
            [FieldCase { velocities: VelocityRange::ALL, outline, .. }] => {
                let circle = outline.as_ref().filter(|shape| shape.vertices().len() == 1);
                put("type", if circle.is_some() { "circle" } else { "polygon" }.into());
                match (circle, outline) {
                    (Some(circle), _) => put("radius", circle.radius().into()),
                    (None, Some(polygon)) => put("points", points(polygon)),
                    (None, None) => {}
                }
            }
            cases => {
                put("type", "velocity_polygon".into());
                put("holonomic", cases.iter().any(|case| case.velocities.direction.is_some()).into());
                put("velocity_polygons", cases.iter().map(|case| case.name.clone()).collect::<Vec<_>>().into());
                for FieldCase { name, velocities: VelocityRange { linear, theta, direction }, outline } in cases {
                    let keys = [
                        "linear_min",
                        "linear_max",
                        "theta_min",
                        "theta_max",
                        "direction_start_angle",
                        "direction_end_angle",
                    ];
                    for (key, &number) in keys.iter().zip(linear.iter().chain(theta).chain(direction.iter().flatten()))
                    {
                        put(&format!("{name}.{key}"), number.into());
                    }
                    outline.iter().for_each(|shape| put(&format!("{name}.points"), points(shape)));
                }
            }
        }
        all
    }

    /// The first case whose range holds `command`, as the monitor chooses it.
    pub fn case_for(&self, command: Twist) -> Option<&FieldCase> {
        self.cases.iter().find(|case| case.velocities.contains(command))
    }

    /// The cases that may be in force. Where no range holds `command` the monitor keeps the one that it had, so all may.
    pub fn selected(&self, command: Twist) -> &[FieldCase] {
        self.case_for(command).map_or(&self.cases, std::slice::from_ref)
    }
}

impl ProtectiveFields {
    /// The outlines that `command` selects and in which an obstacle stops the robot.
    pub fn stopping<'a>(&'a self, command: Twist, footprint: &'a Shape) -> impl Iterator<Item = &'a Shape> {
        self.selected(command, footprint).filter(|(field, _)| field.action == FieldAction::Stop).map(|(_, shape)| shape)
    }

    /// The speeds at which the choice of an outline may change.
    pub fn thresholds(&self) -> impl Iterator<Item = f64> + Clone {
        let ends = self.0.iter().flat_map(|field| &field.cases).flat_map(|case| case.velocities.linear);
        ends.map(f64::abs).filter(|&speed| speed > 0.0)
    }

    /// What the names of the monitor's parameters begin with, where they stand among the controller's.
    pub const PREFIX: &str = "collision_monitor.";

    /// The parameters that read as these fields, each under its whole name.
    #[cfg(any(feature = "tools", test))]
    pub fn settings(&self) -> Vec<(String, Value)> {
        let names: Vec<_> = self.0.iter().map(|field| field.name.clone()).collect();
        let list = (!names.is_empty()).then(|| ("polygons".to_string(), names.into()));
        let all = list.into_iter().chain(self.0.iter().flat_map(ProtectiveField::settings));
        all.map(|(key, value)| (format!("{}{key}", Self::PREFIX), value)).collect()
    }

    /// The outlines that `command` selects, each with its field. `footprint` is the robot's padded outline.
    pub fn selected<'a>(
        &'a self,
        command: Twist,
        footprint: &'a Shape,
    ) -> impl Iterator<Item = (&'a ProtectiveField, &'a Shape)> {
        self.0.iter().flat_map(move |field| {
            field.selected(command).iter().map(move |case| (field, case.outline.as_ref().unwrap_or(footprint)))
        })
    }
}

impl fmt::Display for FieldAction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Stop => f.write_str("stop"),
            Self::Slowdown { ratio } => write!(f, "slow down to {ratio} of the command"),
            Self::Limit { linear, angular } => write!(f, "limit to {linear} m/s and {angular} rad/s"),
            Self::Approach { time } => write!(f, "keep {time} s from a collision"),
        }
    }
}
