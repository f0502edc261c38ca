//! What became of each setting.

use super::claims::Claim;
use super::dormant::why_dormant;
use super::draft::Draft;
use crate::params::kind::brief;
use crate::params::peers::{Effect, Outcome};
use crate::params::{Home, Note, Topic, Value};

impl Draft<'_> {
    /// Says what became of each setting that had a claim.
    pub fn report(&mut self, claims: &[Claim]) {
        for of_one in claims.chunk_by(|a, b| std::ptr::eq(a.setting, b.setting)) {
            let sets = of_one.iter().find(|claim| claim.effect == Effect::Sets);
            let note = match sets {
                Some(claim) => self.fate(claim),
                None => Some(of_one[0].setting.note(Topic::Translated, format!("bounds {}", of_one[0].target.name))),
            };
            self.notes.extend(note);
        }
    }

    fn fate(&self, claim: &Claim) -> Option<Note> {
        let (setting, name) = (claim.setting, claim.target.name);
        let winner = self.given.get(name).filter(|winner| !std::ptr::eq(**winner, setting));
        let (topic, text) = match (&claim.outcome, winner, self.why_dormant(claim)) {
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
                let differs = claim.outcome.value().is_some_and(|value| !self.would_keep(name, value));
                let is_limit = claim.is_direct && claim.target.home() == Home::Controller;
                let topic = if differs && is_limit { Topic::Slip } else { Topic::NoEffect };
                (topic, format!("{} counts in its place: {}", winner.key(), self.shown(name)))
            }
            (_, _, Some(why)) => (Topic::NoEffect, why),
            (Outcome::Mended(_, why), ..) => (Topic::Slip, format!("{why}; {name} is {}", self.shown(name))),
            _ if claim.is_direct => (Topic::Taken, self.shown(name)),
            _ => (Topic::Translated, format!("{} became {name}: {}", brief(&setting.value), self.shown(name))),
        };
        Some(setting.note(topic, text))
    }

    /// Whether storing `value` would leave the parameter as it is.
    fn would_keep(&self, name: &str, value: &Value) -> bool {
        let mut trial = self.params.clone();
        trial.store(name, value).is_ok() && trial == self.params
    }

    pub fn why_dormant(&self, claim: &Claim) -> Option<String> {
        why_dormant(claim.target, &self.params, self.has_outline())
    }
}
