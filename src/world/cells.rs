//! The occupied cells, as runs along the rows, and the islands that they form.

use std::ops::Range;

use super::transform::stride;
use super::{Costmap, Obstacle};
use crate::geometry::{Frame, Point};

#[derive(Debug)]
pub(crate) struct Cells {
    pub frame: Frame,
    pub resolution: f64,
    pub size: [usize; 2],
    pub stride: usize,
    /// 1 for each occupied cell, in the layout that the distance transform reads.
    pub mask: Vec<u8>,
    /// The columns of each run, row by row.
    runs: Vec<Range<u16>>,
    /// Where each row's runs begin, and where the last row's end.
    rows: Vec<usize>,
    /// For each run, the first run of its island.
    parents: Vec<usize>,
    /// A point inside each connected obstacle.
    pub islands: Vec<Point>,
}

impl Default for Cells {
    fn default() -> Self {
        Self {
            frame: crate::geometry::Pose::default().frame(),
            resolution: 1.0,
            size: [0, 0],
            stride: 0,
            mask: Vec::new(),
            runs: Vec::with_capacity(4096),
            rows: vec![0],
            parents: Vec::with_capacity(4096),
            islands: Vec::with_capacity(1024),
        }
    }
}

impl Cells {
    pub fn rebuild(&mut self, costmap: &Costmap, unknown_is_obstacle: bool, standing: &[Obstacle]) {
        (self.frame, self.resolution) = (costmap.origin.frame(), costmap.resolution);
        (self.size, self.stride) = ([costmap.width, costmap.height], stride(costmap.width));
        self.mask.clear();
        self.mask.resize(self.stride * (costmap.height + 2) + 1, 0);
        standing.iter().for_each(|obstacle| self.draw(obstacle));
        self.runs.clear();
        self.rows.truncate(1);
        for (cells, mask) in
            costmap.cells.chunks_exact(costmap.width).zip(self.mask.chunks_exact_mut(self.stride).skip(1))
        {
            mark(&mut mask[1..], cells, if unknown_is_obstacle { 0 } else { i8::MIN });
            push_runs(mask, &mut self.runs);
            self.rows.push(self.runs.len());
        }
        self.find_islands();
    }

    /// Calls `visit` with the centre of each occupied cell that meets the box from `low` to `high`. All are in metres
    /// in the grid's frame.
    #[inline]
    pub fn for_each_within(&self, low: Point, high: Point, mut visit: impl FnMut(Point)) {
        let [columns, rows] = self.spans(low, high);
        for row in rows {
            let runs = &self.runs[self.rows[row]..self.rows[row + 1]];
            let first = runs.partition_point(|run| usize::from(run.end) <= columns.start);
            for run in runs[first..].iter().take_while(|run| usize::from(run.start) < columns.end) {
                for column in columns.start.max(run.start.into())..columns.end.min(run.end.into()) {
                    visit(Point::new(column as f64 + 0.5, row as f64 + 0.5) * self.resolution);
                }
            }
        }
    }

    /// Each run, row by row: the number of its island's first run, its row and its columns.
    pub fn runs(&self) -> impl Iterator<Item = (usize, usize, Range<u16>)> {
        let rows = self.rows.windows(2).enumerate();
        rows.flat_map(move |(row, runs)| (runs[0]..runs[1]).map(move |i| (self.parents[i], row, self.runs[i].clone())))
    }

    /// The columns and the rows that a box meets.
    #[inline]
    fn spans(&self, low: Point, high: Point) -> [Range<usize>; 2] {
        [0, 1].map(|axis| {
            (low[axis] / self.resolution) as usize..((high[axis] / self.resolution + 1.0) as usize).min(self.size[axis])
        })
    }

    fn draw(&mut self, obstacle: &Obstacle) {
        let (centre, radius) = obstacle.bounding_circle();
        let centre = self.frame.to_local(centre);
        let [columns, rows] = self.spans(centre.add_scalar(-radius), centre.add_scalar(radius));
        for (row, column) in rows.flat_map(|row| columns.clone().map(move |column| (row, column))) {
            let cell = self.frame.to_world(Point::new(column as f64 + 0.5, row as f64 + 0.5) * self.resolution);
            if obstacle.shape.distance(cell) <= self.resolution / 2.0 {
                self.mask[(row + 1) * self.stride + column + 1] = 1;
            }
        }
    }

    /// Joins runs that touch, corner to corner too, and takes a point from the first run of each island.
    fn find_islands(&mut self) {
        self.parents.clear();
        self.parents.extend(0..self.runs.len());
        for rows in self.rows.windows(3) {
            let (mut below, mut above) = (rows[0], rows[1]);
            while below < rows[1] && above < rows[2] {
                let (a, b) = (&self.runs[below], &self.runs[above]);
                if a.start <= b.end && b.start <= a.end {
                    let (a, b) = (root(&mut self.parents, below), root(&mut self.parents, above));
                    self.parents[a.max(b)] = a.min(b);
                }
                *(if a.end < b.end { &mut below } else { &mut above }) += 1;
            }
        }
        for run in 0..self.parents.len() {
            self.parents[run] = self.parents[self.parents[run]];
        }
        self.islands.clear();
        for (row, runs) in self.rows.windows(2).enumerate() {
            for run in (runs[0]..runs[1]).filter(|&i| self.parents[i] == i).map(|i| &self.runs[i]) {
                let middle = Point::new(f64::from(run.start + run.end) / 2.0, row as f64 + 0.5);
                self.islands.push(self.frame.to_world(middle * self.resolution));
            }
        }
    }
}

/// Sets `mask` for each of `cells` that is lethal, or under `least`. Inlined, it takes only four cells at a time.
#[inline(never)]
fn mark(mask: &mut [u8], cells: &[i8], least: i8) {
    for (mask, &cell) in mask.iter_mut().zip(cells) {
        *mask |= u8::from((cell >= Costmap::LETHAL) | (cell < least));
    }
}

/// Appends the runs of a row of the mask, which begins and ends with a free cell. Eight cells are tested at a time.
fn push_runs(mask: &[u8], runs: &mut Vec<Range<u16>>) {
    let (mut carried, mut start) = (0, None);
    for (block, bytes) in mask.as_chunks::<8>().0.iter().enumerate() {
        let word = u64::from_le_bytes(*bytes);
        let mut changes = word ^ (word << 8 | carried);
        carried = word >> 56;
        while changes != 0 {
            let column = (block * 8 + changes.trailing_zeros() as usize / 8 - 1) as u16;
            changes &= changes - 1;
            match start.take() {
                Some(start) => runs.push(start..column),
                None => start = Some(column),
            }
        }
    }
}

fn root(parents: &mut [usize], mut run: usize) -> usize {
    while parents[run] != run {
        parents[run] = parents[parents[run]];
        run = parents[run];
    }
    run
}

#[cfg(test)]
mod tests {
    use super::*;

    fn cells(rows: &[&str], unknown_is_obstacle: bool) -> Cells {
        let value = |cell| [(b'#', 100), (b'?', -1)].iter().find(|(mark, _)| *mark == cell).map_or(0, |found| found.1);
        let data = rows.iter().flat_map(|row| row.bytes()).map(value).collect();
        let mut cells = Cells::default();
        cells.rebuild(
            &Costmap::new(crate::geometry::Pose::default(), 1.0, rows[0].len(), rows.len(), data).unwrap(),
            unknown_is_obstacle,
            &[],
        );
        cells
    }

    #[test]
    fn a_u_shape_and_a_diagonal_are_one_island_each() {
        assert_eq!(cells(&["#.#...#...", "#.#....#..", "###.....##"], true).islands.len(), 2);
    }

    #[test]
    fn unknown_cells_follow_the_parameter() {
        assert_eq!([true, false].map(|blocks| cells(&["..?.."], blocks).islands.len()), [1, 0]);
    }
}
