//! A global plan for a map that comes with none: A* over its cells, away from walls.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::f64::consts::SQRT_2;

use super::contact::Outline;
use super::map::{Grid, OCCUPIED, Pyramid, UNKNOWN};
use super::scene::footprint;
use crate::error::{InputError, require};
use crate::geometry::{Point, Pose};
use crate::params::Params;

const MOVES: [(isize, isize); 8] = [(1, 0), (0, 1), (-1, 0), (0, -1), (1, 1), (-1, 1), (-1, -1), (1, -1)];
/// Room beyond the robot's own that is worth a detour, m.
const ELBOW_ROOM: f64 = 0.4;
/// How many times its length a way with no room to spare costs on top.
const TIGHT_COST: f64 = 6.0;
/// The same for a way through unknown cells, where those are allowed.
const UNKNOWN_COST: f64 = 3.0;
const SMOOTHING_PASSES: usize = 12;

/// The points of a way from `start` to `goal`. It minds the robot's width, but not its length or turning radius.
pub(super) fn search(map: &Grid, params: &Params, start: Pose, goal: Point) -> Result<Vec<Point>, InputError> {
    let frame = map.origin.frame();
    let mut search = Search::new(map, params, [start.position(), goal].map(|end| frame.to_local(end)));
    let (first, last) = (search.end_cell(0, "start")?, search.end_cell(1, "goal")?);
    let body = footprint(params).moved(|point| frame.to_local(start.frame().to_world(point)));
    require(search.barred.distance(&body, 1.0) > 0.0, || {
        let unknown = if search.avoids_unknown { " or unknown" } else { "" };
        format!("start: the robot's footprint there overlaps an occupied{unknown} cell")
    })?;
    let mut way = search.way(first, last).ok_or_else(|| {
        let hint = if search.avoids_unknown && map.cells.contains(&UNKNOWN) {
            "-p unknown_is_obstacle:=false lets it cross unknown cells"
        } else {
            "--blind drives without one"
        };
        InputError(format!("goal: the map has no way {:.2} m wide to it; {hint}", 2.0 * search.needed))
    })?;
    search.smooth(&mut way);
    Ok(way.into_iter().map(|point| frame.to_world(point)).collect())
}

struct Search<'a> {
    map: &'a Grid,
    barred: Pyramid,
    avoids_unknown: bool,
    /// The start and the goal. All points are in the map's local frame.
    ends: [Point; 2],
    /// The least clearance of the robot's origin, and the clearance beyond which more is no better.
    needed: f64,
    ample: f64,
    /// The cost of a metre through each cell; zero until it is worked out.
    tolls: Vec<f32>,
}

impl<'a> Search<'a> {
    fn new(map: &'a Grid, params: &Params, ends: [Point; 2]) -> Self {
        let (robot, avoids_unknown) = (&params.robot, params.robot.unknown_is_obstacle);
        let inscribed = -footprint(params).distance(Point::zeros());
        Self {
            map,
            barred: Pyramid::new(map, |cell| cell == OCCUPIED || (avoids_unknown && cell == UNKNOWN)),
            avoids_unknown,
            ends,
            needed: inscribed.max(0.0) + robot.guard_margin,
            ample: robot.shape().outer_radius() + robot.guard_margin + ELBOW_ROOM,
            tolls: vec![0.0; map.cells.len()],
        }
    }

    fn end_cell(&self, end: usize, key: &str) -> Result<usize, InputError> {
        let cell =
            self.map.index_at(self.ends[end]).ok_or_else(|| InputError(format!("{key}: it lies outside the map")))?;
        require(self.map.cells[cell] != OCCUPIED, || format!("{key}: it lies in an obstacle"))?;
        require(self.map.cells[cell] != UNKNOWN || !self.avoids_unknown, || {
            format!("{key}: it lies in an unknown cell; -p unknown_is_obstacle:=false allows that")
        })?;
        Ok(cell)
    }

    fn centre(&self, cell: usize) -> Point {
        self.map.square(cell % self.map.width, cell / self.map.width).low.add_scalar(self.map.resolution / 2.0)
    }

    fn clearance(&self, point: Point) -> f64 {
        self.barred.distance(&Outline::new([point], 0.0), self.ample)
    }

    fn toll(&mut self, cell: usize) -> f64 {
        if self.tolls[cell] == 0.0 {
            let centre = self.centre(cell);
            let clearance = self.clearance(centre);
            // The robot may start or end nearer to a wall than it would pass it.
            let is_at_an_end = self.ends.iter().any(|end| (end - centre).norm() < self.needed + self.map.resolution);
            let is_open = clearance >= self.needed || (is_at_an_end && clearance > 0.0);
            let tightness = (self.ample - clearance) / (self.ample - self.needed);
            let base = if self.map.cells[cell] == UNKNOWN { 1.0 + UNKNOWN_COST } else { 1.0 };
            self.tolls[cell] = if is_open { (base + TIGHT_COST * tightness.powi(3)) as f32 } else { f32::INFINITY };
        }
        f64::from(self.tolls[cell])
    }

    fn neighbour(&self, cell: usize, (right, up): (isize, isize)) -> Option<usize> {
        let column = (cell % self.map.width).checked_add_signed(right).filter(|&column| column < self.map.width)?;
        let row = (cell / self.map.width).checked_add_signed(up).filter(|&row| row < self.map.height)?;
        Some(row * self.map.width + column)
    }

    /// Searches from the goal, so that following the moves back leads from the start.
    fn way(&mut self, first: usize, last: usize) -> Option<Vec<Point>> {
        // Zero stands for "not reached", so that the memory of a large map is touched only where the search goes.
        let (mut costs, mut moves) = (vec![0.0; self.map.cells.len()], vec![0u8; self.map.cells.len()]);
        let mut is_done = vec![false; self.map.cells.len()];
        let mut open = BinaryHeap::from([Reverse((0, last))]);
        costs[last] = f64::MIN_POSITIVE;
        while !is_done[first] {
            let Reverse((_, cell)) = open.pop()?;
            if std::mem::replace(&mut is_done[cell], true) {
                continue;
            }
            for (index, step) in MOVES.into_iter().enumerate() {
                let Some(next) = self.neighbour(cell, step).filter(|&next| !is_done[next]) else { continue };
                let cost = costs[cell] + self.toll(next) * self.map.resolution * if index < 4 { 1.0 } else { SQRT_2 };
                if cost.is_finite() && (costs[next] == 0.0 || cost < costs[next]) {
                    (costs[next], moves[next]) = (cost, index as u8);
                    let left = (self.centre(next) - self.centre(first)).abs();
                    // The bits of positive numbers sort as the numbers do.
                    open.push(Reverse(((cost + left.max() + (SQRT_2 - 1.0) * left.min()).to_bits(), next)));
                }
            }
        }
        let back = |&cell: &usize| {
            let (right, up) = MOVES[usize::from(moves[cell])];
            self.neighbour(cell, (-right, -up)).filter(|_| cell != last)
        };
        let between = std::iter::successors(Some(first), back).filter(|&cell| cell != first && cell != last);
        Some([self.ends[0]].into_iter().chain(between.map(|cell| self.centre(cell))).chain([self.ends[1]]).collect())
    }

    /// Takes out the steps of the grid, where that costs no clearance that is needed.
    fn smooth(&self, way: &mut [Point]) {
        let inner = 1..way.len() - 1;
        for i in (0..SMOOTHING_PASSES).flat_map(|_| inner.clone()) {
            let smoother = (way[i - 1] + 2.0 * way[i] + way[i + 1]) / 4.0;
            if self.clearance(smoother) >= self.clearance(way[i]).min(self.needed + self.map.resolution) {
                way[i] = smoother;
            }
        }
    }
}
