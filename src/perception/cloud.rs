//! A point cloud as a range image round its sensor, and the surfaces that stand in it.
//!
//! Each point costs one visit to one pixel, which keeps its nearest return. All else works on the image: a column of
//! it is cut into upright strips of obstacle, and a strip that was seen earlier is gone only when rays pass through it.
//! So what lies between a lidar's rings, or under the lowest, is remembered.

use std::f32::consts::{FRAC_PI_2, PI};
use std::f64::consts::TAU;
use std::ops::RangeInclusive;

use multiversion::multiversion;
use nalgebra::Isometry3;

use super::beams::Reading;
use super::strip::{Kinks, Run, Strip};
use crate::geometry::{Point, Pose};

/// A column for each degree, from straight behind. The rows are 0.45° apart near the level.
pub(super) const COLUMNS: usize = 360;
const ROWS: usize = 256;
/// A pixel holds the level distance in this unit, m, doubled, and 1 more if the return is no obstacle.
const UNIT: f32 = 0.002;
/// A pixel with no return now, which has had one before, or never.
const SILENT: u16 = u16::MAX - 1;
const NEVER: u16 = u16::MAX;
/// Points are placed this many at a time.
const BATCH: usize = 256;
/// A strip of this many rows is solid. A ray through its middle shows it to be gone.
const SOLID: usize = 4;
/// A ray has passed a solid strip, or a thin one, if it ends this far beyond it, m. It may graze the top of a thin one.
const PASSED: [f64; 2] = [0.03, 0.1];
/// A ray that ends this far before a strip has met something else, m.
const OCCLUDED: f64 = 0.15;
/// A sensor may give no return for what is nearer than this, m.
const TOO_NEAR: f64 = 1.0;
/// Up to this many empty columns between two others are the gap between a coarse sensor's beams.
const BEAM_GAP: usize = 3;

/// Hands the x, y and z of all points of a cloud to its argument, in parts.
pub(crate) type Points<'a> = &'a dyn Fn(&mut dyn FnMut(&[[f32; 3]]));

/// The heights in the robot's frame between which a return is an obstacle.
#[derive(Clone, Copy, Debug)]
pub(super) struct Band {
    pub low: f64,
    /// The lower edge rises by this for each metre of range.
    pub rise: f64,
    pub high: f64,
}

#[derive(Debug)]
pub(super) struct RangeImage {
    pixels: Vec<u16>,
    /// For each column, the level distance of its farthest return, or 0.
    farthest: [f32; COLUMNS],
    /// In the order of their columns.
    pub strips: Vec<Strip>,
    /// The deviation of a range, as the last cloud's strips show it, m.
    pub noise: f32,
    /// The sensor's place in the world, with the robot's heading, and its height.
    pub eye: Pose,
    pub height: f64,
}

impl Default for RangeImage {
    fn default() -> Self {
        let (pixels, farthest) = (vec![NEVER; COLUMNS * ROWS], [0.0; COLUMNS]);
        Self { pixels, farthest, strips: Vec::new(), noise: 0.0, eye: Pose::default(), height: 0.0 }
    }
}

/// The column of a level direction, by an arctangent that is good to 0.04°.
#[inline(always)]
fn column_of(x: f32, y: f32) -> i32 {
    let (along, across) = (x.abs(), y.abs());
    let (less, more) = if along > across { (across, along) } else { (along, across) };
    let ratio = less / more;
    let square = ratio * ratio;
    let angle = ratio * (0.995_354 + square * (-0.288_679 + square * 0.079_331));
    let angle = if along > across { angle } else { FRAC_PI_2 - angle };
    let angle = if x < 0.0 { PI - angle } else { angle };
    whole((angle.copysign(y) + PI) * (COLUMNS as f32 / (2.0 * PI)), COLUMNS - 1)
}

#[inline(always)]
fn row_of(range: f32, rise: f32) -> i32 {
    whole((rise / (range + rise.abs()) + 1.0) * (ROWS / 2) as f32, ROWS - 1)
}

/// The whole part of `number`, from 0 to `most`; 0 for NaN. Unlike a cast, this becomes vector instructions.
#[inline(always)]
fn whole(number: f32, most: usize) -> i32 {
    const SHIFT: f32 = (3 << 22) as f32;
    let number = if number > 0.5 { number - 0.5 } else { 0.0 };
    ((if number < most as f32 { number } else { most as f32 }) + SHIFT).to_bits() as i32 - SHIFT.to_bits() as i32
}

/// The rise for each metre of the rays in the middle of `row`.
fn slope_of(row: usize) -> f32 {
    let share = (row as f32 + 0.5) / (ROWS / 2) as f32 - 1.0;
    share / (1.0 - share.abs())
}

/// The pixel and the value of each of `count` points. `motion` takes it to the sensor's place with the robot's axes.
#[multiversion(targets("x86_64+avx2"))]
fn project(
    points: &[[f32; BATCH]; 3],
    count: usize,
    motion: &[[f32; 4]; 3],
    band: [f32; 3],
    out: &mut [[i32; BATCH]; 2],
) {
    for i in 0..count.min(BATCH) {
        let (a, b, c) = (points[0][i], points[1][i], points[2][i]);
        let along = |row: &[f32; 4]| row[0] * a + row[1] * b + row[2] * c + row[3];
        let (x, y, z) = (along(&motion[0]), along(&motion[1]), along(&motion[2]));
        let range = (x * x + y * y).sqrt();
        let is_obstacle = (z > band[0] + band[1] * range) & (z <= band[2]);
        // Drivers write NaN or zeros where nothing came back.
        let is_return = (range < f32::INFINITY) & (a.abs() + b.abs() + c.abs() > 0.0);
        let value = 2 * whole(range * (1.0 / UNIT) + 0.5, usize::from(SILENT) / 2 - 1) + i32::from(!is_obstacle);
        out[0][i] = column_of(x, y) * ROWS as i32 + row_of(range, z);
        out[1][i] = if is_return { value } else { NEVER.into() };
    }
}

fn distance(pixel: u16) -> f32 {
    f32::from(pixel / 2) * UNIT
}

/// The angle from the robot's heading of the middle of `column`.
pub(super) fn bearing_of(column: usize) -> f64 {
    (column as f64 + 0.5) * TAU / COLUMNS as f64 - TAU / 2.0
}

impl RangeImage {
    /// Takes `points`, whose frame is at `motion` from the sensor's place with the robot's axes.
    pub fn fill(&mut self, points: Points, motion: &Isometry3<f64>, band: Band) {
        self.pixels.iter_mut().for_each(|pixel| *pixel = SILENT.max(*pixel));
        let matrix = motion.to_homogeneous();
        let motion = [0, 1, 2].map(|row| [0, 1, 2, 3].map(|column| matrix[(row, column)] as f32));
        let band = [band.low - self.height, band.rise, band.high - self.height].map(|part| part as f32);
        let (pixels, mut batch, mut placed) = (&mut self.pixels[..], [[0.0; BATCH]; 3], [[0; BATCH]; 2]);
        points(&mut |points| {
            for part in points.chunks(BATCH) {
                for (i, &[x, y, z]) in (0..BATCH).zip(part) {
                    (batch[0][i], batch[1][i], batch[2][i]) = (x, y, z);
                }
                project(&batch, part.len(), &motion, band, &mut placed);
                for (&at, &value) in placed[0].iter().zip(&placed[1]).take(part.len()) {
                    let pixel = &mut pixels[at as usize];
                    *pixel = (*pixel).min(value as u16);
                }
            }
        });
        self.cut();
    }

    /// Finds the strips, and how far each column sees.
    fn cut(&mut self) {
        self.strips.clear();
        let slopes: [f32; ROWS] = std::array::from_fn(slope_of);
        let mut kinks = Kinks::default();
        for (column, pixels) in self.pixels.chunks_exact(ROWS).enumerate() {
            let farthest = pixels.iter().map(|&pixel| if pixel < SILENT { pixel } else { 0 }).max();
            self.farthest[column] = distance(farthest.unwrap_or(0));
            if self.farthest[column] == 0.0 {
                continue;
            }
            let mut open: Option<Run> = None;
            for (row, &pixel) in pixels.iter().enumerate().filter(|(_, pixel)| **pixel < SILENT) {
                let (range, is_obstacle) = (distance(pixel), pixel.is_multiple_of(2));
                let height = self.height as f32 + range * slopes[row];
                if let Some(run) = open.as_mut().filter(|run| is_obstacle && run.goes_on_with(row, range)) {
                    run.add(row, range, height, &mut kinks);
                } else if is_obstacle || open.is_some() {
                    self.strips.extend(open.map(|run| run.strip(self.noise)));
                    open = is_obstacle.then(|| Run::new(column, row, range, height));
                }
            }
            self.strips.extend(open.map(|run| run.strip(self.noise)));
        }
        self.noise = kinks.noise();
    }

    /// The columns with returns that stand for `column`: itself, or those on both sides of a narrow gap.
    fn columns_for(&self, column: usize) -> Option<[usize; 2]> {
        let next = |step: usize| {
            (0..=BEAM_GAP).map(|count| (column + count * step) % COLUMNS).find(|&other| self.farthest[other] > 0.0)
        };
        Some([next(COLUMNS - 1)?, next(1)?])
    }

    /// How far `column` sees, if it has a return.
    pub fn reach(&self, column: usize) -> Option<f32> {
        self.columns_for(column).map(|[a, b]| self.farthest[a].min(self.farthest[b]))
    }

    /// What the rays say of a strip between these `heights`, at this `offset` from the sensor in the robot's axes.
    pub fn passage(&self, offset: Point, heights: [f32; 2]) -> Reading {
        let (column, range) = (column_of(offset.x as f32, offset.y as f32) as usize, offset.norm());
        let [low, high] = heights.map(|height| row_of(range as f32, height - self.height as f32) as usize);
        let [a, b] = self.columns_for(column).unwrap_or([column; 2]);
        let rows = low.min(high)..=high.max(low);
        let first = self.passage_in(a, rows.clone(), range);
        if a == b { first } else { first.min(self.passage_in(b, rows, range)) }
    }

    fn passage_in(&self, column: usize, rows: RangeInclusive<usize>, range: f64) -> Reading {
        let (pixels, (low, high)) = (&self.pixels[column * ROWS..][..ROWS], rows.into_inner());
        let is_solid = high - low >= SOLID;
        let passed = range + PASSED[usize::from(!is_solid)];
        let meets =
            |pixel: &u16| pixel.is_multiple_of(2) && (range - OCCLUDED..passed).contains(&distance(*pixel).into());
        let passes = |pixel: &u16| *pixel < SILENT && f64::from(distance(*pixel)) >= passed;
        let around = &pixels[low.saturating_sub(1)..(high + 2).min(ROWS)];
        let inside = if is_solid { &pixels[low + 1..high - 1] } else { &pixels[low..=high] };
        // From where it was made, a lidar's rings pass only through its two ends.
        let end = if is_solid { 3 } else { 1 };
        if around.iter().any(meets) {
            Reading::Blocked
        } else if inside.iter().any(passes)
            || (around[..end].iter().any(passes) && around[around.len() - end..].iter().any(passes))
        {
            Reading::Clear
        } else if range > TOO_NEAR && inside.contains(&SILENT) && around.iter().all(|&pixel| pixel >= SILENT) {
            Reading::NoEcho
        } else {
            Reading::Blocked
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_direction_falls_into_the_column_and_the_row_that_stand_for_it() {
        for (column, aside) in (0..COLUMNS).flat_map(|column| [(column, -0.45_f64), (column, 0.45)]) {
            let (y, x) = (bearing_of(column) + aside.to_radians()).sin_cos();
            assert_eq!(column_of(x as f32, y as f32), column as i32);
        }
        (0..ROWS).for_each(|row| assert_eq!(row_of(2.0, 2.0 * slope_of(row)), row as i32));
        assert_eq!([f32::NAN, f32::INFINITY, -3.0].map(|number| whole(number, 9)), [0, 9, 0]);
    }
}
