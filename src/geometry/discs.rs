//! A few discs that stand for a shape, so that its clearance is a few look-ups in a distance field.

use super::{Point, Shape, left_of};

const MOST_DISCS: usize = 32;
const OUTLINE_SAMPLES: f64 = 160.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Disc {
    pub centre: Point,
    pub radius: f64,
}

impl Disc {
    fn distance(&self, point: Point) -> f64 {
        (point - self.centre).norm() - self.radius
    }
}

/// Discs inside `shape` that come within about `tolerance` of its whole outline.
///
/// The candidates are the largest discs that touch the outline from inside. They are taken greedily, by how much of
/// the outline each brings within the tolerance.
pub(crate) fn inscribed_discs(shape: &Shape, tolerance: f64) -> Vec<Disc> {
    let core = Shape::new(shape.vertices().to_vec(), 0.0);
    let mut outline = outline(&core);
    let mut candidates: Vec<Disc> = outline.iter().map(|&(point, normal)| largest_disc(&core, point, normal)).collect();
    candidates.extend(shape.vertices().iter().map(|&centre| Disc { centre, radius: 0.0 }));
    // A rounded shape is covered by the same centres with larger radii, which bulge more between them.
    let tolerance =
        if shape.vertices().len() == 2 { (2.0 * shape.radius() * tolerance).sqrt().max(tolerance) } else { tolerance };

    let mut discs = Vec::new();
    if shape.vertices().len() <= 2 {
        discs.extend(shape.vertices().iter().map(|&centre| Disc { centre, radius: 0.0 }));
        outline.retain(|(point, _)| discs.iter().all(|disc: &Disc| disc.distance(*point) > tolerance));
    }
    while !outline.is_empty() && discs.len() < MOST_DISCS {
        let covered = |disc: &&Disc| outline.iter().filter(|(point, _)| disc.distance(*point) <= tolerance).count();
        let Some(&best) = candidates.iter().max_by_key(covered) else { break };
        outline.retain(|(point, _)| best.distance(*point) > tolerance);
        discs.push(best);
    }
    discs.iter().map(|disc| Disc { radius: disc.radius + shape.radius(), ..*disc }).collect()
}

/// Points along the edges, each with its edge's normal.
fn outline(core: &Shape) -> Vec<(Point, Point)> {
    let perimeter: f64 = core.edges().map(|(a, b)| (b - a).norm()).sum();
    let mut points = Vec::new();
    for (a, b) in core.edges() {
        let normal = left_of(b - a).try_normalize(0.0).unwrap_or_else(Point::y);
        let count = ((b - a).norm() / perimeter * OUTLINE_SAMPLES).ceil().max(1.0) as usize;
        points.extend((0..count).map(|i| (a.lerp(&b, i as f64 / count as f64), normal)));
    }
    points
}

/// The largest disc inside `core` that touches its outline at `point`, on whichever side the inside lies.
fn largest_disc(core: &Shape, point: Point, normal: Point) -> Disc {
    let inward = if core.distance(point + normal * 1e-6) < 0.0 { normal } else { -normal };
    let (mut fits, mut too_large) = (0.0, core.reach());
    for _ in 0..20 {
        let radius = (fits + too_large) / 2.0;
        *(if core.distance(point + inward * radius) <= 1e-7 - radius { &mut fits } else { &mut too_large }) = radius;
    }
    Disc { centre: point + inward * fits, radius: fits }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_stands_for(shape: &Shape) {
        let discs = inscribed_discs(shape, 0.02);
        for i in 0..360 {
            let (sin, cos) = f64::from(i).to_radians().sin_cos();
            for point in [0.3, 0.5, 0.9].map(|range| Point::new(cos, sin) * range) {
                let by_discs = discs.iter().map(|disc| disc.distance(point)).fold(f64::INFINITY, f64::min);
                let error = by_discs - shape.distance(point);
                assert!(shape.distance(point) < 0.0 || (-1e-6..0.03).contains(&error), "{error} at {point:?}");
            }
        }
    }

    #[test]
    fn a_circle_is_one_disc() {
        assert_eq!(inscribed_discs(&Shape::circle(0.3), 0.02), [Disc { centre: Point::zeros(), radius: 0.3 }]);
    }

    #[test]
    fn discs_give_the_distance_to_rectangles_capsules_and_concave_polygons() {
        assert_stands_for(&Shape::rectangle(0.42, 0.33));
        assert_stands_for(&Shape::new(vec![Point::new(-0.3, 0.0), Point::new(0.3, 0.0)], 0.2));
        assert_stands_for(&Shape::polygon(&[
            [-0.3, -0.3],
            [0.4, -0.3],
            [0.4, 0.0],
            [0.0, 0.0],
            [0.0, 0.3],
            [-0.3, 0.3],
        ]));
    }
}
