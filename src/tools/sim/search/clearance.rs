//! The exact distance from each cell's centre to the nearest barred square, in linear time.
//!
//! It is Felzenszwalb and Huttenlocher's transform, with the parabolas standing on the borders between cells.

use crate::error::InputError;
use crate::tools::sim::map::{Grid, Window, filled};

/// What `rate` makes of the index and the clearance of each cell in `window`, m. A clearance beyond `at_most` is given as that.
pub(super) fn rate_cells(
    map: &Grid,
    window: &Window,
    is_barred: impl Fn(i8) -> bool,
    at_most: f64,
    mut rate: impl FnMut(usize, f64) -> u16,
) -> Result<Vec<u16>, InputError> {
    let count_rows = |counts: &mut [u16], cells: &[i8]| {
        for (count, &cell) in counts.iter_mut().zip(cells) {
            *count = if is_barred(cell) { 0 } else { count.saturating_add(1) };
        }
    };
    // At first each entry holds the number of rows up to the next barred cell.
    let width = window.columns.len();
    let (mut entries, mut counts) = (filled(width * window.rows.len(), 0)?, vec![u16::MAX; width]);
    for (entries, cells) in entries.chunks_exact_mut(width).zip(map.rows_in(window)).rev() {
        count_rows(&mut counts, cells);
        entries.copy_from_slice(&counts);
    }
    counts.fill(u16::MAX);
    let (reach, mut envelope) = (at_most / map.resolution, Envelope::default());
    let mut squares = vec![0.0; width];
    for (row, (entries, cells)) in window.rows.clone().zip(entries.chunks_exact_mut(width).zip(map.rows_in(window))) {
        count_rows(&mut counts, cells);
        for (square, (above, below)) in squares.iter_mut().zip(entries.iter().zip(&counts)) {
            *square = (f64::from(*above.min(below)) - 0.5).max(0.0).powi(2);
        }
        envelope.lower(&mut squares, reach * reach);
        for (column, (entry, &square)) in window.columns.clone().zip(entries.iter_mut().zip(&squares)) {
            let clearance = if square < reach * reach { square.sqrt() * map.resolution } else { at_most };
            *entry = rate(row * map.width + column, clearance);
        }
    }
    Ok(entries)
}

/// The lower envelope of the parabolas of one row.
#[derive(Default)]
struct Envelope(Vec<Parabola>);

#[derive(Clone, Copy)]
struct Parabola {
    at: f64,
    height: f64,
    /// It is the lowest from here on.
    from: f64,
}

impl Envelope {
    /// From squared distances within each column to those in the plane, where these are below `limit`.
    fn lower(&mut self, squares: &mut [f64], limit: f64) {
        self.0.clear();
        for (left, pair) in squares.windows(2).enumerate().filter(|(_, pair)| pair[0].min(pair[1]) < limit) {
            self.add(left as f64 + 0.5, pair[0].min(pair[1]));
        }
        for (index, parabola) in self.0.iter().enumerate() {
            let until = self.0.get(index + 1).map_or(f64::INFINITY, |next| next.from);
            let [first, end] = [parabola.from, until].map(|edge| ((edge + 1.0) as usize).min(squares.len()));
            for (column, square) in (first..end).zip(&mut squares[first..end]) {
                *square = square.min(parabola.height + (column as f64 - parabola.at).powi(2));
            }
        }
    }

    fn add(&mut self, at: f64, height: f64) {
        while let Some(last) = self.0.last() {
            let from = (at + last.at + (height - last.height) / (at - last.at)) / 2.0;
            if from > last.from {
                return self.0.push(Parabola { at, height, from });
            }
            self.0.pop();
        }
        self.0.push(Parabola { at, height, from: f64::NEG_INFINITY });
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Pose;
    use crate::tools::sim::map::OCCUPIED;

    #[test]
    fn it_agrees_with_trying_every_cell() {
        let mut random = fastrand::Rng::with_seed(2);
        for _ in 0..100 {
            let mut map = Grid::new(Pose::default(), 0.1, random.usize(1..30), random.usize(1..30)).unwrap();
            let share = random.f64().powi(3);
            map.cells.fill_with(|| if random.f64() < share { OCCUPIED } else { 0 });
            let square = |index: usize| map.square(index % map.width, index / map.width);
            let compare = |index, found: f64| {
                let barred = (0..map.cells.len()).filter(|&other| map.cells[other] == OCCUPIED);
                let least = barred.map(|other| square(other).distance(map.centre(index))).fold(0.8, f64::min);
                u16::from((found - least).abs() < 1e-9)
            };
            let rated =
                rate_cells(&map, &map.window_round(|cell| cell != OCCUPIED, 1), |cell| cell == OCCUPIED, 0.8, compare);
            assert!(rated.unwrap().iter().all(|&agrees| agrees == 1));
        }
    }
}
