//! One thing that is followed from view to view, and whether it moves.

use super::filter::Filter;
use super::history::{History, View};
use super::pieces::{Piece, Pieces};
use crate::geometry::{Frame, Point};
use crate::world::Obstacle;

/// Two pieces are one person's if their centres are within a long stride, m.
const STRIDE: f64 = 0.55;
/// A lone piece that is narrower than this, m, may be one leg, which swings round the body's centre.
const LEG_WIDTH: f64 = 0.2;
/// The standard deviation of a centre that is measured from one leg, and from the whole thing, m.
const LEG_DEVIATION: f64 = 0.2;
const BODY_DEVIATION: f64 = 0.06;
/// A laser sees legs, and the body above them is at least this wide each way, m.
const LEAST_RADIUS: f64 = 0.25;
/// The radius shrinks no faster than this, m/s, so that it covers a whole stride.
const SHRINKING: f64 = 0.15;
/// What is slower than this, m/s, stands.
const SLOWEST: f64 = 0.12;
/// What moves has come this far, m, in at least this many steps, of which none is over this share of the way. A jump
/// of the localiser is one step, and so is a piece that splits.
const LEAST_WAY: f64 = 0.15;
const FEWEST_STEPS: usize = 3;
const LONGEST_STEP: f64 = 0.6;
/// The evidence must hold in this many views in a row.
const CONFIRMATIONS: u8 = 2;
/// The evidence for a track that moves is looked for again after this long, and lasts this long, s.
const RECHECK: f64 = 0.25;
const EVIDENCE_LASTS: f64 = 1.0;
/// What has stood for this long, s, is a fixed point, until it has seemed to move for as long as the second.
const SETTLING: f64 = 0.5;
const UNSETTLING: f64 = 0.8;
/// An unseen track is kept for this long, s: one that moves, one that stands, and one whose place is seen to be empty.
/// The first covers somebody whom the robot has just passed, and has behind it where most lasers do not look.
const COASTING: f64 = 3.0;
const WAITING: f64 = 0.7;
const VANISHING: f64 = 0.2;
/// The past measurements that are kept, and the least time between them, s.
const TRAIL: usize = 24;
const TRAIL_SPACING: f64 = 0.04;

/// A past measurement.
#[derive(Clone, Copy, Debug, Default)]
struct Sighting {
    time: f64,
    centre: Point,
    /// The hindmost point, by the velocity of that time.
    rear: Point,
}

#[derive(Clone, Debug)]
pub(super) struct Track {
    pub id: u64,
    /// The id of the last track that turned out to follow the same person, or else its own.
    pub twin: u64,
    pub filter: Filter,
    pub moves: bool,
    /// The pieces of the present view that belong to it.
    pieces: [Option<usize>; 2],
    radius: f64,
    /// The foremost point of the last measurement.
    pub front: Point,
    /// A ring, in which measurement `sightings` is the next to be written.
    trail: [Sighting; TRAIL],
    sightings: usize,
    /// In how many views in a row there was evidence of motion, and when there last was.
    streak: u8,
    proven: f64,
    /// Since when it has been slow, or fast, without a break.
    steady_since: f64,
    is_slow: bool,
    pub is_settled: bool,
}

impl Track {
    pub fn new(id: u64, time: f64, piece: usize, centre: Point) -> Self {
        Self {
            id,
            twin: id,
            filter: Filter::new(time, centre, LEG_DEVIATION),
            moves: false,
            pieces: [Some(piece), None],
            radius: 0.0,
            front: centre,
            trail: [Sighting::default(); TRAIL],
            sightings: 0,
            streak: 0,
            proven: f64::NEG_INFINITY,
            steady_since: time,
            is_slow: true,
            is_settled: false,
        }
    }

    pub fn begin_view(&mut self) {
        self.pieces = [None; 2];
    }

    pub fn pieces(&self) -> impl Iterator<Item = usize> {
        self.pieces.into_iter().flatten()
    }

    pub fn is_seen(&self) -> bool {
        self.pieces[0].is_some()
    }

    /// How far from its predicted centre a piece of it may be at `time`.
    pub fn gate(&self, time: f64) -> f64 {
        STRIDE / 2.0 + 2.0 * self.filter.predicted(time).position_deviation()
    }

    /// Whether `piece` fits with those that it has.
    pub fn has_room_for(&self, piece: &Piece, all: &[Piece]) -> bool {
        self.pieces[1].is_none() && self.pieces[0].is_none_or(|own| (all[own].centre - piece.centre).norm() < STRIDE)
    }

    /// Whether it moves, and `piece` lies inside the obstacle that it comes to.
    pub fn covers(&self, piece: &Piece, time: f64) -> bool {
        self.moves && (piece.centre - self.filter.position_at(time)).norm() < self.radius.max(LEAST_RADIUS)
    }

    pub fn add(&mut self, piece: usize) {
        self.pieces[usize::from(self.is_seen())] = Some(piece);
    }

    /// Takes in the pieces that it has been given at `time`.
    pub fn measure(&mut self, time: f64, view: &Pieces) {
        let (centre, deviation) = match self.pieces.map(|piece| piece.map(|piece| &view.small[piece])) {
            [Some(a), Some(b)] => (a.centre.lerp(&b.centre, 0.5), BODY_DEVIATION),
            [Some(one), None] => (one.centre, if one.width < LEG_WIDTH { LEG_DEVIATION } else { BODY_DEVIATION }),
            [None, _] => return,
        };
        let shrunk = self.radius - SHRINKING * (time - self.filter.time).max(0.0);
        if self.sightings == 0 {
            self.filter = Filter::new(time, centre, deviation);
        } else {
            self.filter.update(time, centre, deviation);
        }
        let (middle, velocity) = (self.filter.position_at(time), self.filter.velocity);
        let (mut farthest, mut front, mut rear) = (0.0_f64, (f64::MIN, centre), (f64::MAX, centre));
        for &point in self.pieces().flat_map(|piece| &view.points[view.small[piece].points.clone()]) {
            let ahead = (point - middle).dot(&velocity);
            farthest = farthest.max((point - middle).norm_squared());
            front = if ahead > front.0 { (ahead, point) } else { front };
            rear = if ahead < rear.0 { (ahead, point) } else { rear };
        }
        (self.radius, self.front) = (shrunk.max(farthest.sqrt() + view.grain), front.1);
        if self.past().next().is_none_or(|last| time - last.time >= TRAIL_SPACING) {
            self.trail[self.sightings % TRAIL] = Sighting { time, centre, rear: rear.1 };
            self.sightings += 1;
        }
        let is_slow = self.filter.velocity.norm() < SLOWEST;
        if std::mem::replace(&mut self.is_slow, is_slow) != is_slow {
            self.steady_since = time;
        }
        if time - self.steady_since >= if is_slow { SETTLING } else { UNSETTLING } {
            self.is_settled = is_slow;
        }
    }

    /// The measurements, the latest first.
    fn past(&self) -> impl Iterator<Item = &Sighting> {
        (self.sightings.saturating_sub(TRAIL)..self.sightings).rev().map(|number| &self.trail[number % TRAIL])
    }

    /// Weighs the evidence of `view`, in which it was seen. `caution` gives [`History::caution`].
    pub fn weigh(&mut self, view: &View, history: &History, caution: impl FnOnce() -> Option<f64>) {
        let has_changed_place = |caution| !self.is_slow && self.has_changed_place(view, history, caution);
        if self.moves {
            if view.time - self.proven >= RECHECK && caution().is_some_and(has_changed_place) {
                self.proven = view.time;
            }
            self.moves = view.time - self.proven < EVIDENCE_LASTS;
            return;
        }
        let is_suspect = !self.is_slow && self.has_come_steadily() && has_changed_place(1.0);
        self.streak = if is_suspect && caution().is_some_and(has_changed_place) { self.streak + 1 } else { 0 };
        if self.streak >= CONFIRMATIONS {
            (self.moves, self.proven, self.streak, self.is_settled) = (true, view.time, 0, false);
        }
    }

    fn has_come_steadily(&self) -> bool {
        let (Some(last), ahead) = (self.past().next(), self.filter.velocity.normalize()) else { return false };
        let mut longest = 0.0_f64;
        self.past().zip(self.past().skip(1)).enumerate().any(|(steps, (later, earlier))| {
            longest = longest.max((later.centre - earlier.centre).norm());
            let way = (last.centre - earlier.centre).dot(&ahead);
            steps + 1 >= FEWEST_STEPS && way >= LEAST_WAY && longest <= LONGEST_STEP * way
        })
    }

    /// Whether it is where there was nothing, or is gone from where it was. A costmap shows hidden space as empty, so
    /// there it takes both, unless its front lies beyond where the costmap ended, as that of somebody followed may.
    fn has_changed_place(&self, view: &View, history: &History, caution: f64) -> bool {
        let has_come = history.is_new(view, self.front, caution);
        let has_left = || {
            history.before(view).any(|old| {
                let then = self.past().find(|sighting| sighting.time <= old.time);
                then.is_some_and(|then| view.shows_empty(then.rear, caution * view.margin(old, then.rear)))
            })
        };
        let is_beyond = || history.before(view).any(|old| old.ends_before(self.front, view.margin(old, self.front)));
        if view.is_scan() { has_come || has_left() } else { (has_come || is_beyond()) && has_left() }
    }

    /// Whether it is worth keeping after `view`.
    pub fn lasts(&self, view: &View) -> bool {
        let unseen = view.time - self.filter.time;
        if self.moves {
            let has_vanished = || view.shows_empty(self.filter.position_at(view.time), self.radius.max(LEAST_RADIUS));
            unseen < VANISHING || (unseen < COASTING && !has_vanished())
        } else {
            unseen < WAITING
        }
    }

    /// It as an obstacle, where it was last seen, unless that is too long before `now`.
    pub fn obstacle(&self, now: f64) -> Option<Obstacle> {
        let Filter { time, position, velocity, .. } = self.filter;
        let obstacle = Obstacle::new(&[position.into()], self.radius.max(LEAST_RADIUS), velocity.into(), time).ok()?;
        (now - time < COASTING).then(|| obstacle.tracked(self.id, self.filter.velocity_deviation()))
    }

    pub fn shift(&mut self, by: &Frame) {
        self.filter.shift(by);
        for sighting in &mut self.trail {
            (sighting.centre, sighting.rear) = (by.to_world(sighting.centre), by.to_world(sighting.rear));
        }
    }
}
