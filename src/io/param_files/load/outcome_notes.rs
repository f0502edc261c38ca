//! What became of each setting.

use super::assignments::Assignment;
use super::draft::Draft;
use super::inactive::why_inactive;
use crate::io::param_files::note::{Note, Topic};
use crate::io::param_files::peers::{Effect, Outcome};
use crate::params::kind::brief;
use crate::params::{Home, Value};

impl Draft<'_> {
    /// Says what became of each setting that had an assignment.
    pub fn report(&mut self, assignments: &[Assignment]) {
        for of_one in assignments.chunk_by(|a, b| std::ptr::eq(a.setting, b.setting)) {
            let sets = of_one.iter().find(|assignment| assignment.effect == Effect::Sets);
            let note = match sets {
                Some(assignment) => self.note_on(assignment),
                None => Some(of_one[0].setting.note(Topic::Translated, format!("bounds {}", of_one[0].target.name))),
            };
            self.notes.extend(note);
        }
    }

    fn note_on(&self, assignment: &Assignment) -> Option<Note> {
        let (setting, name) = (assignment.setting, assignment.target.name);
        let winner = self.given.get(name).filter(|winner| !std::ptr::eq(**winner, setting));
        let (topic, text) = match (&assignment.outcome, winner, self.why_inactive(assignment)) {
            (Outcome::Idle(_), ..) if setting.name.ends_with(".plugin") => return None,
            (Outcome::Idle(why), ..) => (Topic::NoEffect, why.to_string()),
            (_, Some(winner), _) if winner.rank > setting.rank => {
                return Some(Note::new(
                    Topic::NoEffect,
                    setting.key(),
                    format!("a later {} replaces it", winner.key()),
                ));
            }
            (_, Some(winner), _) => {
                let differs = assignment.outcome.value().is_some_and(|value| !self.would_keep(name, value));
                let is_limit = assignment.is_direct && assignment.target.home() == Home::Controller;
                let topic = if differs && is_limit { Topic::Slip } else { Topic::NoEffect };
                (topic, format!("{} counts in its place: {}", winner.key(), self.shown(name)))
            }
            (_, _, Some(why)) => (Topic::NoEffect, why),
            _ if self.unwise.contains(&name) => {
                let (given, range) = (brief(&setting.value), assignment.target.accepts());
                (
                    Topic::Slip,
                    format!("{given} is out of range, since {name} is {range}; it takes {}", self.shown(name)),
                )
            }
            (Outcome::Mended(_, why), ..) => (Topic::Slip, format!("{why}; {name} is {}", self.shown(name))),
            _ if assignment.is_direct => (Topic::Taken, self.shown(name)),
            _ => (Topic::Translated, format!("{} became {name}: {}", brief(&setting.value), self.shown(name))),
        };
        Some(setting.note(topic, text))
    }

    /// Whether storing `value` would leave the parameter as it is.
    fn would_keep(&self, name: &str, value: &Value) -> bool {
        let mut trial = self.params.clone();
        trial.store(name, value).is_ok() && trial == self.params
    }

    pub fn why_inactive(&self, assignment: &Assignment) -> Option<String> {
        why_inactive(assignment.target, &self.params, self.has_outline())
    }
}
