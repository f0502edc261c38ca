//! A set of poses round one, and how near an outline can come to a square from any of them.

use super::{Frame, Point, Pose, Shape, left_of, segment_fraction, sin_cos};

/// The poses whose position is off `pose` by up to each of `offsets` either way, and whose heading by up to `turn`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Spread {
    pub pose: Pose,
    pub offsets: [Point; 3],
    pub turn: f64,
}

impl Spread {
    /// That one pose.
    pub fn at(pose: Pose) -> Self {
        Self { pose, offsets: [Point::zeros(); 3], turn: 0.0 }
    }

    /// No point of `shape` is further than this along the unit vector `direction` from where it is at the middle pose.
    pub fn along(&self, shape: &Shape, direction: Point) -> f64 {
        self.offsets.iter().map(|by| by.dot(&direction).abs()).sum::<f64>() + self.turn * shape.reach()
    }

    /// No point of `shape` is further than this from where it is at the middle pose.
    #[inline]
    pub fn radius(&self, shape: &Shape) -> f64 {
        let [a, b, c] = self.offsets;
        let furthest = [a + b + c, a + b - c, a - b + c, a - b - c].iter().map(Point::norm_squared).fold(0.0, f64::max);
        furthest.sqrt() + self.turn * shape.reach()
    }

    /// The two halves of its headings.
    pub fn halves(&self) -> [Self; 2] {
        let turn = self.turn / 2.0;
        [-turn, turn].map(|by| Self { pose: Pose { yaw: self.pose.yaw + by, ..self.pose }, turn, ..*self })
    }

    /// A function that bounds from below the distance between the edges of `shape`, at any of these poses, and a square.
    /// It takes the square's centre in `frame`, which is that of the middle pose, and a distance that is enough. `side`
    /// is half a side of the square.
    ///
    /// Any line that parts an edge from the square gives a bound. The one across the shortest way between them is tried,
    /// and then those along the edge, the square and the last offset. So a spread along a wall takes nothing from the
    /// distance to that wall.
    pub fn distance_to_squares(&self, shape: &Shape, frame: &Frame, side: Point) -> impl Fn(Point, f64) -> f64 {
        let [a, b, c] = self.offsets;
        let local = |by: Point| frame.to_local(frame.origin + by);
        let offsets = [local(a), local(b), local(c), local(side), local(left_of(side))];
        let (sin, cos) = if shape.reach() > 0.0 { sin_cos(self.turn) } else { (0.0, 1.0) };
        move |centre, enough| {
            let beyond =
                |normal: Point| offsets.iter().fold(normal.dot(&centre), |gap, by| gap - by.dot(&normal).abs());
            let parted = |least: f64, (a, b): (Point, Point)| {
                let (away, mut best) = (centre - a.lerp(&b, segment_fraction(a, b, centre)), f64::MIN);
                for across in [away, left_of(b - a), offsets[3], offsets[4], left_of(offsets[2])] {
                    let Some(normal) = across.try_normalize(0.0) else { continue };
                    let normal = normal * across.dot(&away).signum();
                    // The gap is a sinusoid of the heading. It is least at an end, unless its trough lies between them.
                    let (kept, turned) = (normal * cos, left_of(normal) * sin);
                    let gap = beyond(kept + turned).min(beyond(kept - turned));
                    best = best.max(gap.min(gap / cos) - normal.dot(&a).max(normal.dot(&b)) - shape.radius());
                    if best >= least {
                        return least;
                    }
                }
                best
            };
            shape.edges().fold(enough, parted)
        }
    }
}
