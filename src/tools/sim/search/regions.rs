//! The parts of a map within which a robot can get everywhere.

use fastrand::Rng;

use super::flood::{MARKED, TOLL};
use super::tolls::Tolls;
use crate::geometry::Point;

/// So many cells are drawn for a place, before the next good one after the last is taken.
const MOST_DRAWS: usize = 10_000;

/// A region that reaches the edge of the map is likely the outside of a building. It is taken for places only if it has
/// over so many times as many as any closed region.
const OUTSIDE: usize = 10;

/// Closes the region of open cells round `first` in `entries`, whose rows are `width` long, and tells `visit` of each.
fn take_region(entries: &mut [u16], width: usize, first: usize, mut visit: impl FnMut(usize)) {
    let mut waiting = std::collections::VecDeque::from([first]);
    entries[first] &= !TOLL;
    while let Some(cell) = waiting.pop_front() {
        visit(cell);
        let (column, row) = (cell % width, cell / width);
        for row in row.saturating_sub(1)..(row + 2).min(entries.len() / width) {
            let columns = row * width + column.saturating_sub(1)..row * width + (column + 2).min(width);
            for (next, entry) in columns.clone().zip(&mut entries[columns]).filter(|(_, entry)| **entry & TOLL != 0) {
                *entry &= !TOLL;
                waiting.push_back(next);
            }
        }
    }
}

/// For each entry, whether it is in the region that has the most cells which `count`. In a closed region each
/// counts `closed` times.
pub(super) fn largest(tolls: &Tolls, closed: usize, counts: impl Fn(usize) -> bool) -> Vec<bool> {
    let (mut entries, width) = (tolls.entries.clone(), tolls.window.columns.len());
    let (mut most, mut best) = (0, None);
    for first in 0..entries.len() {
        if entries[first] & TOLL != 0 && counts(first) {
            let (mut count, mut is_open) = (0, false);
            take_region(&mut entries, width, first, |cell| {
                count += usize::from(counts(cell));
                // The window has a barred rim wherever it is not cut by the map's edge.
                is_open |= cell < width || cell + width >= tolls.entries.len() || (cell + 1) % width < 2;
            });
            count *= if is_open { 1 } else { closed };
            if count > most {
                (most, best) = (count, Some(first));
            }
        }
    }
    let mut is_in = vec![false; entries.len()];
    entries.copy_from_slice(&tolls.entries);
    best.into_iter().for_each(|first| take_region(&mut entries, width, first, |cell| is_in[cell] = true));
    is_in
}

/// The good places to start or end in the region that has the most of them.
pub(in crate::tools::sim) struct Places<'a> {
    tolls: &'a Tolls,
    is_place: Vec<bool>,
}

impl<'a> Places<'a> {
    pub(super) fn new(tolls: &'a Tolls) -> Option<Self> {
        let mut is_place = largest(tolls, OUTSIDE, |cell| tolls.entries[cell] & MARKED != 0);
        is_place.iter_mut().zip(&tolls.entries).for_each(|(is_place, entry)| *is_place &= entry & MARKED != 0);
        is_place.contains(&true).then_some(Self { tolls, is_place })
    }

    /// One of them, in the world's frame and to a tenth of a millimetre.
    pub fn draw(&self, random: &mut Rng) -> Point {
        let (count, mut random) = (self.is_place.len(), random.fork());
        let onwards = (random.usize(..count)..count).chain(0..count);
        let mut tries = std::iter::repeat_with(|| random.usize(..count)).take(MOST_DRAWS).chain(onwards);
        let centre = self.tolls.centre(tries.find(|&cell| self.is_place[cell]).unwrap_or(0));
        self.tolls.map().origin.frame().to_world(centre).map(|value| (1e4 * value).round() / 1e4)
    }
}
