//! The signed distance field of the costmap's occupied cells.
//!
//! It is stored at the corners of the cells. The nearest point of a square to a lattice point is a lattice point, so
//! the stored values are exact distances to the cells' squares, not to their centres.

use multiversion::multiversion;

use super::cells::Cells;
use super::transform::Transform;
use crate::geometry::{DiscLanes, Frame, LANES, Point};

#[derive(Debug)]
pub(crate) struct Field {
    frame: Frame,
    resolution: f64,
    per_metre: f64,
    /// The size in cells.
    size: [usize; 2],
    /// Grid coordinates are held under this, so that a point's four corners exist.
    most: [f32; 2],
    stride: usize,
    values: Vec<f32>,
    transform: Transform,
}

impl Field {
    pub(super) fn new() -> Self {
        let frame = crate::geometry::Pose::default().frame();
        let (values, transform) = (vec![0.0; 4], Transform::default());
        Self { frame, resolution: 1.0, per_metre: 1.0, size: [1, 1], most: [0.0; 2], stride: 2, values, transform }
    }

    /// Distances are exact up to `range` metres or 255 cells, and are held at that beyond.
    pub(super) fn rebuild(&mut self, cells: &Cells, range: f64) {
        (self.frame, self.resolution, self.size, self.stride) =
            (cells.frame, cells.resolution, cells.size, cells.stride);
        self.per_metre = 1.0 / cells.resolution;
        self.most = cells.size.map(|side| (side as f32).next_down());
        let cap = (range * self.per_metre).ceil().clamp(2.0, 255.0) as u8;
        self.transform.run(&cells.mask, cells.stride, cap, cells.resolution as f32, &mut self.values);
    }

    pub fn resolution(&self) -> f64 {
        self.resolution
    }

    /// The size in cells. There is one more node than cells each way.
    pub fn size(&self) -> [usize; 2] {
        self.size
    }

    /// `point` in cells from the grid's origin.
    #[inline]
    pub fn to_grid(&self, point: Point) -> Point {
        self.frame.to_local(point) * self.per_metre
    }

    pub fn to_world(&self, grid: Point) -> Point {
        self.frame.to_world(grid * self.resolution)
    }

    #[inline]
    pub fn node(&self, x: usize, y: usize) -> f64 {
        f64::from(self.values[y * self.stride + x])
    }

    /// How far inside the grid `point` lies; negative outside.
    #[inline]
    pub fn depth(&self, point: Point) -> f64 {
        let grid = self.to_grid(point);
        grid.x.min(grid.y).min(self.size[0] as f64 - grid.x).min(self.size[1] as f64 - grid.y) * self.resolution
    }

    /// The distance to the nearest occupied cell, interpolated; negative inside one.
    #[inline(always)]
    pub fn distance(&self, point: Point) -> f64 {
        self.distance_and_gradient(point).0
    }

    /// [`Self::distance`] and its gradient. Outside the grid both are those of the nearest point inside.
    #[inline(always)]
    pub fn distance_and_gradient(&self, point: Point) -> (f64, Point) {
        let grid = self.to_grid(point);
        let (x, y) = (hold(grid.x, self.most[0].into()), hold(grid.y, self.most[1].into()));
        let (column, row) = (x as u32, y as u32);
        let (fx, fy) = (x - f64::from(column), y - f64::from(row));
        let [a, b, c, d] = self.corners(row as usize * self.stride + column as usize).map(f64::from);
        let (below, above) = (a + (b - a) * fx, c + (d - c) * fx);
        let slope = Point::new((b - a) + (d - c - b + a) * fy, above - below) * self.per_metre;
        (below + (above - below) * fy, self.frame.rotate(slope))
    }

    /// About the distance in the middle of the passage that `point` lies in, up to `enough`.
    pub fn room(&self, mut point: Point, enough: f64) -> f64 {
        let (mut distance, gradient) = self.distance_and_gradient(point);
        let away = gradient.try_normalize(1e-9).unwrap_or_default();
        // A step no longer than the distance cannot cross the passage's other side.
        while distance > 0.0 && distance < 0.99 * enough {
            let step = distance.min(enough - distance).max(0.01 * enough);
            point += away * step;
            let next = self.distance(point);
            if next < distance + 0.8 * step {
                return ((distance + step + next) / 2.0).min(enough);
            }
            distance = next;
        }
        enough
    }

    /// A bound that the true distance is never under.
    #[inline]
    pub fn least_distance(&self, point: Point) -> f64 {
        let grid = self.to_grid(point);
        let (x, y) = (((grid.x + 0.5) as usize).min(self.size[0]), ((grid.y + 0.5) as usize).min(self.size[1]));
        self.node(x, y) - (grid - Point::new(x as f64, y as f64)).norm() * self.resolution - 1e-5
    }

    /// Whether the segment keeps `clearance` from obstacles.
    pub fn is_free(&self, from: Point, to: Point, clearance: f64) -> bool {
        self.free_length(from, to, clearance) == f64::INFINITY
    }

    /// How far from its start the segment first lacks `clearance`, or infinity.
    pub fn free_length(&self, from: Point, to: Point, clearance: f64) -> f64 {
        let length = (to - from).norm();
        let mut along = 0.0;
        while along < length {
            let spare = self.distance(from.lerp(&to, along / length)) - clearance;
            if spare < 0.0 {
                return along;
            }
            along += spare.max(self.resolution);
        }
        f64::INFINITY
    }

    /// The distance of each disc from obstacles, for a body at `frame`.
    #[inline]
    pub fn disc_distances(&self, frame: &Frame, discs: &DiscLanes) -> [f32; LANES] {
        vectorised(self, frame, discs)
    }

    #[inline(always)]
    fn corners(&self, index: usize) -> [f32; 4] {
        let rows = &self.values[index..index + self.stride + 2];
        [rows[0], rows[1], rows[self.stride], rows[self.stride + 1]]
    }

    #[inline(always)]
    fn lanes(&self, frame: &Frame, discs: &DiscLanes) -> [f32; LANES] {
        use std::array::from_fn;
        let origin = self.to_grid(frame.origin).cast::<f32>();
        let ahead = (Point::new(self.frame.ahead.dot(&frame.ahead), self.frame.ahead.perp(&frame.ahead))
            * self.per_metre)
            .cast::<f32>();
        let x: [f32; LANES] = from_fn(|i| hold(origin.x + ahead.x * discs.x[i] - ahead.y * discs.y[i], self.most[0]));
        let y: [f32; LANES] = from_fn(|i| hold(origin.y + ahead.y * discs.x[i] + ahead.x * discs.y[i], self.most[1]));
        let (column, row) = (x.map(f32::floor), y.map(f32::floor));
        // Adding 2²³ leaves a whole number in the low bits, which converts with no range check.
        let whole = |value: f32| (value + 8_388_608.0).to_bits() & 0x7f_ffff;
        let index: [u32; LANES] = from_fn(|i| whole(row[i]) * self.stride as u32 + whole(column[i]));
        let mut corners = [[0.0; LANES]; 4];
        for i in 0..LANES {
            [corners[0][i], corners[1][i], corners[2][i], corners[3][i]] = self.corners(index[i] as usize);
        }
        let [a, b, c, d] = corners;
        from_fn(|i| {
            let (fx, fy) = (x[i] - column[i], y[i] - row[i]);
            let (below, above) = (a[i] + (b[i] - a[i]) * fx, c[i] + (d[i] - c[i]) * fx);
            below + (above - below) * fy - discs.radius[i]
        })
    }
}

/// `value` within zero and `most`, and zero for what is not a number. It takes fewer instructions than `max` and `min`.
#[inline(always)]
fn hold<T: PartialOrd + Default>(value: T, most: T) -> T {
    let value = if value > T::default() { value } else { T::default() };
    if value < most { value } else { most }
}

#[multiversion(targets("x86_64+avx2", "aarch64+neon"))]
fn vectorised(field: &Field, frame: &Frame, discs: &DiscLanes) -> [f32; LANES] {
    field.lanes(frame, discs)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::{Disc, Pose};
    use crate::world::{Costmap, World};

    const WIDTH: usize = 45;
    const HEIGHT: usize = 31;

    fn random_world(seed: u64, density: f32) -> (World, Vec<i8>) {
        let mut random = fastrand::Rng::with_seed(seed);
        let cells: Vec<i8> = (0..WIDTH * HEIGHT).map(|_| if random.f32() < density { 100 } else { 99 }).collect();
        let mut world = World::new();
        world.set_costmap(
            &Costmap::new(Pose::new(1.0, -2.0, 0.7), 0.1, WIDTH, HEIGHT, cells.clone()).unwrap(),
            true,
            9.0,
        );
        (world, cells)
    }

    /// The distance in metres from a point, given in cells, to the nearest square with this value.
    fn brute_force(cells: &[i8], value: i8, grid: Point) -> f64 {
        let from_square = |i: usize| {
            let centre = Point::new((i % WIDTH) as f64 + 0.5, (i / WIDTH) as f64 + 0.5);
            (grid - centre).map(|d| (d.abs() - 0.5).max(0.0)).norm() * 0.1
        };
        (0..cells.len()).filter(|&i| cells[i] == value).map(from_square).fold(f64::INFINITY, f64::min)
    }

    #[test]
    fn every_node_has_the_distance_that_brute_force_finds() {
        for (seed, density) in [(1, 0.003), (2, 0.1), (3, 0.97)] {
            let (world, cells) = random_world(seed, density);
            for (x, y) in (0..=WIDTH).flat_map(|x| (0..=HEIGHT).map(move |y| (x, y))) {
                let node = Point::new(x as f64, y as f64);
                let to_edge = x.min(y).min(WIDTH - x).min(HEIGHT - y) as f64 * 0.1;
                let expected = brute_force(&cells, 100, node) - brute_force(&cells, 99, node).min(to_edge);
                assert!((world.field.node(x, y) - expected).abs() < 1e-5, "({x}, {y}) at density {density}");
            }
        }
    }

    #[test]
    fn the_lower_bound_is_never_over_the_true_distance() {
        let (world, cells) = random_world(4, 0.02);
        let mut random = fastrand::Rng::with_seed(5);
        for _ in 0..2000 {
            let grid = Point::new(random.f64() * 60.0 - 8.0, random.f64() * 45.0 - 8.0);
            assert!(world.field.least_distance(world.field.to_world(grid)) <= brute_force(&cells, 100, grid));
        }
    }

    #[test]
    fn vector_and_scalar_look_ups_agree() {
        let (World { field, .. }, _) = random_world(6, 0.02);
        let discs: Vec<Disc> =
            (0..7).map(|i| Disc { centre: Point::new(0.1 * f64::from(i), -0.2), radius: 0.05 }).collect();
        let lanes = DiscLanes::new(&discs);
        for step in 0..200 {
            let frame =
                Pose::at(field.to_world(Point::new(0.3 * f64::from(step) - 5.0, 12.0)), f64::from(step)).frame();
            let distances = field.disc_distances(&frame, &lanes);
            assert_eq!(distances, field.lanes(&frame, &lanes));
            assert_eq!(distances[7], f32::INFINITY);
            for (disc, distance) in discs.iter().zip(distances) {
                assert!((field.distance(frame.to_world(disc.centre)) - disc.radius - f64::from(distance)).abs() < 1e-4);
            }
        }
    }
}
