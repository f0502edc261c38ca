//! Dijkstra's search over a grid of tolls, with a bucket for each cost.
//!
//! A step costs its length times the toll of the cell that it enters. Cells are settled in the order of their cost, so
//! the first straight step into a cell is its best straight one, and likewise for diagonals. No cost need be stored,
//! which is what a general graph search spends its memory on.

/// The four straight moves, and then the four diagonal ones.
const MOVES: [(isize, isize); 8] = [(1, 0), (0, 1), (-1, 0), (0, -1), (1, 1), (-1, 1), (-1, -1), (1, -1)];
/// The lengths of a straight and a diagonal step, nearly as 1 to √2.
const LENGTHS: [usize; 2] = [5, 7];
/// More than the dearest step costs.
const BUCKETS: usize = 2048;
const CELLS_PER_REPORT: usize = 1 << 16;

// A cell's entry. A toll of zero closes the cell.
pub(super) const TOLL: u16 = 0xff;
/// The caller's own mark.
pub(super) const MARKED: u16 = 1 << 8;
const SETTLED: u16 = 1 << 9;
/// It has been entered by a straight step, and by any step.
const ENTERED: [u16; 2] = [1 << 10, 1 << 11];
/// From this bit on stands the move by which it was settled.
const MOVE_SHIFT: u32 = 13;

pub(super) struct Flood {
    entries: Vec<u16>,
    width: usize,
}

impl Flood {
    /// Each entry is a toll below 256, perhaps with [`MARKED`]. There are at most 2²⁹.
    pub fn new(entries: Vec<u16>, width: usize) -> Self {
        Self { entries, width }
    }

    /// The cells from `first` to `last`. With no `last`, or no way, all that can be reached has been.
    ///
    /// `progress` is told the share of the open cells that are settled.
    pub fn way(&mut self, first: usize, last: Option<usize>, progress: &dyn Fn(f64)) -> Option<Vec<usize>> {
        let open = self.entries.iter().filter(|&entry| entry & TOLL != 0).count();
        // An item is a cell, with the move into it in the lowest three bits.
        let mut buckets = vec![Vec::<u32>::new(); BUCKETS];
        buckets[0].push((first << 3) as u32);
        let (mut cost, mut waiting, mut settled) = (0, 1, 0);
        while waiting > 0 {
            let mut bucket = std::mem::take(&mut buckets[cost % BUCKETS]);
            waiting -= bucket.len();
            for item in bucket.drain(..) {
                let cell = (item >> 3) as usize;
                if self.entries[cell] & SETTLED != 0 {
                    continue;
                }
                self.entries[cell] |= SETTLED | ((item & 7) as u16) << MOVE_SHIFT;
                if Some(cell) == last {
                    return Some(self.way_back(first, cell));
                }
                self.enter_neighbours(cell, |item, step| {
                    buckets[(cost + step) % BUCKETS].push(item);
                    waiting += 1;
                });
                settled += 1;
                if settled % CELLS_PER_REPORT == 0 {
                    progress(settled as f64 / open as f64);
                }
            }
            buckets[cost % BUCKETS] = bucket;
            cost += 1;
        }
        None
    }

    /// The cells with [`MARKED`]; if `reached`, only those that the search has come to.
    pub fn marked(&self, reached: bool) -> impl Iterator<Item = usize> {
        let wanted = if reached { MARKED | SETTLED } else { MARKED };
        self.entries.iter().enumerate().filter(move |(_, entry)| *entry & wanted == wanted).map(|(cell, _)| cell)
    }

    fn offset(&self, step: usize) -> isize {
        MOVES[step].0 + MOVES[step].1 * self.width as isize
    }

    /// Tells `queue` the item and the cost of each step from `cell` that may be the best into its neighbour.
    fn enter_neighbours(&mut self, cell: usize, mut queue: impl FnMut(u32, usize)) {
        let column = cell % self.width;
        for (step, (right, _)) in MOVES.into_iter().enumerate() {
            let (next, kind) = (cell.wrapping_add_signed(self.offset(step)), step / 4);
            let is_beside = column.wrapping_add_signed(right) < self.width;
            let Some(entry) = self.entries.get_mut(next).filter(|_| is_beside) else { continue };
            if *entry & (SETTLED | ENTERED[kind]) == 0 && *entry & TOLL != 0 {
                *entry |= ENTERED[kind] | ENTERED[1];
                queue((next << 3 | step) as u32, usize::from(*entry & TOLL) * LENGTHS[kind]);
            }
        }
    }

    fn way_back(&self, first: usize, last: usize) -> Vec<usize> {
        let back = |&cell: &usize| {
            let step = usize::from(self.entries[cell] >> MOVE_SHIFT);
            (cell != first).then(|| cell.wrapping_add_signed(-self.offset(step)))
        };
        let mut way: Vec<_> = std::iter::successors(Some(last), back).collect();
        way.reverse();
        way
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn its_way_is_as_cheap_as_relaxing_every_step_finds() {
        let mut random = fastrand::Rng::with_seed(5);
        for _ in 0..100 {
            let (width, height) = (random.usize(1..9), random.usize(1..9));
            let tolls: Vec<_> = (0..width * height).map(|_| random.u16(0..300).saturating_sub(44)).collect();
            let step = |from: usize, to: usize| {
                let (across, up) = ((from % width).abs_diff(to % width), (from / width).abs_diff(to / width));
                (across.max(up) == 1 && tolls[to] > 0).then(|| usize::from(tolls[to]) * LENGTHS[across + up - 1])
            };
            let (cells, mut costs) = (tolls.len(), vec![None; tolls.len()]);
            costs[0] = Some(0);
            for to in (0..cells).flat_map(|_| 1..cells) {
                costs[to] = (0..cells).filter_map(|from| Some(costs[from]? + step(from, to)?)).min();
            }
            let way = Flood::new(tolls.clone(), width).way(0, Some(cells - 1), &|_| ());
            let cost = way.map(|way| way.windows(2).map(|pair| step(pair[0], pair[1]).unwrap()).sum());
            assert_eq!(cost, costs[cells - 1]);
        }
    }
}
