//! Joins the tracker's obstacles with those that somebody else has published.

use crate::world::Obstacle;

/// A track whose centre is within this distance of a published obstacle's outline, m, is that obstacle.
const SAME_OBSTACLE: f64 = 0.15;

/// The `published` obstacles, and the `tracked` ones that are none of them. A published one keeps its velocity, and
/// grows by as much as the sensors see it to be out of place.
pub(super) fn merged(published: &[Obstacle], tracked: impl Iterator<Item = Obstacle>) -> Vec<Obstacle> {
    let mut all = published.to_vec();
    for track in tracked {
        let (centre, radius) = track.bounding_circle();
        let distances = published.iter().map(|other| other.shape.distance(centre - other.shift(track.time)));
        match distances.enumerate().min_by(|a, b| a.1.total_cmp(&b.1)) {
            Some((twin, distance)) if distance <= SAME_OBSTACLE && !published[twin].stands() => {
                let grown = all[twin].shape.radius() - published[twin].shape.radius();
                all[twin].grow((distance + radius - grown).max(0.0));
            }
            _ => all.push(track),
        }
    }
    all
}
