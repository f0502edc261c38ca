//! Obstacles that move.

use crate::error::{InputError, in_range, require};
use crate::geometry::{Frame, Point, Shape, Spread, segment_fraction};

/// Whatever moves may stray from its predicted place by this share of the way that it goes.
const WANDER: f64 = 0.05;
/// It may also stray by this share of the standard deviation of its velocity.
const DOUBT: f64 = 0.3;
/// A prediction grows for this long, s. Beyond that it would block every way, and will be made anew in any case.
const GROWING: f64 = 2.0;
/// An obstacle may have stopped up to this long ago without the controller having heard of it, s.
const UNNOTICED: f64 = 1.0;

/// An obstacle that is predicted to keep its velocity, given in the costmap's frame.
///
/// The room that is left for it grows with the time ahead, and the guard also allows for it to stop dead.
#[derive(Clone, Debug, PartialEq)]
pub struct Obstacle {
    pub(crate) shape: Shape,
    pub(crate) velocity: Point,
    /// When it was where `shape` says, in seconds.
    pub(crate) time: f64,
    /// How fast its prediction grows, m/s.
    pub(crate) spread: f64,
    /// The tracker's id of it and the standard deviation of its velocity, unless it was published.
    pub(crate) track: Option<(u64, f64)>,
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
        Ok(Self { shape, velocity, time, spread: WANDER * velocity.norm(), track: None, centre, outer_radius })
    }

    /// The same obstacle as the tracker's `id`, whose velocity has the standard `deviation`.
    pub(crate) fn tracked(self, id: u64, deviation: f64) -> Self {
        Self { spread: self.spread.max(DOUBT * deviation), track: Some((id, deviation)), ..self }
    }

    pub(crate) fn grow(&mut self, by: f64) {
        self.shape = Shape::new(self.shape.vertices().to_vec(), self.shape.radius() + by);
        self.outer_radius += by;
    }

    /// Whether it is too slow to wait for.
    pub(crate) fn stands(&self) -> bool {
        self.velocity.norm() < 0.05 && self.track.is_none()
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

    /// How much larger than itself its prediction for `time` is.
    #[inline]
    pub(crate) fn growth(&self, time: f64) -> f64 {
        self.spread * (time - self.time).clamp(0.0, GROWING)
    }

    /// The centre and the radius of a circle that holds its prediction for `time`.
    #[inline]
    pub(crate) fn predicted_circle(&self, time: f64) -> (Point, f64) {
        (self.centre + self.shift(time), self.outer_radius + self.growth(time))
    }

    /// A cheap lower bound on the distance from `point` to its prediction for `time`.
    #[inline]
    pub(crate) fn least_distance(&self, point: Point, time: f64) -> f64 {
        let (centre, radius) = self.predicted_circle(time);
        (point - centre).norm() - radius
    }

    /// The distance from `footprint`, placed at `frame`, to where it is expected at `time`; zero or less where they overlap.
    pub(crate) fn clearance(&self, footprint: &Shape, frame: &Frame, time: f64) -> f64 {
        self.distance_when_shifted(footprint, frame, self.shift(time))
    }

    fn distance_when_shifted(&self, footprint: &Shape, frame: &Frame, shift: Point) -> f64 {
        footprint.distance_to_shape(&Frame { origin: frame.origin - shift, ..*frame }, &self.shape)
    }

    /// How far it has moved, at the least and at the most, if it stops between the cycle at `from` and `time`.
    fn shifts(&self, from: f64, time: f64) -> [Point; 2] {
        [self.shift(self.time.clamp(from - UNNOTICED, from)), self.shift(time)]
    }

    /// A bound under [`Self::guarded_clearance`] for all the `poses`, up to `enough`. `frame` is their middle pose's.
    ///
    /// A line that parts the two gives a bound too, so poses that are spread along its way take nothing from the gap.
    pub(super) fn least_clearance(
        &self,
        footprint: &Shape,
        poses: &Spread,
        frame: &Frame,
        from: f64,
        time: f64,
        enough: f64,
    ) -> f64 {
        let radius = poses.radius(footprint);
        let least = self.guarded_clearance(footprint, frame, from, time, enough + radius) - radius;
        if least >= enough {
            return least;
        }
        let [first, last] = self.shifts(from, time).map(|shift| frame.to_local(self.centre + shift));
        let passings = footprint.vertices().iter().map(|&corner| segment_fraction(first, last, corner));
        let normals =
            passings.chain([0.0, 1.0]).map(|share| footprint.distance_and_gradient(first.lerp(&last, share)).1);
        let gaps = normals.filter_map(|normal| normal.try_normalize(1e-9)).map(|normal| {
            normal.dot(&first).min(normal.dot(&last))
                - footprint.extent(normal)
                - poses.along(footprint, frame.rotate(normal))
        });
        least.max(gaps.fold(f64::MIN, f64::max) - self.outer_radius - self.growth(time))
    }

    /// As [`Self::clearance`], from every place at which it may have stopped between the cycle at `from` and `time`.
    /// It is exact below `enough`.
    fn guarded_clearance(&self, footprint: &Shape, frame: &Frame, from: f64, time: f64, enough: f64) -> f64 {
        let [first, last] = self.shifts(from, time);
        let from_way = |start: Point, end: Point, point: Point| {
            (point - start.lerp(&end, segment_fraction(start, end, point))).norm()
        };
        let (growth, centre) = (self.growth(time), frame.origin - self.centre);
        let bound = from_way(first, last, centre) - self.outer_radius - footprint.outer_radius() - growth;
        if bound >= enough {
            return bound;
        }
        // Two polygons are nearest, or first meet, at a vertex of one. So the least distance is at an end of the way,
        // or where two vertices pass each other, unless a vertex runs through the other shape between those places.
        let at = |fraction: f64| self.distance_when_shifted(footprint, frame, first.lerp(&last, fraction));
        let mut least = at(0.0).min(at(1.0));
        for &own in self.shape.vertices() {
            let (start, end) = (frame.to_local(own + first), frame.to_local(own + last));
            for (a, b) in footprint.edges() {
                let gap = if crosses([start, end], [a, b]) { 0.0 } else { from_way(start, end, a) };
                least = least.min(gap - self.shape.radius() - footprint.radius());
            }
        }
        for corner in footprint.vertices().iter().map(|&corner| frame.to_world(corner)) {
            if self.shape.edges().any(|(a, b)| crosses([corner - first, corner - last], [a, b])) {
                least = least.min(-self.shape.radius() - footprint.radius());
            }
        }
        least - growth
    }
}

/// Whether two segments cross at a point inside both.
fn crosses(one: [Point; 2], other: [Point; 2]) -> bool {
    let straddles = |[p, q]: [Point; 2], [r, s]: [Point; 2]| (q - p).perp(&(r - p)) * (q - p).perp(&(s - p)) < 0.0;
    straddles(one, other) && straddles(other, one)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Pose;

    #[test]
    fn the_guarded_clearance_is_the_least_over_all_places_where_it_may_stop() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut number = || random.f64() * 4.0 - 2.0;
        for case in 0..300 {
            let vertices: Vec<_> = (0..1 + case % 3).map(|_| [number(), number()]).collect();
            let obstacle = Obstacle::new(&vertices, 0.1, [number(), number()], 0.0).unwrap();
            let footprint = if case % 2 == 0 { Shape::circle(0.2) } else { Shape::rectangle(0.8, 0.4) };
            let frame = Pose::new(number(), number(), number()).frame();
            let stops = (0..=500).map(|i| obstacle.shift(f64::from(i) / 500.0));
            let least = stops.map(|stop| obstacle.distance_when_shifted(&footprint, &frame, stop)).fold(9.0, f64::min);
            let truth = (least - obstacle.growth(1.0)).max(0.0);
            let found = obstacle.guarded_clearance(&footprint, &frame, 0.2, 1.0, 9.0).max(0.0);
            assert!(found <= truth + 1e-9 && found > truth - 0.005, "{found} for {truth} in case {case}");
        }
    }

    #[test]
    fn the_least_clearance_holds_for_every_pose_and_loses_nothing_to_a_spread_along_the_way() {
        let mut random = fastrand::Rng::with_seed(2);
        let mut number = || random.f64() * 2.0 - 1.0;
        for case in 0..2000 {
            let place = Point::new(number(), number()) * 1.5;
            let vertices: Vec<_> =
                (0..1 + case % 3).map(|_| (place + Point::new(number(), number()) * 0.2).into()).collect();
            let obstacle = Obstacle::new(&vertices, 0.1, [number(), number()], 0.0).unwrap();
            let footprint = if case % 2 == 0 { Shape::circle(0.2) } else { Shape::rectangle(0.8, 0.4) };
            let offsets = [0.3, 0.1, 0.05].map(|most| Point::new(number(), number()) * most);
            let poses = Spread { pose: Pose::new(0.0, 0.0, 3.0 * number()), offsets, turn: 0.15 * number().abs() };
            let bound = obstacle.least_clearance(&footprint, &poses, &poses.pose.frame(), 0.2, 1.0, 9.0);
            for corner in (0..16).filter(|_| bound > 0.0) {
                let sign = |bit: usize| f64::from(corner >> bit & 1) * 2.0 - 1.0;
                let pose = Pose::at((0..3).map(|i| offsets[i] * sign(i)).sum(), poses.pose.yaw + poses.turn * sign(3));
                let truth = obstacle.guarded_clearance(&footprint, &pose.frame(), 0.2, 1.0, 9.0);
                assert!(bound <= truth + 1e-9, "{bound} for {truth} in case {case}");
            }
        }
        // Somebody passes 0.15 m from the flank, and may stray by 0.05 m.
        let passer = Obstacle::new(&[[0.5, 0.6]], 0.25, [-1.0, 0.0], 0.0).unwrap();
        let poses =
            Spread { offsets: [Point::new(0.3, 0.0), Point::zeros(), Point::zeros()], ..Spread::at(Pose::default()) };
        let found = passer.least_clearance(&Shape::rectangle(0.8, 0.4), &poses, &poses.pose.frame(), 0.0, 1.0, 9.0);
        assert!((found - 0.1).abs() < 1e-9, "{found}");
    }
}
