//! What the sensors have shown of the space round the robot: which cells are occupied.
//!
//! An occupied cell remembers the very point that was hit, and is freed when beams pass through that point. How long
//! that takes depends on how good the evidence is, so that noise goes at once and a dark obstacle stays.

use std::collections::BTreeMap;

use super::beams::Reading;
use super::cloud::{COLUMNS, RangeImage, bearing_of};
use super::coverage::{Coverage, UNKNOWN};
use super::scan::Scan;
use super::sensor::Sensor;
use crate::geometry::{Point, Pose, Shape};
use crate::world::Costmap;

/// Lasers that are mounted within this height of each other see the same things, m. Otherwise one may look over what
/// the other has hit.
const SAME_HEIGHT: f64 = 0.05;
/// A hit within this many cells of an old one is the same surface, measured anew.
const SAME_SURFACE: usize = 2;
/// So is one within this distance, m, of a mark that was deskewed the wrong way.
const BENT: f64 = 0.3;
/// Noise may have put a cloud's mark this many deviations before an upright surface, which is one of this many layers.
const NOISE_DEPTH: f64 = 3.0;
const UPRIGHT: u32 = 3;
/// A cell is freed when beams have passed through it for this long, s: with an echo from beyond it, and with none.
const ECHO_TIME: f64 = 0.04;
const NO_ECHO_TIME: f64 = 0.5;
/// A cell has a bit for each layer of this height, m, that a cloud has hit.
const LAYER: f32 = 0.0625;
/// A strip of a cloud that is within this distance of a tracked one in its column, m, is a part of the same thing.
const SAME_THING: f32 = 0.3;

/// An occupied cell.
#[derive(Clone, Copy, Debug)]
struct Mark {
    point: Point,
    /// The ends of a cloud's strip, or twice the height of the laser.
    heights: [f32; 2],
    /// The layers for which no later mark in its cell stands. None for a laser's.
    layers: u32,
    /// The track that the hit belonged to, or zero, and whether that moves.
    track: u64,
    moves: bool,
    /// Since when beams have passed through it.
    missed_since: Option<f64>,
}

/// An upright grid that follows the robot in whole cells.
#[derive(Debug)]
pub(crate) struct Window {
    pub coverage: Coverage,
    marks: Vec<Mark>,
    /// Kept for its memory.
    spare: Vec<Mark>,
    /// While a scan is drawn, the layers of each cell that it has hit. A laser hits them all.
    hit: Vec<u32>,
}

/// Makes the free cells of the upright `grid` unknown if they are farther than `range` from `eye`.
pub(crate) fn doubt_beyond(grid: &mut Costmap, eye: Point, range: f64) {
    let (eye, range) = ((eye - grid.origin.position()) / grid.resolution, range / grid.resolution);
    for (row, cells) in grid.cells.chunks_exact_mut(grid.width).enumerate() {
        let half = (range.powi(2) - (row as f64 + 0.5 - eye.y).powi(2)).max(0.0).sqrt();
        let [first, end] = [eye.x - half, eye.x + half].map(|edge| (edge.round() as usize).min(cells.len()));
        let (near, after) = cells.split_at_mut(end);
        near[..first].iter_mut().chain(after).filter(|cell| **cell == 0).for_each(|cell| *cell = UNKNOWN);
    }
}

impl Window {
    pub fn new(width: f64, height: f64, resolution: f64) -> Self {
        let coverage = Coverage::new(width, height, resolution);
        Self { hit: vec![0; coverage.grid.cells.len()], coverage, marks: Vec::new(), spare: Vec::new() }
    }

    /// The occupied cells. All others are free in it, seen or not.
    pub fn grid(&self) -> Costmap {
        let mut grid = Costmap { cells: vec![0; self.hit.len()], ..self.coverage.grid };
        self.marks
            .iter()
            .filter(|mark| !mark.moves)
            .filter_map(|mark| self.index(mark.point))
            .for_each(|at| grid.cells[at] = Costmap::LETHAL);
        grid
    }

    #[inline]
    fn index(&self, point: Point) -> Option<usize> {
        let (&Costmap { width, height, .. }, at) = (&self.coverage.grid, self.coverage.in_cells(point));
        let inside = at.x >= 0.0 && at.y >= 0.0 && at.x < width as f64 && at.y < height as f64;
        inside.then(|| at.y as u32 as usize * width + at.x as u32 as usize)
    }

    /// Moves the window to a robot of outline `body`, and drops the marks that lie deep under it.
    pub fn follow(&mut self, robot: &Pose, body: &Shape) {
        self.coverage.follow(robot, body);
        let (&Costmap { resolution, width, .. }, frame) = (&self.coverage.grid, robot.frame());
        let depth = |at: usize| -body.distance(frame.to_local(self.coverage.centre_of(at % width, at / width)));
        let mut marks = std::mem::take(&mut self.marks);
        marks.retain(|mark| {
            let is_near = (mark.point - frame.origin).norm_squared() < body.outer_radius().powi(2);
            self.index(mark.point).is_some_and(|at| !is_near || depth(at) <= resolution)
        });
        self.marks = marks;
    }

    /// Notes only where `scan`, the last that `sensor` has read, has looked, for a robot that drives by another's costmap.
    /// That costmap takes the way of a beam with no echo for free, so it counts as seen.
    pub fn look(&mut self, sensor: &Sensor, scan: &Scan) {
        self.coverage.look(scan, sensor.settings.obstacle_max_range, Reading::Mute);
    }

    /// Draws `scan`, the last that `sensor` has read, whose hits belong to `tracks`, as far as that list goes. The hits
    /// of tracks that move are left out. What those have drawn before is only hidden while they move, since a track may
    /// have passed from a wall to somebody who walks by.
    pub fn draw(&mut self, sensor: &Sensor, scan: &Scan, tracks: &[u64], moves: impl Fn(u64) -> bool) {
        let farthest = sensor.settings.obstacle_max_range;
        self.coverage.look(scan, farthest, Reading::Open);
        let mut old = std::mem::replace(&mut self.marks, std::mem::take(&mut self.spare));
        let tracks = tracks.iter().copied().chain(std::iter::repeat(0));
        let mut add = |point: Point, range: f64, heights: [f32; 2], layers: u32, track: u64| {
            let claimed = if layers == 0 { u32::MAX } else { layers };
            if let Some(at) =
                self.index(point).filter(|&at| range <= farthest && claimed & !self.hit[at] != 0 && !moves(track))
            {
                self.marks.push(Mark {
                    point,
                    heights,
                    layers: layers & !self.hit[at],
                    track,
                    moves: false,
                    missed_since: None,
                });
                self.hit[at] |= claimed;
            }
        };
        match &sensor.image {
            Some(image) => strips(image, scan, tracks, add),
            None => scan
                .hits
                .iter()
                .zip(tracks)
                .for_each(|(hit, track)| add(hit.point, hit.range, [sensor.height as f32; 2], 0, track)),
        }
        let (new, eye) = (self.marks.len(), scan.fan.viewpoint().frame());
        let cleared = sensor.settings.raytrace_min_range.powi(2)..sensor.settings.raytrace_max_range.powi(2);
        let bent = (BENT / self.coverage.grid.resolution) as usize;
        let same_surface = SAME_SURFACE as f64 * self.coverage.grid.resolution;
        let mut gone = BTreeMap::new();
        old.retain_mut(|mark| {
            let Some(at) = self.index(mark.point) else { return false };
            mark.moves = moves(mark.track);
            let is_level = (f64::from(mark.heights[0]) - sensor.height).abs() <= SAME_HEIGHT;
            if if sensor.image.is_some() { mark.layers == 0 } else { mark.layers != 0 || !is_level } {
                return true;
            }
            let is_tall = mark.heights[1] - mark.heights[0] > SAME_THING;
            // Were it kept before what has been measured anew, a surface would grow by the worst noise of all its clouds.
            // Rings cannot miss a tall strip. They can miss a ledge, and the edge of a table whose top they still hit.
            let behind = match &sensor.image {
                Some(_) if is_tall => self.hit_behind(mark.point, eye.origin, same_surface, 1),
                Some(image) => self.hit_behind(mark.point, eye.origin, NOISE_DEPTH * f64::from(image.noise), UPRIGHT),
                None => 0,
            };
            let renewed = self.hit[at] | behind;
            mark.layers &= !renewed;
            if (renewed != 0 && mark.layers == 0) || (sensor.has_reordered && self.is_beside_hit(at, bent)) {
                return false;
            }
            let offset = eye.to_local(mark.point);
            let passage = match &sensor.image {
                _ if !cleared.contains(&offset.norm_squared()) => Reading::Blocked,
                None => scan.passage(mark.point, 0.0),
                Some(image) => match image.passage(offset, mark.heights) {
                    Reading::NoEcho if sensor.settings.inf_is_valid == Some(false) => Reading::Open,
                    Reading::NoEcho if scan.passage(mark.point, 0.0) == Reading::Mute => Reading::Mute,
                    passage => passage,
                },
            };
            let stays = passage < Reading::NoEcho || self.outlasts(mark, at, passage, scan.time);
            if !stays && is_tall {
                gone.insert(at, mark.heights[0] - LAYER);
            }
            stays
        });
        // The scraps that a tall thing has left in its cell go with it. No ray may ever pass through them.
        if !gone.is_empty() {
            let goes = |mark: &Mark| {
                self.index(mark.point).and_then(|at| gone.get(&at)).is_some_and(|&foot| mark.heights[0] >= foot)
            };
            old.retain(|mark| mark.layers == 0 || !goes(mark));
        }
        self.marks.append(&mut old);
        self.spare = old;
        for mark in 0..new {
            if let Some(at) = self.index(self.marks[mark].point) {
                self.hit[at] = 0;
            }
        }
    }

    /// Whether a mark in cell `at` stays, though beams have made this `passage` through it at `time`.
    fn outlasts(&self, mark: &mut Mark, at: usize, passage: Reading, time: f64) -> bool {
        let missed = time - *mark.missed_since.get_or_insert(time);
        // A cloud's neighbouring hit may be at another height.
        match (passage == Reading::Clear, mark.layers == 0 && self.is_beside_hit(at, SAME_SURFACE)) {
            (true, true) => false,
            (true, false) | (false, true) => missed < ECHO_TIME,
            (false, false) => missed < NO_ECHO_TIME,
        }
    }

    /// The layers that are hit within `depth` behind `point`, in cells that have `fewest` or more of them.
    fn hit_behind(&self, point: Point, eye: Point, depth: f64, fewest: u32) -> u32 {
        let step = (point - eye).normalize() * depth;
        let cells = [0.5, 1.0].into_iter().filter_map(|share| self.index(point + step * share));
        cells.map(|at| self.hit[at]).filter(|layers| layers.count_ones() >= fewest).fold(0, |all, layers| all | layers)
    }

    fn is_beside_hit(&self, at: usize, reach: usize) -> bool {
        let Costmap { width, height, .. } = self.coverage.grid;
        let around = |at: usize, cells: usize| at.saturating_sub(reach)..(at + reach + 1).min(cells);
        around(at / width, height).any(|row| self.hit[row * width..][around(at % width, width)].contains(&u32::MAX))
    }
}

/// Hands `add` the place, range, heights, layers and track of each strip of `image`, which `scan` was made from.
fn strips(
    image: &RangeImage,
    scan: &Scan,
    mut tracks: impl Iterator<Item = u64>,
    mut add: impl FnMut(Point, f64, [f32; 2], u32, u64),
) {
    let mut columns = [(Point::zeros(), 0.0, 0); COLUMNS];
    for (column, &(reading, range)) in scan.readings().iter().enumerate() {
        let track = if reading == Reading::Hit { tracks.next().unwrap_or(0) } else { 0 };
        columns[column] = (Pose::new(0.0, 0.0, image.eye.yaw + bearing_of(column)).frame().ahead, range, track);
    }
    for strip in &image.strips {
        let (direction, tracked, track) = columns[strip.column];
        let [low, high] = strip.heights.map(|height| ((height / LAYER) as u32).min(31));
        let layers = (u32::MAX << low.min(high)) & (u32::MAX >> (31 - high.max(low)));
        let track = if (strip.range - tracked).abs() < SAME_THING { track } else { 0 };
        add(
            image.eye.position() + direction * f64::from(strip.range),
            strip.range.into(),
            strip.heights,
            layers,
            track,
        );
    }
}

#[cfg(test)]
mod tests {
    use nalgebra::Isometry3;

    use super::*;
    use crate::perception::{Beams, Mount};

    #[test]
    fn what_a_track_drew_before_it_moved_is_only_gone_once_beams_have_passed_through_it() {
        let (mut window, mut sensor, body) =
            (Window::new(4.0, 4.0, 0.05), Sensor::new(0, Default::default()), Shape::circle(0.1));
        window.follow(&Pose::default(), &body);
        let mut occupied = |time: f64, yaw: f64, range: f32, moves: bool| {
            let here = Isometry3::rotation(nalgebra::Vector3::z() * yaw);
            let mount = Mount { on_robot: Isometry3::identity(), start: here, end: here, late: None };
            let beams = Beams { first: -0.1, step: 0.01, nearest: 0.05, farthest: 20.0, ranges: &[range; 21] };
            let scan = sensor.read_scan(time, &beams, &mount, &body);
            window.draw(&sensor, &scan, &[u64::from(range < 2.0); 21], |track| moves && track == 1);
            window.grid().cells.contains(&Costmap::LETHAL)
        };
        // The laser has turned away when the track moves off.
        assert_eq!(
            [occupied(0.0, 0.0, 1.0, false), occupied(0.1, 2.0, 9.0, true), occupied(0.2, 2.0, 9.0, false)],
            [true, false, true]
        );
        (3..20).for_each(|tenth| _ = occupied(0.1 * f64::from(tenth), 0.02 * f64::from(tenth % 3 - 1), 2.4, true));
        assert!(!occupied(2.0, 2.0, 9.0, false));
    }
}
