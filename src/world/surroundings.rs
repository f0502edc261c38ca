//! Everything that the robot must keep off, and exact distances to it.

use super::cells::Cells;
use super::field::Field;
use super::sight::Sight;
use super::soft_costs::SoftCosts;
use super::{Costmap, Obstacle};
use crate::geometry::{Frame, Point, Shape, Spread};

#[derive(Debug)]
pub(crate) struct World {
    pub field: Field,
    pub sight: Sight,
    pub soft: SoftCosts,
    /// The shorter side of the costmap, of which the field may cover only a part, in metres.
    pub side: f64,
    /// Whether the field would cover more of it for a route that asks.
    pub can_widen: bool,
    /// The obstacles that are told of one by one: those that move, and then those that stand.
    obstacles: Vec<Obstacle>,
    cells: Cells,
}

impl World {
    pub fn new() -> Self {
        Self {
            field: Field::new(),
            sight: Sight::default(),
            soft: SoftCosts::new(),
            side: 0.0,
            can_widen: false,
            obstacles: Vec::new(),
            cells: Cells::default(),
        }
    }

    /// Replaces the obstacles. Returns whether the costmap must be taken in again, because one stands or stood.
    pub fn set_obstacles(&mut self, obstacles: &[Obstacle]) -> bool {
        let stood = self.obstacles.last().is_some_and(Obstacle::stands);
        obstacles.clone_into(&mut self.obstacles);
        self.obstacles.sort_unstable_by_key(Obstacle::stands);
        stood || self.obstacles.last().is_some_and(Obstacle::stands)
    }

    pub fn obstacles(&self) -> &[Obstacle] {
        &self.obstacles
    }

    /// The obstacles that are not drawn into the distance field.
    pub fn moving(&self) -> &[Obstacle] {
        &self.obstacles[..self.obstacles.partition_point(|obstacle| !obstacle.stands())]
    }

    /// Takes in `costmap`, with distances up to `range`. Standing obstacles are drawn into it, so that routes go round
    /// them as round any other.
    pub fn set_costmap(&mut self, costmap: &Costmap, unknown_is_obstacle: bool, range: f64) {
        self.cells.rebuild(costmap, unknown_is_obstacle, &self.obstacles[self.moving().len()..]);
        self.field.rebuild(&self.cells, range);
    }

    /// Whether `point` is unseen for an outline that moves along `way`, and further than `rim` from obstacles. What lies
    /// beside an occupied cell is the inside of an obstacle, which the margin keeps the robot from.
    #[inline]
    pub fn is_unseen(&self, point: Point, way: Point, rim: f64) -> bool {
        self.sight.is_unseen_at(point, way) && self.field.distance(point) > rim
    }

    /// A point inside each connected obstacle.
    pub fn islands(&self) -> &[Point] {
        &self.cells.islands
    }

    /// The distance from `shape`, placed at `frame`, to the nearest occupied square; zero or less in contact.
    ///
    /// It is exact below `enough`. Otherwise it is `enough` or more, and never more than the true distance.
    pub fn clearance(&self, shape: &Shape, frame: &Frame, enough: f64) -> f64 {
        let bound = self.field.least_distance(frame.origin) - shape.outer_radius();
        if bound >= enough {
            return bound;
        }
        let (placed, half_side) = (self.in_grid(frame), self.cells.resolution / 2.0);
        let half_diagonal = half_side * std::f64::consts::SQRT_2;
        // Squares are measured exactly only where their centres leave them a chance of being the nearest.
        let mut nearest_centre = enough + half_diagonal;
        let mut close = [(0.0, Point::zeros()); 32];
        let (mut count, mut least) = (0, enough);
        let exact = |least: f64, &(distance, centre): &(f64, Point)| {
            if distance - half_diagonal < least {
                least.min(shape.distance_to_square(&placed, centre, half_side))
            } else {
                least
            }
        };
        self.for_each_near(shape, &placed, enough, |centre| {
            let local = placed.to_local(centre);
            let worth = nearest_centre + half_diagonal - half_side;
            if shape.least_distance(local) < worth {
                let distance = shape.distance(local);
                nearest_centre = nearest_centre.min(distance);
                if count == close.len() {
                    (least, count) = (close.iter().fold(least, exact), 0);
                }
                close[count] = (distance, centre);
                count += 1;
            }
        });
        let worth = nearest_centre + half_diagonal - half_side;
        close[..count].iter().filter(|(distance, _)| *distance <= worth).fold(least, exact)
    }

    /// A bound under [`Self::clearance`] for all the poses of `spread`, up to `enough`. `frame` is its middle pose's.
    pub fn least_clearance(&self, shape: &Shape, spread: &Spread, frame: &Frame, enough: f64) -> f64 {
        let radius = spread.radius(shape);
        if self.field.least_distance(frame.origin) - shape.outer_radius() - radius >= enough {
            return enough;
        }
        let (placed, half_side, mut least) = (self.in_grid(frame), self.cells.resolution / 2.0, enough);
        let distance = spread.distance_to_squares(shape, frame, self.cells.frame.ahead * half_side);
        self.for_each_near(shape, &placed, enough + radius, |centre| {
            let local = placed.to_local(centre);
            let roughly = shape.least_distance(local) - half_side * std::f64::consts::SQRT_2 - radius;
            if roughly < least {
                least = distance(local, least).max(roughly);
            }
        });
        least
    }

    /// Calls `visit` with the centre of each occupied square that is nearer than `range` to `shape` at `frame`.
    pub fn for_each_touching(&self, shape: &Shape, frame: &Frame, range: f64, mut visit: impl FnMut(Point)) {
        let placed = self.in_grid(frame);
        self.for_each_near(shape, &placed, range, |centre| {
            if shape.distance_to_square(&placed, centre, self.cells.resolution / 2.0) < range {
                visit(self.cells.frame.to_world(centre));
            }
        });
    }

    /// How far inside the costmap `shape` lies at `frame`; negative if part of it is outside.
    pub fn depth(&self, shape: &Shape, frame: &Frame) -> f64 {
        let depths = shape.vertices().iter().map(|&vertex| self.field.depth(frame.to_world(vertex)));
        depths.fold(f64::INFINITY, f64::min) - shape.radius()
    }

    /// As [`Self::clearance`], for all the obstacles that are told of, where they are expected at `time`.
    pub fn obstacle_clearance(&self, shape: &Shape, frame: &Frame, time: f64, enough: f64) -> f64 {
        self.obstacles.iter().fold(f64::INFINITY, |least, obstacle| {
            let bound = obstacle.least_distance(frame.origin, time) - shape.outer_radius();
            least.min(if bound >= enough { bound } else { obstacle.clearance(shape, frame, time) })
        })
    }

    /// A bound under the distance at `time` between `shape` at any of the `poses` and all that the obstacles may do after
    /// the cycle at `from`: go on, stray, or stop dead anywhere on the way. It is exact for one pose, up to `enough`.
    pub fn guarded_clearance(&self, shape: &Shape, poses: &Spread, [from, time]: [f64; 2], enough: f64) -> f64 {
        let frame = poses.pose.frame();
        self.obstacles
            .iter()
            .fold(enough, |least, other| least.min(other.least_clearance(shape, poses, &frame, from, time, least)))
    }

    fn in_grid(&self, frame: &Frame) -> Frame {
        let grid = self.cells.frame;
        Frame {
            origin: grid.to_local(frame.origin),
            ahead: Point::new(grid.ahead.dot(&frame.ahead), grid.ahead.perp(&frame.ahead)),
        }
    }

    #[inline]
    fn for_each_near(&self, shape: &Shape, placed: &Frame, range: f64, visit: impl FnMut(Point)) {
        let corners = shape.vertices().iter().map(|&vertex| placed.to_world(vertex));
        let (low, high) = corners
            .fold((Point::repeat(f64::MAX), Point::repeat(f64::MIN)), |(low, high), p| (low.inf(&p), high.sup(&p)));
        let grown = Point::repeat(shape.radius() + range);
        self.cells.for_each_within(low - grown, high + grown, visit);
    }
}

impl World {
    /// 8 m square about the origin in 5 cm cells, occupied where `occupied` holds for a cell's centre.
    #[cfg(any(feature = "tools", test))]
    pub fn drawn(occupied: impl Fn(f64, f64) -> bool) -> Self {
        let mut world = Self::new();
        world.set_costmap(&Costmap::drawn(occupied), true, 2.0);
        world.side = 8.0;
        world
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Pose;

    #[test]
    fn clearance_is_that_of_the_nearest_square() {
        let occupied = |x: f64, y: f64| (x * 37.0).sin() * (y * 23.0 + x).sin() > 0.995 || (x > 2.0 && y > 1.0);
        let world = World::drawn(occupied);
        let centres =
            (0..160 * 160).map(|i| Point::new(f64::from(i % 160), f64::from(i / 160)) * 0.05 - Point::repeat(3.975));
        let centres: Vec<Point> = centres.filter(|c| occupied(c.x, c.y)).collect();
        let mut random = fastrand::Rng::with_seed(1);
        for shape in [Shape::circle(0.1), Shape::polygon(&[[0.0, 0.0], [0.3, -0.1], [0.1, 0.0], [0.3, 0.2]])] {
            for _ in 0..150 {
                let frame = Pose::new(random.f64() * 6.0 - 3.0, random.f64() * 6.0 - 3.0, random.f64() * 7.0).frame();
                let truth =
                    centres.iter().map(|&c| shape.distance_to_square(&frame, c, 0.025)).fold(f64::MAX, f64::min);
                let found = world.clearance(&shape, &frame, 0.3);
                assert!((found.clamp(0.0, 0.3) - truth.clamp(0.0, 0.3)).abs() < 1e-9, "{found} for {truth}");
                assert!(found.max(0.0) <= truth.max(0.0) + 1e-9);
            }
        }
    }
}
