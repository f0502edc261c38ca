//! The moments at which the controller's reason, its goal, or its verdict on the recorded command changed.

use std::collections::{HashSet, VecDeque};
use std::sync::Arc;

use serde::Serialize;

use super::cycle::Cycle;
use super::pack::{Texts, clipped, differences, milli};
use crate::behaviour::Hazard;
use crate::behaviour::ReasonKind;
use crate::controller::State;
use crate::geometry::{Pose, Twist};

/// A goal that has moved less than this is the same goal, m.
const SAME_GOAL: f64 = 0.25;
/// So many different notes are shared between their cycles.
const MOST_SHARED: usize = 1000;
/// So many tracks are remembered as having been listed.
const MOST_TRACKS: usize = 1000;

/// What the controller said.
#[derive(Debug, PartialEq, Eq, Hash)]
pub(super) struct Note {
    /// The name of a state, `slowed` for driving that the guard holds back, `goal` or `track`. `overruled` and `released`
    /// begin and end the guard's objection to a recorded command.
    kind: &'static str,
    words: String,
}

impl Note {
    /// Whether the two differ at most in their figures, as the age of a stale input does from cycle to cycle.
    fn is_like(&self, other: &Self) -> bool {
        let [ours, theirs] = [self, other].map(|note| note.words.chars().filter(|c| !c.is_ascii_digit()));
        self.kind == other.kind && ours.eq(theirs)
    }

    pub fn places<'a>(&'a self, texts: &mut Texts<'a>) -> [usize; 2] {
        [texts.place(self.kind), texts.place(&self.words)]
    }
}

pub(super) struct Events {
    /// With their times in milliseconds.
    listed: Vec<(i64, Arc<Note>)>,
    most: usize,
    /// Also those for which the list had no room.
    count: u32,
    shared: HashSet<Arc<Note>>,
    last: Option<Arc<Note>>,
    goal: Option<Pose>,
    objection: Option<Hazard>,
    /// The ids of the latest tracks.
    tracks: VecDeque<u64>,
}

/// The events as the page reads them.
#[derive(Serialize)]
pub(super) struct List {
    count: u32,
    times: Vec<Option<i64>>,
    notes: Vec<[usize; 2]>,
}

impl Events {
    pub fn new(most: usize) -> Self {
        Self {
            listed: Vec::new(),
            most,
            count: 0,
            shared: HashSet::new(),
            last: None,
            goal: None,
            objection: None,
            tracks: VecDeque::new(),
        }
    }

    /// Gives the cycle's note and, if it has an event, the number of that, counting from 1.
    pub fn add(&mut self, cycle: &Cycle) -> (Arc<Note>, Option<u32>) {
        let (before, decision) = (self.count, cycle.decision);
        if let Some(Pose { x, y, .. }) = self.new_goal(cycle) {
            let note =
                self.share(Note { kind: "goal", words: format!("new goal at {x:.2}, {y:.2} in the plan's frame") });
            self.list(cycle.time, note);
        }
        let words = clipped(decision.reason.to_string());
        let note = self.share(match decision.state {
            _ if decision.reason.0 == ReasonKind::SlowedByGuard => Note { kind: "slowed", words },
            State::Blocked if decision.velocity != Twist::ZERO => {
                Note { kind: State::Braking.name(), words: format!("coming to a stop, since it is {words}") }
            }
            state => Note { kind: state.name(), words },
        });
        if self.last.replace(note.clone()).is_none_or(|last| !last.is_like(&note)) {
            self.list(cycle.time, note.clone());
        }
        for obstacle in cycle.scene.iter().flat_map(|scene| scene.obstacles.iter()) {
            if let Some((id, _)) = obstacle.track.filter(|(id, _)| !self.tracks.contains(id)) {
                let words = format!("the tracker finds moving obstacle {id}, at {:.1} m/s", obstacle.velocity.norm());
                let note = self.share(Note { kind: "track", words });
                self.list(cycle.time, note);
                self.tracks.truncate(MOST_TRACKS - 1);
                self.tracks.push_front(id);
            }
        }
        let objection = cycle.recorded.and_then(|recorded| recorded.objection);
        if std::mem::replace(&mut self.objection, objection) != objection {
            let (kind, words) = match objection {
                Some(hazard) => (
                    "overruled",
                    format!(
                        "the guard would have overruled the recorded command: the robot could not have stopped short of {hazard}"
                    ),
                ),
                None => ("released", "the guard no longer objects to the recorded command".into()),
            };
            let note = self.share(Note { kind, words });
            self.list(cycle.time, note);
        }
        (note, (self.count > before).then_some(self.count))
    }

    fn new_goal(&mut self, cycle: &Cycle) -> Option<Pose> {
        let goal = cycle.plan.and_then(|plan| plan.poses().last().copied());
        if goal.zip(self.goal).is_some_and(|(new, old)| new.distance(&old) < SAME_GOAL) {
            return None;
        }
        self.goal = goal;
        goal
    }

    fn share(&mut self, note: Note) -> Arc<Note> {
        self.shared.get(&note).cloned().unwrap_or_else(|| {
            if self.shared.len() == MOST_SHARED {
                self.shared.clear();
            }
            let note = Arc::new(note);
            self.shared.insert(note.clone());
            note
        })
    }

    fn list(&mut self, time: f64, note: Arc<Note>) {
        self.count = self.count.saturating_add(1);
        if self.listed.len() < self.most {
            self.listed.push((milli(time), note));
        }
    }

    /// The last resort: drops the later half of the list, and tells whether there was any.
    pub fn cut(&mut self) -> bool {
        let count = self.listed.len();
        self.listed.truncate(count / 2);
        count > 0
    }

    pub fn to_list<'a>(&'a self, texts: &mut Texts<'a>) -> List {
        List {
            count: self.count,
            times: differences(self.listed.iter().map(|&(time, _)| Some(time))),
            notes: self.listed.iter().map(|(_, note)| note.places(texts)).collect(),
        }
    }
}
