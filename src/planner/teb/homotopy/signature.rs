//! H-signatures.
//!
//! Two paths with the same ends are in one class if they wind round each obstacle equally often. That is so exactly if
//! they cross a ray from each obstacle equally often, counted with sign, which needs no logarithm and no tolerance.
//! The counts are folded into one number by giving each obstacle a pseudo-random weight.

use crate::geometry::Point;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(in crate::planner::teb) struct Signature(u64);

impl Signature {
    /// The signature of a segment. `islands` holds a point inside each obstacle, in the order of their x.
    #[inline]
    pub fn of_segment(islands: &[Point], from: Point, to: Point) -> Self {
        let (left, right) = if from.x <= to.x { (from, to) } else { (to, from) };
        let between =
            islands.partition_point(|island| island.x < left.x)..islands.partition_point(|island| island.x < right.x);
        let below = between.filter(|&i| (right - left).perp(&(islands[i] - left)) < 0.0);
        let sum = below.fold(0, |sum: u64, i| sum.wrapping_add(fastrand::Rng::with_seed(i as u64).u64(..)));
        Self(if from.x <= to.x { sum } else { sum.wrapping_neg() })
    }

    /// The signature of the path through `points` and on to `end`.
    pub fn of_path(islands: &[Point], points: impl Iterator<Item = Point>, end: Point) -> Self {
        let mut last = None;
        points.chain([end]).fold(Self::default(), |sum, point| {
            sum.then(Self::of_segment(islands, last.replace(point).unwrap_or(point), point))
        })
    }

    /// The signature of this path followed by another.
    #[inline]
    pub fn then(self, other: Self) -> Self {
        Self(self.0.wrapping_add(other.0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn paths_agree_exactly_if_they_pass_each_obstacle_on_the_same_side() {
        let islands = [Point::new(1.0, 0.0), Point::new(2.0, 0.0)];
        let of =
            |points: &[[f64; 2]]| Signature::of_path(&islands, points.iter().map(|&p| p.into()), Point::new(3.0, 0.0));
        let above = of(&[[0.0, 0.0], [1.0, 1.0], [2.0, 1.0]]);
        assert_eq!(above, of(&[[0.0, 0.0], [2.5, 3.0], [0.5, 2.0], [4.0, 1.0]]));
        assert_ne!(above, of(&[[0.0, 0.0], [1.0, -1.0], [2.0, -1.0]]));
        assert_ne!(of(&[[0.0, 0.0], [1.0, 1.0], [2.0, -1.0]]), of(&[[0.0, 0.0], [1.0, -1.0], [2.0, 1.0]]));
        assert_ne!(above, of(&[[0.0, 0.0], [1.5, 1.0], [1.5, -1.0], [0.5, -1.0], [0.5, 1.0], [2.0, 1.0]]));
    }
}
