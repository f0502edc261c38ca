//! Footprints and obstacle outlines, with exact distances.

use std::f64::consts::FRAC_PI_8;

use super::{Frame, Point, Twist, left_of, segment_fraction};

/// A point, a segment or a polygon (concave too), grown by a radius.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Shape {
    vertices: Vec<Point>,
    radius: f64,
    reach: f64,
    /// The least and the greatest x and y of the vertices.
    bounds: (Point, Point),
}

impl Shape {
    /// No vertices stand for one at the origin.
    pub fn new(mut vertices: Vec<Point>, radius: f64) -> Self {
        if vertices.is_empty() {
            vertices.push(Point::zeros());
        }
        let reach = vertices.iter().map(Point::norm).fold(0.0, f64::max);
        let bounds = vertices.iter().fold((vertices[0], vertices[0]), |(low, high), v| (low.inf(v), high.sup(v)));
        Self { vertices, radius, reach, bounds }
    }

    pub fn circle(radius: f64) -> Self {
        Self::new(Vec::new(), radius)
    }

    /// The convex polygon round this shape and `other`, or this shape if `other` lies within it.
    pub fn hull_with(&self, other: &Self) -> Self {
        if other.vertices.iter().all(|&vertex| self.distance(vertex) + other.radius <= 1e-9) {
            return self.clone();
        } else if self.vertices.iter().all(|&vertex| other.distance(vertex) + self.radius <= 1e-9) {
            return other.clone();
        }
        let spokes =
            (0..16).map(|i| Point::new(f64::cos(f64::from(i) * FRAC_PI_8), f64::sin(f64::from(i) * FRAC_PI_8)));
        let spokes = spokes.map(|spoke| spoke / (FRAC_PI_8 / 2.0).cos());
        let rounded =
            [self, other].into_iter().flat_map(|shape| shape.vertices.iter().map(|vertex| (vertex, shape.radius)));
        let mut points: Vec<Point> =
            rounded.flat_map(|(vertex, radius)| spokes.clone().map(move |spoke| vertex + spoke * radius)).collect();
        points.sort_by(|a, b| a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y)));
        let mut hull: Vec<Point> = Vec::new();
        for _ in 0..2 {
            let first = hull.len();
            for &point in &points {
                while matches!(hull[first..], [.., a, b] if (b - a).perp(&(point - a)) <= 1e-12) {
                    hull.pop();
                }
                hull.push(point);
            }
            hull.pop();
            points.reverse();
        }
        Self::new(hull, 0.0)
    }

    pub fn vertices(&self) -> &[Point] {
        &self.vertices
    }

    pub fn radius(&self) -> f64 {
        self.radius
    }

    /// The distance of the farthest vertex from the origin: how far turning by one radian can move the outline.
    pub fn reach(&self) -> f64 {
        self.reach
    }

    /// The radius of the circle about the origin that holds the shape.
    pub fn outer_radius(&self) -> f64 {
        self.reach + self.radius
    }

    /// How far it reaches from the origin along the unit vector `direction`.
    pub fn extent(&self, direction: Point) -> f64 {
        self.vertices.iter().map(|vertex| vertex.dot(&direction)).fold(f64::MIN, f64::max) + self.radius
    }

    /// The speed of its fastest corner when its origin moves at `twist`.
    pub fn top_speed(&self, twist: Twist) -> f64 {
        let squared = |&vertex: &Point| (Point::new(twist.vx, twist.vy) + left_of(vertex) * twist.wz).norm_squared();
        self.vertices.iter().map(squared).fold(0.0, f64::max).sqrt()
    }

    /// Half the shape's length and half its width.
    pub fn half_extents(&self) -> Point {
        ((self.bounds.1 - self.bounds.0) / 2.0).add_scalar(self.radius)
    }

    /// A cheap bound that [`Self::distance`] is never under.
    #[inline]
    pub fn least_distance(&self, point: Point) -> f64 {
        let outside = (self.bounds.0 - point).sup(&(point - self.bounds.1));
        let deepest = outside.x.max(outside.y);
        (if deepest > 0.0 { outside.sup(&Point::zeros()).norm() } else { deepest }) - self.radius
    }

    /// The mean of the vertices.
    pub fn centre(&self) -> Point {
        self.vertices.iter().sum::<Point>() / self.vertices.len() as f64
    }

    #[inline]
    pub fn edges(&self) -> impl Iterator<Item = (Point, Point)> + '_ {
        let last = self.vertices.len() - 1;
        (0..=last).map(move |i| (self.vertices[if i == 0 { last } else { i - 1 }], self.vertices[i]))
    }

    /// The distance from `point` to the outline, negative inside.
    #[inline]
    pub fn distance(&self, point: Point) -> f64 {
        let (offset, sign) = self.offset_from_core(point);
        sign * offset.norm() - self.radius
    }

    /// [`Self::distance`] and its gradient.
    pub fn distance_and_gradient(&self, point: Point) -> (f64, Point) {
        let (offset, sign) = self.offset_from_core(point);
        let length = offset.norm();
        (sign * length - self.radius, if length > 0.0 { offset * (sign / length) } else { Point::y() })
    }

    /// The vector to `point` from the nearest point of the edges, and -1 if they enclose it, else 1.
    #[inline]
    fn offset_from_core(&self, point: Point) -> (Point, f64) {
        let (mut nearest, mut least, mut sign) = (Point::zeros(), f64::INFINITY, 1.0);
        for (a, b) in self.edges() {
            let offset = point - a.lerp(&b, segment_fraction(a, b, point));
            if offset.norm_squared() < least {
                (nearest, least) = (offset, offset.norm_squared());
            }
            if (a.y > point.y) != (b.y > point.y) && ((b - a).perp(&(point - a)) > 0.0) == (b.y > a.y) {
                sign = -sign;
            }
        }
        (nearest, if self.vertices.len() < 3 { 1.0 } else { sign })
    }

    /// The distance between this shape, placed at `frame`, and `other`; zero or less where they overlap.
    pub fn distance_to_shape(&self, frame: &Frame, other: &Shape) -> f64 {
        let mut least = f64::INFINITY;
        for (a, b) in other.edges() {
            let (a, b) = (frame.to_local(a), frame.to_local(b));
            least = least.min(self.distance(a) - other.radius);
            if self.edges().any(|edge| cross(edge, (a, b))) {
                least = least.min(-self.radius - other.radius);
            }
        }
        self.vertices.iter().fold(least, |least, &v| least.min(other.distance(frame.to_world(v)) - self.radius))
    }

    /// The distance between this shape, placed at `frame`, and an upright square; zero or less where they overlap.
    pub fn distance_to_square(&self, frame: &Frame, centre: Point, half_side: f64) -> f64 {
        let from_square = |v: &Point| (frame.to_world(*v) - centre).map(|d| (d.abs() - half_side).max(0.0)).norm();
        let mut least = self.vertices.iter().map(from_square).fold(f64::INFINITY, f64::min) - self.radius;
        if self.vertices.len() > 1 {
            let corners = [(-1.0, -1.0), (1.0, 1.0), (1.0, -1.0), (-1.0, 1.0)]
                .map(|(x, y)| frame.to_local(centre + Point::new(x, y) * half_side));
            least = corners.iter().fold(least, |least, &corner| least.min(self.distance(corner)));
            // A sliver can pass through the square with no corner of either inside the other.
            let diagonals = [(corners[0], corners[1]), (corners[2], corners[3])];
            if least < half_side && self.edges().any(|edge| diagonals.iter().any(|&diagonal| cross(edge, diagonal))) {
                least = least.min(-self.radius);
            }
        }
        least
    }
}

/// Whether two segments cross at a point inside both.
fn cross((a, b): (Point, Point), (c, d): (Point, Point)) -> bool {
    let straddles = |p: Point, q: Point, r: Point, s: Point| (q - p).perp(&(r - p)) * (q - p).perp(&(s - p)) < 0.0;
    straddles(a, b, c, d) && straddles(c, d, a, b)
}

#[cfg(test)]
impl Shape {
    pub fn polygon(vertices: &[[f64; 2]]) -> Self {
        Self::new(vertices.iter().map(|&v| v.into()).collect(), 0.0)
    }

    pub fn rectangle(length: f64, width: f64) -> Self {
        let (x, y) = (length / 2.0, width / 2.0);
        Self::polygon(&[[-x, -y], [x, -y], [x, y], [-x, y]])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Pose;

    #[test]
    fn the_notch_of_a_concave_polygon_is_outside() {
        let fork = Shape::polygon(&[[0., 0.], [3., 0.], [3., 3.], [2., 3.], [2., 1.], [1., 1.], [1., 3.], [0., 3.]]);
        assert_eq!(fork.distance(Point::new(1.5, 2.0)), 0.5);
        assert_eq!(fork.distance(Point::new(0.25, 2.0)), -0.25);
    }

    #[test]
    fn a_turned_rectangle_reaches_a_square_with_its_corner() {
        let frame = Pose::new(0.0, 0.0, std::f64::consts::FRAC_PI_4).frame();
        let distance = Shape::rectangle(2.0, 2.0).distance_to_square(&frame, Point::new(3.0, 0.0), 0.5);
        assert!((distance - (2.5 - 2f64.sqrt())).abs() < 1e-12);
    }

    #[test]
    fn a_hull_holds_both_shapes_and_little_more() {
        let (robot, field) = (Shape::circle(0.2), Shape::polygon(&[[0.0, -0.3], [0.5, -0.3], [0.5, 0.3], [0.0, 0.3]]));
        let hull = robot.hull_with(&field);
        for (point, distance) in [([0.6, 0.0], 0.1), ([0.25, 0.4], 0.1), ([-0.3, 0.0], 0.1)] {
            assert!((distance - 0.005..=distance + 1e-9).contains(&hull.distance(point.into())), "{point:?}");
        }
        assert_eq!(robot.hull_with(&Shape::rectangle(0.2, 0.2)), robot);
    }

    #[test]
    fn a_sliver_through_a_square_touches_it() {
        let frame = Pose::default().frame();
        assert!(Shape::rectangle(4.0, 0.01).distance_to_square(&frame, Point::new(0.5, 0.1), 0.5) <= 0.0);
    }

    #[test]
    fn crossed_bars_touch_and_parted_discs_do_not() {
        let frame = Pose::default().frame();
        assert!(Shape::rectangle(4.0, 0.1).distance_to_shape(&frame, &Shape::rectangle(0.1, 4.0)) <= 0.0);
        let disc = Shape::new(vec![Point::new(2.0, 0.0)], 0.5);
        assert_eq!(Shape::circle(0.25).distance_to_shape(&frame, &disc), 1.25);
    }
}
