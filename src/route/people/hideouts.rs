//! Where somebody whom the robot cannot see could step into its view: just inside each shadow that is wide enough.

use std::f64::consts::TAU;

use crate::geometry::{Point, Pose};
use crate::world::Field;

/// Legs need this much room to each side, and somebody who walks stays unseen only in a shadow this wide, m.
pub(super) const LEG_ROOM: f64 = 0.1;
const WIDTH: f64 = 0.5;
/// The edges of shadows are looked for between this many rays.
const RAYS: usize = 72;

/// Makes `hideouts` those within `range` of `eye`.
pub(super) fn find(field: &Field, eye: Point, range: f64, hideouts: &mut Vec<Point>) {
    let angle = TAU / RAYS as f64;
    let rays: [Point; RAYS] = std::array::from_fn(|i| Pose::new(0.0, 0.0, angle * i as f64).frame().ahead);
    // What a laser draws is one cell thick, and has no inside.
    let seen = rays.map(|ray| field.free_length(eye, eye + ray * range, field.resolution() / 2.0).min(range));
    hideouts.clear();
    for (ray, side) in (0..RAYS).flat_map(|ray| [(ray, 1), (ray, RAYS - 1)]) {
        let beside = |count: usize| (ray + count * side) % RAYS;
        let depths = (1..).map(|step| seen[beside(1)] + f64::from(step) * 3.0 * LEG_ROOM);
        hideouts.extend(depths.take_while(|&depth| depth < seen[ray]).filter_map(|depth| {
            let door = eye + rays[ray] * depth;
            let place = door + (rays[beside(1)] - rays[ray]).normalize() * WIDTH / 2.0;
            let is_wide = (1..=(WIDTH / depth / angle).ceil() as usize).all(|count| seen[beside(count)] < depth);
            (is_wide && field.distance(place) > 2.0 * LEG_ROOM && field.is_free(place, door, LEG_ROOM)).then_some(place)
        }));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::world::World;

    fn round_the_origin(occupied: impl Fn(f64, f64) -> bool) -> Vec<Point> {
        let mut hideouts = Vec::new();
        find(&World::drawn(occupied).field, Point::zeros(), 3.5, &mut hideouts);
        hideouts
    }

    #[test]
    fn every_door_of_a_corridor_is_found() {
        for door in (0..=16).map(|step| 0.6 + 0.1 * f64::from(step)) {
            let found = round_the_origin(|x, y| {
                (0.7..0.75).contains(&y.abs()) && !(y > 0.0 && (door..door + 0.9).contains(&x))
            });
            assert!(
                found.iter().any(|place| (place - Point::new(door + 0.45, 0.75)).norm() < 0.7),
                "{door}: {found:?}"
            );
            assert!(found.iter().all(|place| place.y > 0.7), "{door}: {found:?}");
        }
    }

    #[test]
    fn nobody_hides_behind_a_post_or_comes_through_a_wall() {
        assert_eq!(round_the_origin(|x, y| (x - 2.0).abs() < 0.05 && y.abs() < 0.05), Vec::<Point>::new());
        assert_eq!(round_the_origin(|_, y| (0.7..0.75).contains(&y.abs())), Vec::<Point>::new());
        assert!(!round_the_origin(|x, y| (x - 2.0).abs() < 0.05 && y.abs() < 0.4).is_empty());
    }
}
