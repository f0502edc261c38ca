//! The tracks, and which piece of a view belongs to which.

use std::sync::Arc;

use super::buckets::Buckets;
use super::history::{History, Sensed, View};
use super::merge::merged;
use super::pieces::{Pieces, WALL_STRIDE};
use super::track::Track;
use crate::geometry::{Point, Pose};
use crate::perception::scan::Scan;
use crate::world::{Costmap, Obstacle};

/// Two tracks that come this near, m, follow the legs of one person.
const SAME_PERSON: f64 = 0.27;
/// Pieces beyond this many tracks are not followed, and stay walls.
const MOST_TRACKS: usize = 1000;

#[derive(Debug, Default)]
pub(crate) struct Tracker {
    /// In the order of their ids, which begin at 1.
    tracks: Vec<Track>,
    last_id: u64,
    history: History,
    pieces: Pieces,
    buckets: Buckets,
    /// The distance, track and piece of each match that could be made.
    matches: Vec<(f64, usize, usize)>,
    is_taken: Vec<bool>,
    /// For each track, its part of the view's fixed points.
    own_fixed: Vec<std::ops::Range<usize>>,
    /// The track of each point of the last view, or zero.
    owners: Vec<u64>,
    /// The ids of the tracks that move, in order.
    moving: Vec<u64>,
}

impl Tracker {
    pub fn take_scan(&mut self, scan: &Arc<Scan>) {
        self.pieces.cut_scan(scan);
        self.take(self.history.view(scan.time, scan.fan.viewpoint(), Sensed::Scan(scan.clone())));
    }

    /// Takes in the costmap of `time`, when the robot was at `robot`.
    pub fn take_costmap(&mut self, costmap: &Arc<Costmap>, time: f64, robot: Pose) {
        self.pieces.cut_costmap(costmap, robot.position());
        self.take(self.history.view(time, robot, Sensed::Costmap(costmap.clone(), costmap.origin.frame())));
    }

    /// The id of the track that each hit of the last scan belongs to, or zero.
    pub fn owners(&self) -> &[u64] {
        &self.owners
    }

    pub fn moves(&self, id: u64) -> bool {
        self.moving.binary_search(&id).is_ok()
    }

    /// Whether the sensors had something at `point` about a second ago, or could not tell.
    pub fn was_occupied(&self, point: Point) -> bool {
        self.history.was_occupied(point)
    }

    /// The `published` obstacles, and all else that moves `now`.
    pub fn obstacles(&self, published: &[Obstacle], now: f64) -> Vec<Obstacle> {
        merged(published, self.tracks.iter().filter(|track| track.moves).filter_map(|track| track.obstacle(now)))
    }

    /// Where something has just appeared that is not yet known to move.
    pub fn newcomers(&self, now: f64) -> Vec<Point> {
        self.tracks.iter().filter(|track| track.is_newcomer(now)).map(|track| track.filter.position).collect()
    }

    /// Moves all that it remembers, for when the localiser has moved the frame under it.
    pub fn shift(&mut self, by: &Pose) {
        self.history.shift(by);
        self.tracks.iter_mut().for_each(|track| track.shift(&by.frame()));
    }

    fn take(&mut self, view: View) {
        self.tracks.retain(|track| track.lasts(&view));
        self.drop_twins(view.time);
        self.owners.clear();
        self.owners.resize(self.pieces.points.len(), 0);
        self.assign(view.time);
        for track in &mut self.tracks {
            track.measure(view.time, &self.pieces);
            track.pieces().for_each(|piece| self.owners[self.pieces.followed[piece].points.clone()].fill(track.id));
        }
        self.judge(&view);
        self.history.remember(view);
    }

    fn fill_buckets(&mut self, time: f64) {
        self.buckets.clear();
        self.tracks.iter().for_each(|track| self.buckets.push(track.filter.position_at(time)));
    }

    /// Of two tracks on one person, keeps the one that is known to move, or else the older. A post that somebody
    /// brushes keeps its own, and so does each of two people who pass each other.
    fn drop_twins(&mut self, time: f64) {
        self.fill_buckets(time);
        self.is_taken.clear();
        for index in 0..self.tracks.len() {
            let (track, mut better) = (&self.tracks[index], None);
            self.buckets.near(track.filter.position_at(time), |other_index, distance| {
                let other = &self.tracks[other_index];
                let is_better = (other.moves, index) > (track.moves, other_index);
                let passes = track.moves && track.filter.velocity.dot(&other.filter.velocity) < 0.0;
                if distance < SAME_PERSON && is_better && other.is_settled == track.is_settled && !passes {
                    better = Some(other_index);
                }
            });
            if let Some(better) = better.filter(|_| !track.is_settled) {
                self.tracks[better].twin = track.id;
            }
            self.is_taken.push(better.is_some());
        }
        let mut is_twin = self.is_taken.iter();
        self.tracks.retain(|_| is_twin.next() != Some(&true));
    }

    /// Gives the pieces to the tracks, the nearest pairs first. Those that are left are a further part of somebody, or
    /// begin new tracks, in twos if they can be a pair of legs.
    fn assign(&mut self, time: f64) {
        self.fill_buckets(time);
        self.tracks.iter_mut().for_each(Track::begin_view);
        let pieces = &self.pieces.followed;
        self.matches.clear();
        for (index, piece) in pieces.iter().enumerate().filter(|(_, piece)| !piece.is_stray) {
            self.buckets.near(piece.centre, |track, distance| {
                if distance < self.tracks[track].gate(time) {
                    self.matches.push((distance, track, index));
                }
            });
        }
        self.matches.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        self.is_taken.clear();
        self.is_taken.resize(pieces.len(), false);
        for &(_, track, index) in &self.matches {
            if !self.is_taken[index] && self.tracks[track].has_room_for(&pieces[index], pieces) {
                self.tracks[track].add(index);
                self.is_taken[index] = true;
            }
        }
        let old = self.tracks.len();
        for (index, piece) in pieces.iter().enumerate().filter(|(index, _)| !self.is_taken[*index]) {
            let (mut partner, mut cover) = (None, None);
            self.buckets.near(piece.centre, |track, distance| {
                cover = cover.or(self.tracks[track].covers(piece, time).then_some(track));
                let fits = track >= old && self.tracks[track].has_room_for(piece, pieces);
                if fits && partner.is_none_or(|(_, least)| distance < least) {
                    partner = Some((track, distance));
                }
            });
            if let Some(track) = cover {
                self.owners[piece.points.clone()].fill(self.tracks[track].id);
            } else if piece.is_stray {
                continue;
            } else if let Some((track, _)) = partner {
                self.tracks[track].add(index);
            } else if self.tracks.len() < MOST_TRACKS {
                self.last_id += 1;
                self.tracks.push(Track::new(self.last_id, time, index, piece.centre));
                self.buckets.push(piece.centre);
            }
        }
    }

    /// Decides which tracks move.
    fn judge(&mut self, view: &View) {
        let Pieces { walls: fixed, points, followed, .. } = &mut self.pieces;
        self.own_fixed.clear();
        for track in &self.tracks {
            let first = fixed.len();
            match track.pieces().next().map(|piece| &followed[piece]) {
                Some(piece) if piece.is_bulky() && !track.moves => {
                    fixed.extend(points[piece.points.clone()].iter().step_by(WALL_STRIDE))
                }
                Some(_) if track.is_settled => fixed.push(track.front),
                _ => {}
            }
            self.own_fixed.push(first..fixed.len());
        }
        let (history, mut factor) = (&self.history, None);
        for (track, own) in self.tracks.iter_mut().zip(&self.own_fixed).filter(|(track, _)| track.is_seen()) {
            // A bulky thing that moves would by itself make the whole view seem to shift.
            track.weigh(view, history, || match own.len() {
                0 | 1 => *factor.get_or_insert_with(|| history.margin_factor(view, fixed)),
                _ => history.margin_factor(view, &[&fixed[..own.start], &fixed[own.end..]].concat()),
            });
        }
        if factor.is_some_and(|factor| factor != Some(1.0)) {
            self.history.note_shift(view);
        }
        self.moving.clear();
        self.moving.extend(self.tracks.iter().filter(|track| track.moves).flat_map(|track| [track.id, track.twin]));
        self.moving.sort_unstable();
    }
}
