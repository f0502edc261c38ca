//! The world of a course: what the robot can touch, and the part of it that the controller is shown.

use std::ops::Range;
use std::sync::Arc;

use super::contact::Outline;
use super::course::Course;
use super::map::{FREE, Grid, OCCUPIED, Pyramid, UNKNOWN};
use super::walker::{Disc, Walker};
use super::zones::Keepout;
use crate::error::InputError;
use crate::geometry::{Point, Pose};
use crate::params::Params;
use crate::world::{Costmap, Obstacle};

#[derive(Clone, Debug)]
pub(crate) struct Scene {
    pub(super) walkers: Vec<Walker>,
    map: Arc<Grid>,
    occupied: Pyramid,
    keepout: Option<Keepout>,
    footprint: Outline,
    /// The local costmap: its resolution, and its columns and rows.
    window: (f64, [usize; 2]),
}

/// The robot's true outline, in its own frame.
pub(super) fn footprint(params: &Params) -> Outline {
    let shape = params.robot.shape();
    Outline::new(shape.vertices().iter().copied(), shape.radius())
}

impl Scene {
    /// # Errors
    /// If the parameters ask for a local costmap that is too large.
    pub fn new(course: &Course, params: &Params) -> Result<Self, InputError> {
        let resolution = params.costmap.resolution;
        let cells =
            [params.costmap.width, params.costmap.height].map(|side| (side / resolution).round().max(1.0) as usize);
        Costmap::check_size(resolution, cells[0], cells[1])
            .map_err(|cause| InputError(format!("local_costmap: {cause}")))?;
        Ok(Self {
            walkers: course.walkers.clone(),
            map: course.map.clone(),
            occupied: course.obstacles(),
            keepout: course.zones.keepout.clone(),
            footprint: footprint(params),
            window: (resolution, cells),
        })
    }

    /// The distance from the footprint at `pose` to the nearest obstacle, or `at_most`; zero or less is contact.
    pub fn clearance(&self, pose: Pose, time: f64, at_most: f64) -> f64 {
        self.clearance_of(&self.footprint, pose, time, at_most)
    }

    /// Whether anything reaches into `outline`, which is given in the frame of a robot at `pose`.
    pub(super) fn is_in(&self, outline: &Outline, pose: Pose, time: f64) -> bool {
        self.clearance_of(outline, pose, time, f64::EPSILON) <= 0.0
    }

    fn clearance_of(&self, outline: &Outline, pose: Pose, time: f64, at_most: f64) -> f64 {
        let (robot, map) = (pose.frame(), self.map.origin.frame());
        let to_walker = |walker: &Walker| outline.distance(robot.to_local(walker.position(time))) - walker.radius;
        let least = self.walkers.iter().map(to_walker).fold(at_most, f64::min);
        self.occupied.distance(&outline.moved(|point| map.to_local(robot.to_world(point))), least)
    }

    /// The local costmap round `pose`. It lies along the map's axes, and beyond the map it is free.
    pub fn costmap(&self, pose: Pose, time: f64) -> Costmap {
        let (resolution, [width, height]) = self.window;
        let corner = self.window_corner(pose);
        let [columns, rows] = [(0, width), (1, height)].map(|(axis, count)| {
            let edge = |i: usize| corner[axis] + i as f64 * resolution;
            (0..count).map(|i| self.map.span(axis, edge(i), edge(i + 1))).collect::<Vec<_>>()
        });
        let mut cells = Vec::with_capacity(width * height);
        // Most often the map's cells are the costmap's, and rows can be copied.
        let first = columns[0].start;
        let is_aligned = columns.iter().zip(first..).all(|(span, column)| *span == (column..column + 1));
        for rows in &rows {
            if is_aligned && rows.len() == 1 {
                cells.extend(&self.map.cells[rows.start * self.map.width + first..][..width]);
            } else {
                cells.extend(columns.iter().map(|columns| self.worst_cell(columns, rows)));
            }
        }
        let origin = self.map.origin.compose(&Pose::at(corner, 0.0));
        let mut grid = Grid { origin, resolution, width, height, cells };
        self.keepout.iter().for_each(|keepout| keepout.apply(&mut grid));
        for walker in self.walkers.iter().filter(|walker| walker.in_costmap) {
            grid.draw(&grid.localise(&Outline::new([walker.position(time)], walker.radius)));
        }
        Costmap { origin, resolution, width, height, cells: grid.cells }
    }

    /// The tracked walkers, in a frame that has the world's at `world`.
    pub fn obstacles(&self, time: f64, world: Pose) -> Vec<Obstacle> {
        let world = world.frame();
        let obstacle = |walker: &Walker| {
            let (position, velocity) = (world.to_world(walker.position(time)), world.rotate(walker.velocity(time)));
            Obstacle::new(&[position.into()], walker.radius, velocity.into(), time).ok()
        };
        self.walkers.iter().filter(|walker| walker.tracked).filter_map(obstacle).collect()
    }

    /// What a laser at `eye` could see of the walkers.
    pub(super) fn walkers_in_sight(&self, eye: Point, range: f64, time: f64) -> Vec<Disc> {
        let discs = self.walkers.iter().flat_map(|walker| walker.discs(time));
        discs.filter(|(centre, radius)| (centre - eye).norm() <= range + radius).collect()
    }

    /// How far a beam goes along the unit vector `direction` until it meets an occupied cell or one of `discs`.
    pub(super) fn cast(&self, eye: Point, direction: Point, range: f64, discs: &[Disc]) -> Option<f64> {
        let to_disc = |(centre, radius): &Disc| {
            let (along, aside) = ((centre - eye).dot(&direction), (centre - eye).perp(&direction));
            let half_chord = (aside.abs() < *radius).then(|| (radius * radius - aside * aside).sqrt())?;
            (along + half_chord >= 0.0).then_some((along - half_chord).max(0.0))
        };
        let nearest = discs.iter().filter_map(to_disc).reduce(f64::min).filter(|distance| *distance <= range);
        let frame = self.map.origin.frame();
        let local = Point::new(frame.ahead.dot(&direction), frame.ahead.perp(&direction));
        self.map.cast(frame.to_local(eye), local, nearest.unwrap_or(range)).or(nearest)
    }

    /// The walker that the footprint at `pose` touches, if it touches one.
    pub(super) fn touched_walker(&self, pose: Pose, time: f64) -> Option<&Walker> {
        self.walkers.iter().find(|walker| self.distance_from_robot(pose, walker.position(time)) <= walker.radius)
    }

    pub(super) fn distance_from_robot(&self, pose: Pose, point: Point) -> f64 {
        self.footprint.distance(pose.frame().to_local(point))
    }

    /// In the map's local frame. It moves by whole cells, as a rolling costmap does.
    fn window_corner(&self, pose: Pose) -> Point {
        let (resolution, [width, height]) = self.window;
        let centre = self.map.origin.frame().to_local(pose.position()) / resolution;
        (centre - Point::new(width as f64, height as f64) / 2.0).map(f64::round) * resolution
    }

    /// Occupied goes before unknown, and that before any cost.
    fn worst_cell(&self, columns: &Range<usize>, rows: &Range<usize>) -> i8 {
        let mut worst = FREE;
        for row in rows.clone() {
            for &cell in &self.map.cells[row * self.map.width..][columns.clone()] {
                if cell == OCCUPIED {
                    return OCCUPIED;
                }
                worst = if cell == UNKNOWN || worst == UNKNOWN { UNKNOWN } else { worst.max(cell) };
            }
        }
        worst
    }
}
