//! Positions, headings and changes of frame.

use std::f64::consts::{PI, TAU};

use super::sin_cos;

/// A position or a displacement, in metres.
pub(crate) type Point = nalgebra::Vector2<f64>;

/// The same direction as `angle`, within ±π.
#[inline]
pub(crate) fn wrap(angle: f64) -> f64 {
    if angle.abs() <= PI { angle } else { (angle + PI).rem_euclid(TAU) - PI }
}

/// `vector` turned a quarter turn to the left.
#[inline]
pub(crate) fn left_of(vector: Point) -> Point {
    Point::new(-vector.y, vector.x)
}

/// A position and a heading; also the transform from a body's frame to the frame that the pose is given in.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Pose {
    /// Metres.
    pub x: f64,
    /// Metres.
    pub y: f64,
    /// Radians, anticlockwise from the x axis.
    pub yaw: f64,
}

impl Pose {
    /// The pose at (`x`, `y`) that faces `yaw`.
    pub const fn new(x: f64, y: f64, yaw: f64) -> Self {
        Self { x, y, yaw }
    }

    pub(crate) fn at(position: Point, yaw: f64) -> Self {
        Self::new(position.x, position.y, yaw)
    }

    #[inline]
    pub(crate) fn position(&self) -> Point {
        Point::new(self.x, self.y)
    }

    #[cfg(test)]
    pub(crate) fn is_finite(&self) -> bool {
        self.x.is_finite() && self.y.is_finite() && self.yaw.is_finite()
    }

    /// The transform with its sine and cosine worked out, for use on many points.
    #[inline]
    pub(crate) fn frame(&self) -> Frame {
        let (sin, cos) = sin_cos(self.yaw);
        Frame { origin: self.position(), ahead: Point::new(cos, sin) }
    }

    /// `local`, which is given relative to this pose, in the frame that this pose is given in.
    pub(crate) fn compose(&self, local: &Pose) -> Pose {
        Pose::at(self.frame().to_world(local.position()), wrap(self.yaw + local.yaw))
    }

    pub(crate) fn inverse(&self) -> Pose {
        Pose::at(self.frame().to_local(Point::zeros()), wrap(-self.yaw))
    }

    pub(crate) fn distance(&self, other: &Pose) -> f64 {
        (self.position() - other.position()).norm()
    }

    /// The turn after which this pose faces `target`.
    pub(crate) fn bearing(&self, target: Point) -> f64 {
        let to = target - self.position();
        wrap(to.y.atan2(to.x) - self.yaw)
    }
}

/// A rigid transform, ready to apply.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Frame {
    pub origin: Point,
    /// The unit vector of the frame's x axis.
    pub ahead: Point,
}

impl Frame {
    #[inline]
    pub fn rotate(&self, local: Point) -> Point {
        Point::new(self.ahead.x * local.x - self.ahead.y * local.y, self.ahead.y * local.x + self.ahead.x * local.y)
    }

    #[inline]
    pub fn to_world(self, local: Point) -> Point {
        self.origin + self.rotate(local)
    }

    #[inline]
    pub fn to_local(self, world: Point) -> Point {
        let offset = world - self.origin;
        Point::new(self.ahead.dot(&offset), self.ahead.perp(&offset))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wrap_keeps_the_direction() {
        assert!((wrap(3.0 * PI / 2.0) + PI / 2.0).abs() < 1e-12);
        assert!((wrap(-7.0) - (TAU - 7.0)).abs() < 1e-12);
    }

    #[test]
    fn a_pose_composed_with_its_inverse_is_the_origin() {
        let pose = Pose::new(1.0, -2.0, 2.5);
        let origin = pose.compose(&pose.inverse());
        assert!(origin.position().norm() < 1e-12 && origin.yaw.abs() < 1e-12);
    }
}
