//! The stretch of the plan ahead of the robot, and how much of it may be pulled taut.

use super::manner::{FURTHEST, USABLE_SHARE};
use super::{Progress, Request};
use crate::geometry::{Point, Polyline, wrap};
use crate::world::World;

/// The rim of the costmap in which no local goal lies is no wider than this, in metres.
const WIDEST_RIM: f64 = 1.5;
/// A robot that has lost sight of the plan makes for the point this much further along it, in metres.
const REJOIN: f64 = 1.0;

/// Whether `point` is in the part of the costmap that a local goal may lie in.
pub(super) fn is_usable(&Request { world, scale, .. }: &Request, point: Point) -> bool {
    world.field.depth(point) >= ((1.0 - USABLE_SHARE) / 2.0 * side(world)).min(WIDEST_RIM * scale.size)
}

/// Fills `ahead` with a point for each step of the route's spacing along the present leg, for `length` or until it leaves the costmap.
/// Returns whether that is all of the leg.
pub(super) fn collect(ahead: &mut Polyline, progress: &Progress, request: &Request, length: f64) -> bool {
    let (world, origin, spacing) = (request.world, request.origin.frame(), request.scale.spacing());
    ahead.clear();
    if world.field.depth(origin.to_world(progress.line().at(progress.station()))) < 0.0 {
        lead_back(
            ahead,
            origin
                .to_world(progress.line().at(progress.leg_end().min(progress.station() + REJOIN * request.scale.size))),
            request,
        );
        return false;
    }
    for i in 0..=(length / spacing).ceil() as usize {
        let station = progress.leg_end().min(progress.station() + i as f64 * spacing);
        let point = origin.to_world(progress.line().at(station));
        if world.field.depth(point) < 0.0 {
            break;
        }
        ahead.push(point);
        if station >= progress.leg_end() {
            return true;
        }
    }
    false
}

/// A way round an obstacle can lead out of sight of the plan. Then the straight line back to it stands in for it,
/// unless it is further than the costmap is wide: such a plan is more likely a mistake.
fn lead_back(ahead: &mut Polyline, target: Point, request: &Request) {
    let (robot, world, spacing) = (request.pose.position(), request.world, request.scale.spacing());
    let distance = (target - robot).norm();
    if distance <= world.side.min(FURTHEST) + REJOIN * request.scale.size {
        let points = (0..=(distance / spacing) as usize)
            .map(|i| robot.lerp(&target, i as f64 * spacing / distance.max(spacing)));
        ahead.assign(points.take_while(|&point| world.field.depth(point) >= 0.0));
    }
}

/// The distance field's shorter side, in metres.
fn side(world: &World) -> f64 {
    let [width, height] = world.field.size();
    width.min(height) as f64 * world.field.resolution()
}

/// The index of the last point that a straight line from the first reaches with every point before it within
/// `tolerance` of that line.
pub(super) fn straight_reach(points: &[Point], tolerance: f64) -> usize {
    // The directions that pass near enough to all points so far, relative to the first such direction.
    let (mut reference, mut low, mut high, mut farthest) = (None, f64::MIN, f64::MAX, 0.0_f64);
    for (i, point) in points.iter().enumerate().skip(1) {
        let offset = point - points[0];
        let distance = offset.norm();
        if distance < farthest - tolerance / 2.0 {
            return i - 1;
        }
        farthest = farthest.max(distance);
        if distance > tolerance {
            let direction = offset.y.atan2(offset.x);
            let direction = wrap(direction - *reference.get_or_insert(direction));
            if !(low..=high).contains(&direction) {
                return i - 1;
            }
            let spread = (tolerance / distance).asin();
            (low, high) = (low.max(direction - spread), high.min(direction + spread));
        }
    }
    points.len().saturating_sub(1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_reach_ends_soon_after_a_corner_and_never_on_a_zigzag() {
        let corner: Vec<Point> =
            (0..40).map(|i| Point::new(f64::from(i.min(20)), f64::from((i - 20).max(0))) * 0.1).collect();
        assert_eq!(straight_reach(&corner, 0.35), 23);
        let zigzag: Vec<Point> = (0..40).map(|i| Point::new(f64::from(i), f64::from(i % 2)) * 0.1).collect();
        assert_eq!(straight_reach(&zigzag, 0.35), 39);
    }
}
