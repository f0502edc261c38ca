//! Nav2's `collision_monitor` section, read as protective fields.
//!
//! The meanings and defaults are those of nav2_collision_monitor from Humble on. The section is another node's, so a
//! fault in it refuses no file: the field is left out, with a warning that names the key.

use std::collections::BTreeMap;

use super::draft::Draft;
use crate::error::InputError;
use crate::geometry::{Point, Shape};
use crate::io::param_files::note::{Note, Topic};
use crate::io::param_files::setting::{Section, Setting, Standing};
use crate::params::fields::{FieldAction, FieldCase, ProtectiveField, VelocityRange};
use crate::params::kind::{FARTHEST_VERTEX, Typed, brief, position_among};

/// The most fields, and the most cases of one.
const MOST_LISTED: usize = 32;
/// The keys of the monitor's node that say nothing of where the fields are.
const OF_THE_NODE: &str = "use_sim_time cmd_vel_in_topic cmd_vel_out_topic state_topic odom_frame_id transform_tolerance \
    source_timeout base_shift_correction stop_pub_timeout use_realtime_priority enable_stamped_cmd_vel \
    collision_points_marker_3d observation_sources bond_heartbeat_period autostart_node introspection_mode \
    allow_parameter_qos_overrides qos_overrides";
/// The same of a field.
const OF_A_FIELD: &str = "visualize polygon_pub_topic polygon_subscribe_transient_local simulation_time_step";
/// These let the monitor overlook some of what is in a field.
const LENIENT: &str = "min_points max_points sources_names trigger_consecutive_points release_consecutive_points";
/// The keys that only some types and actions read.
const OF_SOME_FIELDS: &str = "type action_type enabled points radius polygon_sub_topic footprint_topic slowdown_ratio \
    linear_limit angular_limit time_before_collision velocity_polygons holonomic linear_min linear_max theta_min \
    theta_max direction_start_angle direction_end_angle";

/// Gives the parameters their fields, and makes a note on every key of the section.
pub(super) fn read_monitor(draft: &mut Draft) -> Result<(), InputError> {
    let mut settings: Vec<_> = draft.view.sources.settings.iter().filter(|it| it.section == Section::Monitor).collect();
    if settings.is_empty() {
        return Ok(());
    }
    settings.sort_by_key(|setting| setting.rank);
    let unread = settings.into_iter().map(|setting| (setting.name.as_str(), setting)).collect();
    let mut monitor = Monitor { unread, notes: Vec::new(), read_whole: Vec::new(), passed_over: Vec::new() };
    match monitor.fields() {
        Ok(fields) => draft.params.fields.0 = fields,
        Err(fault) => monitor.pass_over("", fault, "no protective field is kept clear"),
    }
    if !draft.params.fields.0.is_empty() {
        monitor.compare_frames(&draft.params.costmap.robot_base_frame);
    }
    monitor.explain_the_rest()?;
    draft.notes.extend(monitor.notes);
    Ok(())
}

/// A key, and what is wrong with it.
struct Fault(String, String);

struct Monitor<'a> {
    unread: BTreeMap<&'a str, &'a Setting>,
    notes: Vec<Note>,
    /// The fields and cases that were understood, each with a dot after its name.
    read_whole: Vec<String>,
    /// What the keys begin with that are not looked at, and why not.
    passed_over: Vec<(String, &'static str)>,
}

impl Monitor<'_> {
    fn optional<T: Typed>(&mut self, key: &str) -> Result<Option<T>, Fault> {
        let Some(setting) = self.unread.remove(key) else { return Ok(None) };
        let value = T::read(&setting.value).map_err(|cause| Fault(key.into(), cause))?;
        self.notes.push(setting.note(Topic::Taken, brief(&setting.value)));
        Ok(Some(value))
    }

    fn required<T: Typed>(&mut self, key: &str) -> Result<T, Fault> {
        self.optional(key)?.ok_or_else(|| {
            let near = |other: &&&str| strsim::osa_distance(key, other) <= 2 && !is_among(OF_SOME_FIELDS, last(other));
            let hint =
                self.unread.keys().find(near).map(|other| format!("; is {} meant for it?", other.escape_debug()));
            Fault(key.into(), format!("is missing{}", hint.unwrap_or_default()))
        })
    }

    fn word(&mut self, key: &str, words: &'static [&'static str]) -> Result<&'static str, Fault> {
        let word: String = self.required(key)?;
        position_among(words, &word.into()).map(|at| words[at]).map_err(|cause| Fault(key.into(), cause))
    }

    fn size(&mut self, key: &str, default: f64) -> Result<f64, Fault> {
        match self.optional(key)?.unwrap_or(default) {
            size if size < 0.0 => Err(Fault(key.into(), format!("must not be negative, but is {size}"))),
            size => Ok(size),
        }
    }

    fn names(&mut self, key: &str) -> Result<Vec<String>, Fault> {
        let mut names: Vec<String> = self.required(key)?;
        if names.len() > MOST_LISTED {
            return Err(Fault(key.into(), format!("may hold {MOST_LISTED} names at most, not {}", names.len())));
        }
        let mut seen = std::collections::HashSet::new();
        names.retain(|name| seen.insert(name.clone()));
        Ok(names)
    }

    fn warn(&mut self, topic: Topic, key: &str, text: String) {
        self.notes.push(Note::new(topic, format!("collision_monitor.{}", key.escape_debug()), text));
    }

    fn pass_over(&mut self, prefix: &str, Fault(key, cause): Fault, harm: &str) {
        self.warn(Topic::Slip, &key, format!("{cause}. So {harm}"));
        self.passed_over.push((prefix.into(), "it belongs to what could not be read"));
    }

    fn fields(&mut self) -> Result<Vec<ProtectiveField>, Fault> {
        if self.optional("enabled")? == Some(false) {
            self.passed_over.push((String::new(), "the collision monitor is not enabled"));
            return Ok(Vec::new());
        }
        // Launch files give every node a section with `use_sim_time`.
        if self.unread.keys().all(|key| is_among(OF_THE_NODE, key)) {
            return Ok(Vec::new());
        }
        let mut fields = Vec::new();
        for name in self.names("polygons")? {
            let prefix = format!("{name}.");
            match self.field(&name) {
                Ok(Some(field)) => {
                    self.read_whole.push(prefix);
                    fields.push(field);
                }
                Ok(None) => self.passed_over.push((prefix, "the field is not enabled, or its action is none")),
                Err(fault) => self.pass_over(&prefix, fault, "the robot does not keep this field clear"),
            }
        }
        Ok(fields)
    }

    fn field(&mut self, name: &str) -> Result<Option<ProtectiveField>, Fault> {
        let key = |key: &str| format!("{name}.{key}");
        if self.optional(&key("enabled"))? == Some(false) {
            return Ok(None);
        }
        let action = match self.word(&key("action_type"), &["stop", "slowdown", "limit", "approach", "none"])? {
            "stop" => FieldAction::Stop,
            "slowdown" => FieldAction::Slowdown { ratio: self.size(&key("slowdown_ratio"), 0.5)?.min(1.0) },
            "limit" => FieldAction::Limit {
                linear: self.size(&key("linear_limit"), 0.5)?,
                angular: self.size(&key("angular_limit"), 0.5)?,
            },
            "approach" => FieldAction::Approach { time: self.size(&key("time_before_collision"), 2.0)? },
            _ => return Ok(None),
        };
        let always = |outline| vec![FieldCase { name: String::new(), velocities: VelocityRange::ALL, outline }];
        let cases = match self.word(&key("type"), &["polygon", "circle", "velocity_polygon"])? {
            "velocity_polygon" => self.velocity_cases(name)?,
            "circle" => {
                self.refuse_topic(name, "radius")?;
                always(Some(self.circle(&key("radius"))?))
            }
            _ if matches!(action, FieldAction::Approach { .. }) && !self.unread.contains_key(&*key("points")) => {
                self.check_footprint_topic(&key("footprint_topic"))?;
                always(None)
            }
            _ => {
                self.refuse_topic(name, "points")?;
                always(Some(self.polygon(&key("points"))?))
            }
        };
        Ok(Some(ProtectiveField { name: name.into(), action, cases }))
    }

    fn velocity_cases(&mut self, field: &str) -> Result<Vec<FieldCase>, Fault> {
        let list = format!("{field}.velocity_polygons");
        let is_holonomic = self.optional(&format!("{field}.holonomic"))?.unwrap_or(false);
        let mut cases = Vec::new();
        for name in self.names(&list)? {
            let key = |key: &str| format!("{field}.{name}.{key}");
            let linear = [self.required(&key("linear_min"))?, self.required(&key("linear_max"))?];
            let theta = [self.required(&key("theta_min"))?, self.required(&key("theta_max"))?];
            let mut direction = is_holonomic.then_some(VelocityRange::EVERY_DIRECTION);
            for (angle, end) in direction.iter_mut().flatten().zip(["direction_start_angle", "direction_end_angle"]) {
                *angle = self.optional(&key(end))?.unwrap_or(*angle);
            }
            let outline = Some(self.polygon(&key("points"))?);
            self.read_whole.push(key(""));
            cases.push(FieldCase { name, velocities: VelocityRange { linear, theta, direction }, outline });
        }
        if cases.is_empty() { Err(Fault(list, "is empty".into())) } else { Ok(cases) }
    }

    /// Humble writes `[x, y, x, y, ...]`, and later releases the text `"[[x, y], ...]"`.
    fn polygon(&mut self, key: &str) -> Result<Shape, Fault> {
        let corners: Vec<Point> = self.required(key)?;
        match corners.len() {
            0 => return Err(Fault(key.into(), "has no corners".into())),
            3 => self.warn(Topic::Slip, key, "has three corners, but Nav2's monitor needs four".into()),
            _ => {}
        }
        Ok(Shape::new(corners, 0.0))
    }

    fn circle(&mut self, key: &str) -> Result<Shape, Fault> {
        // The monitor compares squares, so the sign is lost on it.
        match self.required::<f64>(key)?.abs() {
            radius if radius > FARTHEST_VERTEX => {
                Err(Fault(key.into(), format!("must be {FARTHEST_VERTEX} m at most")))
            }
            radius => Ok(Shape::circle(radius)),
        }
    }

    fn refuse_topic(&mut self, field: &str, shape: &str) -> Result<(), Fault> {
        let topic = format!("{field}.polygon_sub_topic");
        if !self.unread.contains_key(&*format!("{field}.{shape}")) && self.unread.remove(&*topic).is_some() {
            return Err(Fault(topic, format!("an outline that comes on a topic is not read; give `{shape}`")));
        }
        Ok(())
    }

    fn check_footprint_topic(&mut self, key: &str) -> Result<(), Fault> {
        if self.optional::<String>(key)?.is_some_and(|topic| !topic.ends_with("costmap/published_footprint")) {
            self.warn(Topic::Assumed, key, "is not read; the robot's own outline stands in for the one on it".into());
        }
        Ok(())
    }

    fn compare_frames(&mut self, ours: &str) {
        let Ok(Some(theirs)) = self.optional::<String>("base_frame_id") else { return };
        // By REP 120 the one lies straight under the other.
        let in_plane = |frame: &str| frame.trim_start_matches('/').replace("base_footprint", "base_link");
        if !in_plane(&theirs).ends_with(&in_plane(ours)) {
            let text = format!("the fields are laid round {ours:?}, which is taken to lie where {theirs:?} does");
            self.warn(Topic::Assumed, "base_frame_id", text);
        }
    }

    fn explain_the_rest(&mut self) -> Result<(), InputError> {
        let sources = self.unread.get("observation_sources").and_then(|it| Vec::<String>::read(&it.value).ok());
        for (key, setting) in std::mem::take(&mut self.unread) {
            let head = key.split('.').next().unwrap_or(key);
            let in_field = self.read_whole.iter().any(|prefix| key.strip_prefix(prefix) == Some(last(key)));
            let passed_over = self.passed_over.iter().find(|(prefix, _)| key.starts_with(prefix));
            let why = match passed_over {
                Some((_, why)) => why,
                None if in_field && is_among(LENIENT, last(key)) => "every known obstacle is kept out of the field",
                None if in_field && is_among(OF_A_FIELD, last(key)) => "it is for the monitor alone",
                None if in_field && is_among(OF_SOME_FIELDS, last(key)) => "a field of this kind does not read it",
                None if is_among(OF_THE_NODE, head) || key == "base_frame_id" => "it is for the monitor alone",
                None if sources.iter().flatten().any(|source| source == head) => "it is for the monitor alone",
                // Nav2's examples keep spare fields and sources, and switch between them in the lists.
                None if !in_field && head != key && setting.standing != Standing::Override => {
                    "no list of polygons or sources holds this name"
                }
                None => {
                    let text = unknown(last(key));
                    if setting.standing == Standing::Override {
                        return Err(setting.refuse(text));
                    }
                    self.notes.push(setting.note(Topic::Slip, text));
                    continue;
                }
            };
            self.notes.push(setting.note(Topic::NoEffect, why));
        }
        Ok(())
    }
}

fn is_among(words: &str, word: &str) -> bool {
    words.split_whitespace().any(|other| other == word)
}

fn last(key: &str) -> &str {
    key.rsplit('.').next().unwrap_or(key)
}

fn unknown(word: &str) -> String {
    let known = [OF_SOME_FIELDS, LENIENT, OF_A_FIELD, OF_THE_NODE].into_iter().flat_map(str::split_whitespace);
    let nearest = known.map(|name| (strsim::osa_distance(word, name), name)).filter(|it| (1..=2).contains(&it.0)).min();
    let hint = nearest.map(|(_, name)| format!("; did you mean {name}?")).unwrap_or_default();
    format!("is not understood as a parameter of Nav2's collision monitor{hint}")
}
