//! Parameters in the making: each takes the best of the settings that ask for it, or a default.

use std::collections::HashMap;

use super::assignments::{Assignment, assignments_of, first_laser};
use super::defaults::defaults_of;
use super::unused::explain_unused;
use super::view::View;
use crate::error::InputError;
use crate::io::param_files::note::{CONTROLLER_NODE, Note, Topic};
use crate::io::param_files::peers::{Effect, Outcome};
use crate::io::param_files::setting::{Setting, Standing};
use crate::params::kind::{Typed, brief, is_placeholder, without_placeholders};
use crate::params::{Home, Kind, Params, Value};

/// The limits that a file should always state.
const LIMITS: [&str; 5] = ["max_vel_x", "max_vel_x_backwards", "max_vel_theta", "acc_lim_x", "acc_lim_theta"];

/// Parameters in the making.
pub(super) struct Draft<'a> {
    pub view: &'a View<'a>,
    pub params: Params,
    /// The setting that gave each parameter its value.
    pub given: HashMap<&'static str, &'a Setting>,
    /// The parameters whose setting was out of range, and was limited.
    pub unwise: Vec<&'static str>,
    pub notes: Vec<Note>,
}

impl<'a> Draft<'a> {
    /// Makes a note on a parameter of this controller.
    pub fn note(&mut self, topic: Topic, name: &str, text: impl Into<String>) {
        self.notes.push(Note::new(topic, format!("{}.{name}", self.view.controller.prefix), text));
    }

    /// Makes a note on a parameter, with the line that gives it `value`: under the user's own name for it, if any.
    pub fn note_with_mend(&mut self, topic: Topic, name: &str, text: String, value: impl Into<Value>) {
        let own = format!("{}.{name}", self.view.controller.prefix);
        let (note, given) = (Note::new(topic, &own, text), self.given.get(name));
        // No file wins over what was typed.
        self.notes.push(match self.is_typed(name) {
            true => note,
            false => note.mended_by(CONTROLLER_NODE, given.map_or(&own, |given| &given.name), value),
        });
    }

    /// Whether the parameter was set for this run, on top of all files.
    pub fn is_typed(&self, name: &str) -> bool {
        self.given.get(name).is_some_and(|given| given.standing == Standing::Override)
    }

    /// An error that no one setting is to blame for.
    pub fn refuse(&self, cause: String) -> InputError {
        InputError(self.view.sources.files.last().map_or(cause.clone(), |file| format!("{file}: {cause}")))
    }

    /// Whether anything but overrides was given. If not, the defaults are what was asked for.
    pub fn has_file(&self) -> bool {
        let sources = self.view.sources;
        sources.node.is_some() || sources.settings.iter().any(|setting| setting.standing != Standing::Override)
    }

    /// Whether the user has said what the robot's outline is.
    pub fn has_outline(&self) -> bool {
        let has_footprint = self.given.contains_key("footprint") && !self.params.robot.footprint.is_empty();
        has_footprint || self.given.contains_key("robot_radius")
    }

    pub fn gather(&mut self, explains: impl Fn(Home) -> bool) -> Result<Vec<Assignment<'a>>, InputError> {
        let (mut all, laser) = (Vec::new(), first_laser(self.view));
        for &placed in &self.view.placed {
            let assignments = assignments_of(placed, self.view, laser);
            if assignments.is_empty() && explains(placed.place) {
                self.notes.extend(explain_unused(placed, self.view)?);
            }
            all.extend(assignments);
        }
        // Many files that are no parameter files have a `resolution` or a `width`.
        let is_ours =
            |assignment: &Assignment| assignment.setting.file.is_some() && assignment.target.home() != Home::Costmap;
        let sources = self.view.sources;
        let has_section = sources.settings.iter().any(|setting| setting.standing == Standing::Own);
        if sources.node.is_none() && !sources.files.is_empty() && !has_section && !all.iter().any(is_ours) {
            return Err(self.refuse("holds no parameters of a controller_server or a local planner".into()));
        }
        Ok(all)
    }

    /// Gives each parameter the value of its best assignment. Returns the faults that matter only if the value is used.
    pub fn take<'c>(
        &mut self,
        assignments: &'c [Assignment<'a>],
    ) -> Result<Vec<(&'c Assignment<'a>, String)>, InputError> {
        let mut ranked: Vec<&Assignment> =
            assignments.iter().filter(|assignment| assignment.effect == Effect::Sets).collect();
        ranked.sort_by_key(|assignment| assignment.priority);
        let mut unreadable = Vec::new();
        for assignment in ranked.into_iter().rev() {
            let name = assignment.target.name;
            if self.given.contains_key(name) {
                continue;
            }
            let stored = match &assignment.outcome {
                Outcome::Value(value) | Outcome::Mended(value, _) => self.store(assignment, value),
                Outcome::Bad(cause) => Err(cause.clone()),
                Outcome::Idle(_) => continue,
            };
            let is_written = assignment.setting.standing != Standing::Override;
            match stored {
                Ok(()) => {}
                // Files often describe every footprint model, and only one is read.
                Err(cause) if is_written && name.starts_with("footprint_model.") => {
                    unreadable.push((assignment, cause))
                }
                Err(cause) => return Err(assignment.setting.refuse(cause)),
            }
            self.given.insert(name, assignment.setting);
        }
        Ok(unreadable)
    }

    /// Stores a value. A blank or a launch substitution is passed over in a name or a switch of the node, never in a limit.
    fn store(&mut self, assignment: &Assignment, value: &Value) -> Result<(), String> {
        let target = assignment.target;
        if let Some(nearest) = self.nearest_wise(assignment, value) {
            self.unwise.push(target.name);
            return self.params.store(target.name, &nearest.into());
        }
        let is_harmless = matches!(target.home(), Home::Server | Home::Costmap)
            && matches!(target.kind, Kind::Text | Kind::Bool)
            && assignment.setting.standing != Standing::Override;
        let (Value::Text(text), true) = (value, is_harmless) else { return self.params.store(target.name, value) };
        if !is_placeholder(text) && !text.trim().is_empty() {
            return self.params.store(target.name, value);
        }
        let rest = without_placeholders(text.trim());
        if target.kind == Kind::Text && !rest.is_empty() {
            self.params.store(target.name, &rest.into())?;
        }
        let lack = if is_placeholder(text) {
            format!("only a launch file can fill in {}", brief(value))
        } else {
            "has no value".into()
        };
        let text = format!("{lack}; {} stands in", self.shown(target.name));
        self.notes.push(assignment.setting.note(Topic::Assumed, text));
        Ok(())
    }

    /// Gives what was left out the value that it had under the user's planner, and says so of every limit.
    pub fn fill_in(&mut self) {
        let mut filled = Vec::new();
        for (name, value, origin) in defaults_of(self.view, &self.params) {
            if self.given.contains_key(name) || filled.contains(&name) || self.params.store(name, &value).is_err() {
                continue;
            }
            filled.push(name);
            let topic = if LIMITS.contains(&name) { Topic::Assumed } else { Topic::Translated };
            self.note(topic, name, format!("not given; takes {value}, {origin}"));
        }
        for name in LIMITS {
            if self.has_file() && !self.given.contains_key(name) && !filled.contains(&name) {
                self.note(Topic::Assumed, name, format!("not given; takes {}, Tautline's default", self.shown(name)));
            }
        }
    }

    /// The value of a parameter, for a note.
    pub fn shown(&self, name: &str) -> String {
        self.params.get(name).map(|value| brief(&value)).unwrap_or_default()
    }

    pub fn number(&self, name: &str) -> f64 {
        self.params.get(name).and_then(|value| f64::read(&value).ok()).unwrap_or(0.0)
    }
}
