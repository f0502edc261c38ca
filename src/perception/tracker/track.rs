//! One thing that is followed from view to view, and whether it moves.

use super::filter::Filter;
use super::history::{Evidence, History, View};
use super::pieces::{BULKY, LEAST_RADIUS, Piece, Pieces};
use crate::geometry::{Frame, Point, Shape, left_of};
use crate::world::Obstacle;

/// Two pieces are one person's if their centres are within a long stride, m.
const STRIDE: f64 = 0.55;
/// A lone piece that is narrower than this, m, may be one leg, which swings round the body's centre.
const LEG_WIDTH: f64 = 0.2;
/// The standard deviation of a centre that is measured from one leg, and from the whole thing, m.
const LEG_DEVIATION: f64 = 0.2;
const BODY_DEVIATION: f64 = 0.06;
/// The radius shrinks no faster than this, m/s, so that it covers a whole stride.
const SHRINKING: f64 = 0.15;
/// What is slower than this, m/s, stands.
const SLOWEST: f64 = 0.12;
/// What moves has come this far, m, in at least this long, s, by steps of which none is over this share of the way. A
/// jump of the localiser is one step, and so is a piece that splits.
const LEAST_WAY: f64 = 0.15;
const LEAST_TIME: f64 = 0.14;
const LONGEST_STEP: f64 = 0.6;
/// The evidence must hold for this long, s: for a person, and for a bulky thing.
const CONFIRMATION: [f64; 2] = [0.04, 0.19];
/// The box round what is seen of a bulky thing is grown by this, m.
const BULKY_MARGIN: f64 = 0.1;
/// A vehicle's track takes a piece only if that is at most this many times as wide as itself. Otherwise it has met a wall.
const MOST_GROWTH: f64 = 1.7;
/// The evidence for a track that moves is looked for again after this long, and lasts this long, s. Somebody who has
/// only paused is so still left a person's room.
const RECHECK: f64 = 0.25;
const EVIDENCE_LASTS: f64 = 2.0;
/// What has appeared out of nothing is a newcomer for this long, s, which bridges a few views without evidence.
const NOVELTY: f64 = 0.4;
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
    /// The middle one of its points.
    middle: Point,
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
    /// That of the pieces which it was last seen as, together.
    width: f64,
    /// For a bulky one, the corners of the box round it that lies along its velocity, from its centre.
    corners: [Point; 4],
    /// The foremost point of the last measurement.
    pub front: Point,
    middle: Point,
    /// A ring, in which measurement `sightings` is the next to be written.
    trail: [Sighting; TRAIL],
    sightings: usize,
    /// Since when there has been evidence of motion without a break and from which sensor, and when it was last proof.
    suspect_since: Option<(f64, Option<usize>)>,
    proven: f64,
    /// When it was last seen where an earlier view had shown nothing, before it was known to move.
    appeared: f64,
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
            width: 0.0,
            corners: [Point::zeros(); 4],
            front: centre,
            middle: centre,
            trail: [Sighting::default(); TRAIL],
            sightings: 0,
            suspect_since: None,
            proven: f64::NEG_INFINITY,
            appeared: f64::NEG_INFINITY,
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
        STRIDE / 2.0 + (self.radius - BULKY / 2.0).max(0.0) + 2.0 * self.filter.predicted(time).position_deviation()
    }

    pub fn is_bulky(&self) -> bool {
        self.radius > BULKY / 2.0 && self.corners[0] != self.corners[2]
    }

    /// Whether `piece` fits with those that it has.
    pub fn has_room_for(&self, piece: &Piece, all: &[Piece]) -> bool {
        match self.pieces.map(|own| own.map(|own| &all[own])) {
            // Only a vehicle changes its width at once. A wall that a leg's track took would seem to move, and a leg
            // that a wall's track took would be found late.
            [None, _] if self.moves && self.is_bulky() => piece.width < 2.0 * MOST_GROWTH * self.radius,
            [None, _] => (piece.width - self.width).abs() <= STRIDE,
            // A post that took a passing leg for its second would keep that from getting a track.
            [Some(_), None] if self.width < LEG_WIDTH && self.is_settled && !self.moves => false,
            [Some(own), None] => !own.is_bulky() && !piece.is_bulky() && (own.centre - piece.centre).norm() < STRIDE,
            _ => false,
        }
    }

    /// Whether it moves, and `piece` lies inside the obstacle that it comes to.
    pub fn covers(&self, piece: &Piece, time: f64) -> bool {
        let offset = piece.centre - self.filter.position_at(time);
        let is_near = self.moves && !piece.is_bulky() && offset.norm() < self.radius.max(LEAST_RADIUS);
        is_near && (!self.is_bulky() || Shape::new(self.corners.into(), BULKY_MARGIN).distance(offset) <= 0.0)
    }

    pub fn add(&mut self, piece: usize) {
        self.pieces[usize::from(self.is_seen())] = Some(piece);
    }

    /// Takes in the pieces that it has been given at `time`.
    pub fn measure(&mut self, time: f64, view: &Pieces) {
        let (centre, deviation) = match self.pieces.map(|piece| piece.map(|piece| &view.followed[piece])) {
            [Some(a), Some(b)] => (a.centre.lerp(&b.centre, 0.5), BODY_DEVIATION),
            // The centre of a bulky thing wanders as more or less of it is seen.
            [Some(one), None] => {
                (one.centre, if one.width < LEG_WIDTH || one.is_bulky() { LEG_DEVIATION } else { BODY_DEVIATION })
            }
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
        for &point in self.pieces().flat_map(|piece| &view.points[view.followed[piece].points.clone()]) {
            let ahead = (point - middle).dot(&velocity);
            farthest = farthest.max((point - middle).norm_squared());
            front = if ahead > front.0 { (ahead, point) } else { front };
            rear = if ahead < rear.0 { (ahead, point) } else { rear };
        }
        let was_bulky = self.is_bulky();
        (self.radius, self.front) = (shrunk.max(farthest.sqrt() + view.point_radius), front.1);
        if let Some(piece) = self.pieces[0].map(|piece| &view.followed[piece]) {
            let points = &view.points[piece.points.clone()];
            self.middle = points[points.len() / 2];
            self.width = self.pieces().map(|piece| view.followed[piece].width).sum();
            if farthest.sqrt() > self.radius / MOST_GROWTH && (piece.is_bulky() || self.is_bulky()) {
                self.corners = box_round(points, middle, velocity.try_normalize(1e-9).unwrap_or(Point::x()));
            }
        }
        // What has grown bulky may be a wall that comes out of a shadow, so it must be seen to move anew.
        self.moves &= was_bulky || !self.is_bulky();
        if self.past().next().is_none_or(|last| time - last.time >= TRAIL_SPACING) {
            self.trail[self.sightings % TRAIL] = Sighting { time, centre, rear: rear.1, middle: self.middle };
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

    /// Weighs the evidence of `view`, in which it was seen. `factor` gives [`History::margin_factor`].
    pub fn weigh(&mut self, view: &View, history: &History, factor: impl FnOnce() -> Option<f64>) {
        // What only lone beams have hit may be a thin post that stood between those of earlier views.
        let is_resolved = self.width > 0.0 || view.source().is_none();
        // A post's track can pass to a leg that steps out from behind it.
        let is_open = is_resolved && !(self.moves || self.is_bulky() || (self.is_settled && self.is_slow));
        if is_open && history.newness(view, self.front, 1.0) == Evidence::Sure {
            self.appeared = view.time;
        }
        let has_changed_place = |factor| !self.is_slow && self.has_changed_place(view, history, factor);
        if self.moves {
            if view.time - self.proven >= RECHECK && factor().is_some_and(has_changed_place) {
                self.proven = view.time;
            }
            self.moves = view.time - self.proven < EVIDENCE_LASTS;
            return;
        }
        let is_suspect = is_resolved && !self.is_slow && self.has_come_steadily() && has_changed_place(1.0);
        let is_suspect = is_suspect && factor().is_some_and(has_changed_place);
        // A sensor that has no evidence, as one that sees it at the edge of its sweep, does not refute another's.
        let stands =
            |&(since, source): &(f64, _)| is_suspect || (source != view.source() && view.time - since < RECHECK);
        self.suspect_since = self.suspect_since.filter(stands).or(is_suspect.then_some((view.time, view.source())));
        let needed = CONFIRMATION[usize::from(self.is_bulky())];
        if is_suspect && self.suspect_since.is_some_and(|(since, _)| view.time - since >= needed) {
            (self.moves, self.proven, self.suspect_since, self.is_settled) = (true, view.time, None, false);
        }
    }

    fn has_come_steadily(&self) -> bool {
        let (Some(last), ahead) = (self.past().next(), self.filter.velocity.normalize()) else { return false };
        let mut longest = 0.0_f64;
        self.past().zip(self.past().skip(1)).any(|(later, earlier)| {
            longest = longest.max((later.centre - earlier.centre).norm());
            let way = (last.centre - earlier.centre).dot(&ahead);
            last.time - earlier.time >= LEAST_TIME && way >= LEAST_WAY && longest <= LONGEST_STEP * way
        })
    }

    /// Whether it is where there was nothing, or is gone from where it was.
    ///
    /// Where the evidence is doubtful it takes both, unless its front lies beyond where a costmap ended, as that of
    /// somebody followed may, or its rear does. So it does for a bulky thing, unless that holds of its middle too:
    /// somebody who walks along a wall is one piece with it.
    fn has_changed_place(&self, view: &View, history: &History, factor: f64) -> bool {
        let left = |part: fn(&Sighting) -> Point| {
            Evidence::best(history.before(view).filter_map(|old| {
                let point = part(self.past().find(|sighting| sighting.time <= old.time)?);
                Some(view.emptiness(point, factor * view.margin(old, point)))
            }))
        };
        let is_enough = |evidence: Evidence, of_middle: &dyn Fn() -> Evidence| {
            view.tells_hidden_from_empty()
                && evidence == Evidence::Sure
                && (!self.is_bulky() || of_middle() == Evidence::Sure)
        };
        let come = history.newness(view, self.front, factor);
        if is_enough(come, &|| history.newness(view, self.middle, factor)) {
            return true;
        }
        let gone = left(|sighting| sighting.rear);
        let is_beyond = || history.before(view).any(|old| old.ends_before(self.front, view.margin(old, self.front)));
        let is_cut = || self.past().next().is_some_and(|last| view.ends_before(last.rear, 0.0)) && !self.is_bulky();
        is_enough(gone, &|| left(|sighting| sighting.middle))
            || (come > Evidence::None && is_cut())
            || (gone > Evidence::None && (come > Evidence::None || is_beyond()))
    }

    /// Whether it may be somebody, `now`, of whose motion there is no proof yet.
    pub fn is_newcomer(&self, now: f64) -> bool {
        !self.moves && !self.is_bulky() && now - self.appeared < NOVELTY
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
        let obstacle = if self.is_bulky() {
            Obstacle::new(&self.corners.map(|corner| (position + corner).into()), BULKY_MARGIN, velocity.into(), time)
        } else {
            Obstacle::new(&[position.into()], self.radius.max(LEAST_RADIUS), velocity.into(), time)
        }
        .ok()?;
        (now - time < COASTING).then(|| obstacle.tracked(self.id, self.filter.velocity_deviation()))
    }

    pub fn shift(&mut self, by: &Frame) {
        self.filter.shift(by);
        for sighting in &mut self.trail {
            [sighting.centre, sighting.rear, sighting.middle] =
                [sighting.centre, sighting.rear, sighting.middle].map(|point| by.to_world(point));
        }
        self.corners = self.corners.map(|corner| by.rotate(corner));
    }
}

/// The corners, from `centre`, of the least box round `points` that lies along the unit vector `ahead`.
fn box_round(points: &[Point], centre: Point, ahead: Point) -> [Point; 4] {
    let places = points.iter().map(|point| Point::new(ahead.dot(&(point - centre)), ahead.perp(&(point - centre))));
    let (low, high) = places.fold((Point::zeros(), Point::zeros()), |(low, high), at| (at.inf(&low), at.sup(&high)));
    [[low.x, low.y], [high.x, low.y], [high.x, high.y], [low.x, high.y]].map(|[x, y]| ahead * x + left_of(ahead) * y)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_leg_is_paired_with_another_but_not_with_a_post() {
        let pieces =
            [0.0, 0.3].map(|x| Piece { points: 0..1, centre: Point::new(x, 0.0), width: 0.1, is_stray: false });
        let leg = Track { width: pieces[0].width, ..Track::new(1, 0.0, 0, pieces[0].centre) };
        assert!(leg.has_room_for(&pieces[1], &pieces));
        assert!(!Track { is_settled: true, ..leg }.has_room_for(&pieces[1], &pieces));
    }
}
