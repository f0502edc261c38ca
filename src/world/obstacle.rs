//! Obstacles that move.

use crate::error::{InputError, in_range, require};
use crate::geometry::{Frame, Point, Shape};

/// An obstacle that is predicted to keep its velocity, given in the costmap's frame.
#[derive(Clone, Debug, PartialEq)]
pub struct Obstacle {
    pub(crate) shape: Shape,
    pub(crate) velocity: Point,
    /// When it was where `shape` says, in seconds.
    pub(crate) time: f64,
    centre: Point,
    outer_radius: f64,
}

impl Obstacle {
    pub(crate) const MOST: usize = 1000;
    pub(crate) const MOST_VERTICES: usize = 256;
    const FASTEST: f64 = 100.0;

    /// A point, a segment or a polygon, grown by `radius`, that was at `vertices` at `time`.
    ///
    /// # Errors
    /// If there are no or too many vertices, or a number is not finite or out of range.
    pub fn new(vertices: &[[f64; 2]], radius: f64, velocity: [f64; 2], time: f64) -> Result<Self, InputError> {
        require((1..=Self::MOST_VERTICES).contains(&vertices.len()), || {
            format!("an obstacle has {} vertices, but must have from 1 to {}", vertices.len(), Self::MOST_VERTICES)
        })?;
        require(in_range(vertices.as_flattened()) && time.is_finite(), || {
            "an obstacle's place or time is not a usable number".into()
        })?;
        require(radius >= 0.0 && in_range(&[radius]), || format!("an obstacle's radius is {radius}"))?;
        let velocity = Point::from(velocity);
        require(velocity.norm() <= Self::FASTEST, || {
            format!("an obstacle's speed is {} m/s, but must be at most {}", velocity.norm(), Self::FASTEST)
        })?;
        let shape = Shape::new(vertices.iter().map(|&v| v.into()).collect(), radius);
        let centre = shape.centre();
        let outer_radius = radius + shape.vertices().iter().map(|v| (v - centre).norm()).fold(0.0, f64::max);
        Ok(Self { shape, velocity, time, centre, outer_radius })
    }

    /// Whether it is too slow to wait for.
    pub(crate) fn stands(&self) -> bool {
        self.velocity.norm() < 0.05
    }

    /// The centre and the radius of a circle that holds it.
    pub(crate) fn bounding_circle(&self) -> (Point, f64) {
        (self.centre, self.outer_radius)
    }

    /// How far it has moved by `time`.
    #[inline]
    pub(crate) fn shift(&self, time: f64) -> Point {
        self.velocity * (time - self.time)
    }

    /// A cheap lower bound on the distance from `point` at `time`.
    #[inline]
    pub(crate) fn least_distance(&self, point: Point, time: f64) -> f64 {
        (point - self.shift(time) - self.centre).norm() - self.outer_radius
    }

    /// The distance at `time` from `footprint`, placed at `frame`; zero or less where they overlap.
    pub(crate) fn clearance(&self, footprint: &Shape, frame: &Frame, time: f64) -> f64 {
        footprint.distance_to_shape(&Frame { origin: frame.origin - self.shift(time), ..*frame }, &self.shape)
    }
}
