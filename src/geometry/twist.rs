//! Velocities, and the arcs that they drive.

use super::{Frame, Point, Pose, sin_cos, sinc, wrap};

/// A velocity in the robot's own frame.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Twist {
    /// Forwards, m/s.
    pub vx: f64,
    /// To the left, m/s.
    pub vy: f64,
    /// Anticlockwise, rad/s.
    pub wz: f64,
}

impl Twist {
    /// At rest.
    pub const ZERO: Self = Self::new(0.0, 0.0, 0.0);

    /// The velocity with these components.
    pub const fn new(vx: f64, vy: f64, wz: f64) -> Self {
        Self { vx, vy, wz }
    }

    /// The constant velocity that leads from one pose to the other in `duration`.
    pub(crate) fn between(from: &Pose, to: &Pose, duration: f64) -> Self {
        let turn = wrap(to.yaw - from.yaw);
        let chord = Pose { yaw: from.yaw + turn / 2.0, ..*from }.frame().to_local(to.position());
        let linear = chord / (sinc(turn / 2.0) * duration);
        Self::new(linear.x, linear.y, turn / duration)
    }

    #[inline]
    pub(crate) fn axes(self) -> [f64; 3] {
        [self.vx, self.vy, self.wz]
    }

    /// The twist whose component on each of the three axes is `component(axis)`.
    #[inline]
    pub(crate) fn from_axes(component: impl Fn(usize) -> f64) -> Self {
        Self::new(component(0), component(1), component(2))
    }

    #[inline]
    pub(crate) fn speed(&self) -> f64 {
        (self.vx * self.vx + self.vy * self.vy).sqrt()
    }

    /// The turn for each metre ahead, unless it does not drive.
    #[inline]
    pub(crate) fn curvature(&self) -> Option<f64> {
        (self.vx != 0.0).then(|| self.wz / self.vx)
    }

    /// A bound on the speed of any point within `reach` of the robot's origin.
    #[inline]
    pub(crate) fn point_speed(&self, reach: f64) -> f64 {
        self.speed() + self.wz.abs() * reach
    }

    #[inline]
    pub(crate) fn scaled(self, factor: f64) -> Self {
        Self::new(self.vx * factor, self.vy * factor, self.wz * factor)
    }

    /// Where `duration` on its arc leads from the origin.
    #[inline]
    pub(crate) fn arc(self, duration: f64) -> Frame {
        let half = self.wz * duration / 2.0;
        let (sin, cos) = sin_cos(half);
        let chord = Point::new(self.vx, self.vy) * (duration * sinc(half));
        let origin = Frame { origin: Point::zeros(), ahead: Point::new(cos, sin) }.rotate(chord);
        Frame { origin, ahead: Point::new(cos * cos - sin * sin, 2.0 * sin * cos) }
    }

    pub(crate) fn lerp(self, other: Self, fraction: f64) -> Self {
        Self::from_axes(|i| self.axes()[i] + (other.axes()[i] - self.axes()[i]) * fraction)
    }

    pub(crate) fn is_finite(&self) -> bool {
        self.axes().iter().all(|v| v.is_finite())
    }
}

impl Pose {
    /// The pose after `duration` on the exact arc of `twist`. A straight line is the arc's limit.
    #[inline]
    pub(crate) fn advanced(&self, twist: Twist, duration: f64) -> Pose {
        let half_turn = twist.wz * duration / 2.0;
        let chord = Point::new(twist.vx, twist.vy) * (duration * sinc(half_turn));
        let position = Pose { yaw: self.yaw + half_turn, ..*self }.frame().to_world(chord);
        Pose::at(position, wrap(self.yaw + 2.0 * half_turn))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::f64::consts::FRAC_PI_2;

    #[test]
    fn a_quarter_circle_ends_one_radius_ahead_and_aside() {
        let end = Pose::default().advanced(Twist::new(2.0, 0.0, 1.0), FRAC_PI_2);
        assert!(end.distance(&Pose::new(2.0, 2.0, 0.0)) < 1e-12);
        assert!((end.yaw - FRAC_PI_2).abs() < 1e-12);
    }

    #[test]
    fn the_series_are_the_sine_and_the_cosine() {
        for x in (-100..=100).map(|i| f64::from(i) / 101.0) {
            let (sin, cos) = sin_cos(x);
            assert!((sin - x.sin()).abs().max((cos - x.cos()).abs()).max((x * sinc(x) - x.sin()).abs()) < 1e-15, "{x}");
        }
    }

    #[test]
    fn a_tiny_turn_rate_gives_the_straight_line() {
        let end = Pose::default().advanced(Twist::new(1.0, 0.0, 1e-300), 3.0);
        assert!(end.distance(&Pose::new(3.0, 0.0, 0.0)) < 1e-12);
    }

    #[test]
    fn between_undoes_advanced() {
        let (from, twist) = (Pose::new(1.0, 2.0, 3.0), Twist::new(0.4, -0.2, 0.9));
        let found = Twist::between(&from, &from.advanced(twist, 0.7), 0.7);
        assert!((0..3).all(|i| (found.axes()[i] - twist.axes()[i]).abs() < 1e-12));
    }
}
