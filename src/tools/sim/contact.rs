//! The exact geometry that judges contact. It shares no distance code with the controller that it judges.

use crate::geometry::Point;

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

    /// Whether the segment from `a` to `b` meets it: no axis of either separates them.
    fn meets(&self, a: Point, b: Point) -> bool {
        let sides = self.corners().map(|corner| (b - a).perp(&(corner - a)));
        let all_on_one_side = sides.iter().all(|&side| side > 0.0) || sides.iter().all(|&side| side < 0.0);
        !all_on_one_side && self.gap(&Self::around([a, b])) == 0.0
    }
}

/// A point, a segment or a polygon, grown by a radius.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Outline {
    vertices: Vec<Point>,
    radius: f64,
    /// Holds the vertices.
    core: Rect,
}

impl Outline {
    pub fn new(vertices: impl IntoIterator<Item = Point>, radius: f64) -> Self {
        let vertices: Vec<_> = vertices.into_iter().collect();
        Self { core: Rect::around(vertices.iter().copied()), vertices, radius }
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
        if self.edges().any(|(a, b)| rect.meets(a, b)) || self.encloses(rect.low) {
            return -self.radius;
        }
        let from_vertices = self.vertices.iter().map(|&vertex| rect.distance(vertex));
        let from_corners = rect.corners().map(|corner| self.distance_to_edges(corner));
        from_vertices.chain(from_corners).fold(f64::INFINITY, f64::min) - self.radius
    }

    fn edges(&self) -> impl Iterator<Item = (Point, Point)> + '_ {
        self.vertices.iter().copied().zip(self.vertices.iter().copied().cycle().skip(1))
    }

    fn distance_to_edges(&self, point: Point) -> f64 {
        let squared = |(a, b): (Point, Point)| {
            let (edge, offset) = (b - a, point - a);
            match offset.dot(&edge) {
                along if along <= 0.0 => offset.norm_squared(),
                along if along >= edge.norm_squared() => (point - b).norm_squared(),
                _ => edge.perp(&offset).powi(2) / edge.norm_squared(),
            }
        };
        self.edges().map(squared).fold(f64::INFINITY, f64::min).sqrt()
    }

    /// By the parity of the edges that a ray to the right crosses.
    fn encloses(&self, point: Point) -> bool {
        let crosses = |(a, b): &(Point, Point)| {
            (a.y > point.y) != (b.y > point.y) && point.x < a.x + (point.y - a.y) / (b.y - a.y) * (b.x - a.x)
        };
        self.vertices.len() > 2 && self.edges().filter(crosses).count() % 2 == 1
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
