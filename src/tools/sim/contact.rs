//! The exact geometry that judges contact. It is parry's, and so shares nothing with the controller that it judges.

use parry2d_f64::bounding_volume::Aabb;
use parry2d_f64::math::Vector;
use parry2d_f64::query::PointQuery;
use parry2d_f64::query::details::intersection_test_aabb_segment;
use parry2d_f64::shape::Segment;
use parry2d_f64::utils::point_in_poly2d;

use crate::geometry::Point;

fn vector(point: Point) -> Vector {
    Vector::new(point.x, point.y)
}

/// A rectangle along the axes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Rect {
    pub low: Point,
    pub high: Point,
}

impl Rect {
    /// The least rectangle that holds `points`.
    pub fn around(points: impl IntoIterator<Item = Point>) -> Self {
        let nothing = Self { low: Point::repeat(f64::INFINITY), high: Point::repeat(f64::NEG_INFINITY) };
        points.into_iter().fold(nothing, |rect, point| Self { low: rect.low.inf(&point), high: rect.high.sup(&point) })
    }

    pub fn grown(&self, margin: f64) -> Self {
        Self { low: self.low.add_scalar(-margin), high: self.high.add_scalar(margin) }
    }

    pub fn size(&self) -> Point {
        self.high - self.low
    }

    pub fn corners(&self) -> [Point; 4] {
        [self.low, Point::new(self.high.x, self.low.y), self.high, Point::new(self.low.x, self.high.y)]
    }

    /// The distance to `other`; zero where they meet.
    pub fn gap(&self, other: &Rect) -> f64 {
        let dx = (self.low.x - other.high.x).max(other.low.x - self.high.x).max(0.0);
        let dy = (self.low.y - other.high.y).max(other.low.y - self.high.y).max(0.0);
        (dx * dx + dy * dy).sqrt()
    }

    pub fn distance(&self, point: Point) -> f64 {
        self.gap(&Self { low: point, high: point })
    }
}

/// A point, a segment or a polygon, grown by a radius.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Outline {
    vertices: Vec<Point>,
    /// The same, for parry.
    polygon: Vec<Vector>,
    radius: f64,
    /// Holds the vertices.
    core: Rect,
}

impl Outline {
    pub fn new(vertices: impl IntoIterator<Item = Point>, radius: f64) -> Self {
        let vertices: Vec<_> = vertices.into_iter().collect();
        let polygon = vertices.iter().copied().map(vector).collect();
        Self { core: Rect::around(vertices.iter().copied()), vertices, polygon, radius }
    }

    /// The outline with `transform`, a rigid motion, applied.
    pub fn moved(&self, transform: impl Fn(Point) -> Point) -> Self {
        Self::new(self.vertices.iter().map(|&vertex| transform(vertex)), self.radius)
    }

    pub fn vertices(&self) -> &[Point] {
        &self.vertices
    }

    pub fn radius(&self) -> f64 {
        self.radius
    }

    pub fn bounds(&self) -> Rect {
        self.core.grown(self.radius)
    }

    /// The distance to `point`, negative inside.
    pub fn distance(&self, point: Point) -> f64 {
        let to_edges = self.distance_to_edges(point);
        (if self.encloses(point) { -to_edges } else { to_edges }) - self.radius
    }

    /// A cheap lower bound on [`Self::distance_to_rect`].
    pub fn least_distance_to_rect(&self, rect: &Rect) -> f64 {
        self.core.gap(rect) - self.radius
    }

    /// The distance to `rect`; zero or less where they overlap.
    pub fn distance_to_rect(&self, rect: &Rect) -> f64 {
        let aabb = Aabb::new(vector(rect.low), vector(rect.high));
        if self.edges().any(|edge| intersection_test_aabb_segment(&aabb, &edge)) || self.encloses(rect.low) {
            return -self.radius;
        }
        let from_vertices = self.vertices.iter().map(|&vertex| rect.distance(vertex));
        let from_corners = rect.corners().map(|corner| self.distance_to_edges(corner));
        from_vertices.chain(from_corners).fold(f64::INFINITY, f64::min) - self.radius
    }

    fn edges(&self) -> impl Iterator<Item = Segment> + '_ {
        self.polygon.iter().zip(self.polygon.iter().cycle().skip(1)).map(|(&a, &b)| Segment::new(a, b))
    }

    fn distance_to_edges(&self, point: Point) -> f64 {
        self.edges().map(|edge| edge.distance_to_local_point(vector(point), true)).fold(f64::INFINITY, f64::min)
    }

    fn encloses(&self, point: Point) -> bool {
        self.polygon.len() > 2 && point_in_poly2d(vector(point), &self.polygon)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn polygon(vertices: &[[f64; 2]]) -> Outline {
        Outline::new(vertices.iter().map(|&vertex| vertex.into()), 0.0)
    }

    fn square(x: f64, y: f64, side: f64) -> Rect {
        Rect { low: Point::new(x, y), high: Point::new(x + side, y + side) }
    }

    #[test]
    fn a_disc_is_measured_to_the_corner_of_a_square() {
        assert_eq!(Outline::new([Point::zeros()], 1.0).distance_to_rect(&square(3.0, 4.0, 1.0)), 4.0);
    }

    #[test]
    fn an_edge_is_measured_to_the_corner_of_a_square() {
        let distance = polygon(&[[0., 0.], [2., 0.], [0., 2.]]).distance_to_rect(&square(2.0, 2.0, 1.0));
        assert!((distance - 2f64.sqrt()).abs() < 1e-12);
    }

    #[test]
    fn crossing_holding_and_being_held_are_all_contact() {
        let sliver = polygon(&[[-5., 0.4], [5., 0.4], [5., 0.41]]);
        let large = polygon(&[[-9., -9.], [9., -9.], [0., 9.]]);
        for outline in [sliver, large, polygon(&[[0.5, 0.5]])] {
            assert_eq!(outline.distance_to_rect(&square(0.0, 0.0, 1.0)), 0.0);
        }
    }

    #[test]
    fn a_square_in_the_notch_of_a_fork_is_clear() {
        let fork = polygon(&[[0., 0.], [3., 0.], [3., 3.], [2., 3.], [2., 1.], [1., 1.], [1., 3.], [0., 3.]]);
        assert_eq!(fork.distance_to_rect(&square(1.25, 2.0, 0.5)), 0.25);
    }
}
