//! The parameter file that does away with warnings, and raises none.

use std::collections::{BTreeMap, HashSet};

use super::note::{Mend, Topic};
use super::setup::Setup;
use super::sources::Sources;

/// One line may call for another so many times over.
const MOST_ROUNDS: usize = 6;
/// So many lines are tried one by one.
const MOST_TRIED: usize = 24;

/// Values as YAML, by their node and name.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Mends(BTreeMap<(&'static [&'static str], String), String>);

impl Mends {
    /// The mends of the warnings on `sources`, with those that they call for in turn. Any that would raise a warning
    /// which cannot be mended is left out.
    pub fn new(sources: &Sources, setup: &Setup) -> Self {
        let known: HashSet<(Topic, &str)> = setup.warnings().map(|note| (note.topic, note.key.as_str())).collect();
        let own = mends_of(setup);
        let is_new = |mend: &&Mend| !own.iter().any(|own| (own.node, &own.name) == (mend.node, &mend.name));
        let completed = |mut trial: Self| {
            for _ in 0..MOST_ROUNDS {
                let after = trial.load_after(sources)?;
                // A line of its own that is not in the trial has its turn later.
                let is_due = |mend: &&Mend| is_new(mend) || trial.0.contains_key(&(mend.node, mend.name.clone()));
                let more = trial.clone().with(mends_of(&after).into_iter().filter(is_due));
                if more == trial {
                    return after.warnings().all(|note| known.contains(&(note.topic, &note.key))).then_some(trial);
                }
                trial = more;
            }
            None
        };
        let one_by_one = |kept: Self, &mend| completed(kept.clone().with([mend])).unwrap_or(kept);
        let all = Some(Self::default().with(own.iter().copied())).filter(|all| !all.is_empty());
        all.and_then(completed).unwrap_or_else(|| own.iter().take(MOST_TRIED).fold(Self::default(), one_by_one))
    }

    fn with<'a>(mut self, mends: impl IntoIterator<Item = &'a Mend>) -> Self {
        self.0.extend(mends.into_iter().map(|mend| ((mend.node, mend.name.clone()), mend.value.clone())));
        self
    }

    /// What `sources` come to with these lines on top.
    pub fn load_after(&self, sources: &Sources) -> Option<Setup> {
        let mut sources = sources.clone();
        sources.add_text("the mends", &self.text()).and_then(|()| sources.load()).ok()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// As a parameter file.
    pub fn text(&self) -> String {
        let (mut text, mut last) = (String::new(), None);
        for ((node, name), value) in &self.0 {
            if last.replace(node) != Some(node) {
                let keys = node.iter().chain(&["ros__parameters"]).enumerate();
                text.extend(keys.map(|(depth, key)| format!("{}{key}:\n", "  ".repeat(depth))));
            }
            let is_plain = name.chars().all(|letter| letter.is_ascii_alphanumeric() || "_.".contains(letter));
            let name = if is_plain { name.clone() } else { format!("{name:?}") };
            text += &format!("{}{name}: {value}\n", "  ".repeat(node.len() + 1));
        }
        text
    }
}

fn mends_of(setup: &Setup) -> Vec<&Mend> {
    setup.notes().iter().filter_map(|note| note.mend.as_ref()).collect()
}
