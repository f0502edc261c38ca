//! Limits that other settings bound.

use super::assignments::Assignment;
use super::draft::Draft;
use crate::error::InputError;
use crate::io::param_files::note::{Note, Topic};
use crate::io::param_files::peers::{Effect, Outcome};
use crate::params::kind::Typed;

impl Draft<'_> {
    /// Lowers each limit to the least that anything allows.
    pub fn cap(&mut self, assignments: &[Assignment]) -> Result<(), InputError> {
        let caps: Vec<&Assignment> =
            assignments.iter().filter(|assignment| assignment.effect == Effect::Caps).collect();
        for assignment in &caps {
            let (setting, name) = (assignment.setting, assignment.target.name);
            let is_later = |other: &Assignment| other.setting.rank > setting.rank;
            let replaces = |other: &Assignment| other.setting.name == setting.name || other.target.name == name;
            if assignments.iter().any(|other| is_later(other) && replaces(other)) {
                continue;
            }
            match &assignment.outcome {
                Outcome::Value(most) => {
                    let most = f64::read(most).map_err(|cause| setting.refuse(cause))?;
                    self.lower(name, most, setting.key(), Topic::Translated);
                }
                Outcome::Mended(_, why) if self.number(name) > 0.0 => self.notes.push(setting.note(Topic::Slip, *why)),
                Outcome::Bad(cause) => return Err(setting.refuse(cause)),
                Outcome::Mended(..) | Outcome::Idle(_) => {}
            }
        }
        self.cap_speeds();
        Ok(())
    }

    /// No axis is faster than the top speed in any direction.
    fn cap_speeds(&mut self) {
        let (most, by) = (self.params.robot.max_vel_trans, self.given.get("max_vel_trans").copied());
        for name in ["max_vel_x", "max_vel_x_backwards", "max_vel_y"].into_iter().filter(|_| most > 0.0) {
            let (key, topic) = match by {
                Some(by) if self.given.get(name).is_some_and(|given| given.rank > by.rank) => (by.key(), Topic::Slip),
                Some(by) => (by.key(), Topic::Translated),
                None => (format!("{}.max_vel_trans", self.view.controller.prefix), Topic::Assumed),
            };
            self.lower(name, most, key, topic);
        }
    }

    fn lower(&mut self, name: &'static str, most: f64, by: String, topic: Topic) {
        let before = self.number(name);
        if before > most && self.params.store(name, &most.into()).is_ok() {
            self.notes.push(Note::new(topic, by, format!("lowers {name} from {before:?} to {most:?}")));
        }
    }
}
