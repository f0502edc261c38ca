//! The commands that were sent lately, some of which the base has yet to obey.

use std::collections::VecDeque;

use crate::geometry::Twist;

/// Commands are remembered this long, in seconds: the longest delay, and the oldest measurement.
const MEMORY: f64 = 3.5;

#[derive(Clone, Debug)]
pub(super) struct CommandHistory(VecDeque<(f64, Twist)>);

impl CommandHistory {
    pub fn new() -> Self {
        Self(VecDeque::with_capacity(512))
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }

    /// Takes back the last command, which was never sent.
    #[cfg(feature = "ros")]
    pub fn withdraw_last(&mut self) {
        self.0.pop_back();
    }

    /// Each command with the time when it was sent, the latest first.
    pub fn latest_first(&self) -> impl Iterator<Item = (f64, Twist)> {
        self.0.iter().rev().copied()
    }

    pub fn push(&mut self, time: f64, command: Twist) {
        // A command that is sent no later than another replaces it, so a clock that stands still fills no memory.
        while self.0.back().is_some_and(|&(sent, _)| sent >= time) {
            self.0.pop_back();
        }
        while self.0.get(1).is_some_and(|&(sent, _)| sent + MEMORY < time) {
            self.0.pop_front();
        }
        self.0.push_back((time, command));
    }

    /// The commands that held between two times, each with how long. Before the first command it is that one.
    pub fn between(&self, from: f64, to: f64) -> impl Iterator<Item = (Twist, f64)> {
        let first = self.0.partition_point(|&(sent, _)| sent <= from + 1e-7).saturating_sub(1);
        let mut begins = from;
        (first..self.0.len()).map_while(move |i| {
            let ends = self.0.get(i + 1).map_or(to, |next| next.0.min(to));
            let duration = ends - std::mem::replace(&mut begins, ends);
            (duration > 0.0).then_some((self.0[i].1, duration))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_command_holds_until_the_next() {
        let (mut history, forwards) = (CommandHistory::new(), |vx| Twist::new(vx, 0.0, 0.0));
        [(1.0, 0.1), (2.0, 0.9), (2.0, 0.2), (3.0, 0.3)]
            .into_iter()
            .for_each(|(time, vx)| history.push(time, forwards(vx)));
        let held = |from, to| history.between(from, to).map(|(command, time)| (command.vx, time)).collect::<Vec<_>>();
        assert_eq!(held(0.5, 2.25), [(0.1, 1.5), (0.2, 0.25)]);
        assert_eq!(held(2.5, 4.0), [(0.2, 0.5), (0.3, 1.0)]);
    }
}
