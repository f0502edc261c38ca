//! A manoeuvre from start to end: stop, search, then drive each move from rest to rest.

use super::moves::Move;
use super::search::{Outcome, Search};
use crate::geometry::{Pose, Twist};
use crate::params::Goal;
use crate::route::Context;

#[derive(Debug)]
pub(crate) struct Manoeuvre {
    search: Option<Search>,
    /// The moves that are left, the present one last.
    moves: Vec<Move>,
    found: bool,
}

pub(crate) enum Step {
    Searching,
    Drive(Twist),
    Done,
    NoWay,
}

impl Manoeuvre {
    pub fn new() -> Self {
        Self { search: None, moves: Vec::new(), found: false }
    }

    pub fn step(&mut self, context: &Context, goal: &Goal) -> Step {
        let at_rest = context.velocity == Twist::ZERO;
        if !self.found {
            if !at_rest {
                return Step::Searching;
            }
            match self.search.get_or_insert_with(|| Search::new(context, goal)).resume(context) {
                Outcome::Unfinished => return Step::Searching,
                Outcome::NoWay => return Step::NoWay,
                Outcome::Found(moves) => *self = Self { search: None, moves, found: true },
            }
        }
        while let Some(current) = self.moves.last() {
            match current.velocity(context.limits, context.route.scale, &context.pose) {
                Some(velocity) => return Step::Drive(velocity),
                None if at_rest => self.moves.pop(),
                None => return Step::Drive(Twist::ZERO),
            };
        }
        Step::Done
    }

    /// The poses of the moves that are left.
    pub fn trajectory(&self) -> Vec<Pose> {
        let poses = |of: &Move| {
            let Move { twist, steps, end } = *of;
            (0..=steps as u32).map(move |i| end.advanced(twist, f64::from(i) - steps))
        };
        self.moves.iter().rev().flat_map(poses).collect()
    }
}
