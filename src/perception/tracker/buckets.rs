//! A spatial hash, so that the work for one track does not grow with the number of the others.

use crate::geometry::Point;

/// The buckets repeat after this many along each axis.
const SIDE: i64 = 32;
const NONE: u32 = u32::MAX;

#[derive(Debug, Default)]
pub(super) struct Buckets {
    /// The latest entry of each bucket, and for each entry the one before it.
    latest: Vec<u32>,
    entries: Vec<(Point, u32)>,
}

impl Buckets {
    /// [`Self::near`] finds all that is within this distance, m.
    pub const REACH: f64 = 1.25;

    pub fn clear(&mut self) {
        self.latest.clear();
        self.latest.resize((SIDE * SIDE) as usize, NONE);
        self.entries.clear();
    }

    /// Entries are numbered in the order in which they come.
    pub fn push(&mut self, point: Point) {
        let latest = &mut self.latest[bucket(point, [0, 0])];
        self.entries.push((point, *latest));
        *latest = self.entries.len() as u32 - 1;
    }

    /// Calls `visit` with the number and the distance of each entry within [`Self::REACH`] of `point`.
    pub fn near(&self, point: Point, mut visit: impl FnMut(usize, f64)) {
        for offset in [[-1, -1], [0, -1], [1, -1], [-1, 0], [0, 0], [1, 0], [-1, 1], [0, 1], [1, 1]] {
            let mut entry = self.latest[bucket(point, offset)];
            while let Some(&(other, before)) = self.entries.get(entry as usize) {
                let squared = (other - point).norm_squared();
                if squared <= Self::REACH * Self::REACH {
                    visit(entry as usize, squared.sqrt());
                }
                entry = before;
            }
        }
    }
}

#[inline]
fn bucket(point: Point, offset: [i64; 2]) -> usize {
    let along = |axis: usize| ((point[axis] / Buckets::REACH) as i64).wrapping_add(offset[axis]) & (SIDE - 1);
    (along(0) * SIDE + along(1)) as usize
}
