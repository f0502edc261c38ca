//! The stretch of the plan ahead of the robot, and how much of it may be pulled taut.

use super::Progress;
use crate::geometry::{Point, Polyline, rough_atan2, wrap};
use crate::route::Request;
use crate::route::mode::USABLE_SHARE;

/// The rim of the costmap in which no local goal lies is no wider than this, in sizes.
const WIDEST_RIM: f64 = 3.5;
/// A robot that has lost sight of the plan makes for the point this much further along it, in sizes.
const REJOIN: f64 = 2.5;
/// The chord to the local goal cuts this share of the shortcut. The goal slides on round the bend as the robot comes,
/// so the robot cuts more than any one chord does. A fast robot must see further round a bend, and may cut the second.
const CHORD_SHARES: [f64; 2] = [0.6, 2.2];

/// Whether `point` is in the part of the costmap that a local goal may lie in.
pub(in crate::route) fn is_usable(&Request { world, body, .. }: &Request, point: Point) -> bool {
    let side = world.field.size().into_iter().min().unwrap_or(0) as f64 * world.field.resolution();
    world.field.depth(point) >= ((1.0 - USABLE_SHARE) / 2.0 * side).min(WIDEST_RIM * body.size)
}

/// Fills `ahead` with a point for each step of the spacing along the present leg, until it leaves the costmap or is
/// so long that a way round can rejoin it far beyond the look-ahead. Returns whether that is all of the leg.
pub(in crate::route) fn collect(ahead: &mut Polyline, progress: &Progress, request: &Request) -> bool {
    let Request { world, body, mode, .. } = *request;
    let (frame, robot) = (request.origin.frame(), request.pose.position());
    let at = |beyond: f64| frame.to_world(progress.line().at(progress.leg_end().min(progress.station() + beyond)));
    let is_inside = |point: &Point| world.field.depth(*point) >= 0.0;
    if !is_inside(&at(0.0)) {
        // A way round can lead out of sight of the plan. Then the straight line back to it stands in for it, unless it
        // is further than the costmap is wide: such a plan is more likely a mistake.
        let way = at(REJOIN * body.size) - robot;
        let count = if way.norm() <= world.side + REJOIN * body.size { way.norm() / mode.spacing + 1.0 } else { 0.0 };
        ahead.assign(
            (0..count as usize).map(|i| robot + way * (i as f64 / (count - 1.0).max(1.0))).take_while(is_inside),
        );
        return false;
    }
    let steps = ((progress.leg_end() - progress.station()) / mode.spacing).ceil() as usize;
    let most = (2.0 * (mode.lookahead + REJOIN * body.size) / mode.spacing) as usize;
    ahead.assign((0..=steps.min(most)).map(|i| at(i as f64 * mode.spacing)).take_while(is_inside));
    ahead.points().len() > steps
}

/// The indices of the local goal among the `points` ahead, and of the furthest that is looked at.
pub(in crate::route) fn reach(request: &Request, points: &[Point], is_complete: bool) -> [usize; 2] {
    let (mode, last) = (request.mode, points.len() - 1);
    let entered = points.iter().position(|&point| is_usable(request, point)).unwrap_or(points.len());
    let usable = entered + points[entered..].iter().take_while(|&&point| is_usable(request, point)).count();
    let points = &points[..usable.clamp(1, (mode.lookahead / mode.spacing + 1e-9) as usize + 1)];
    let [usual, most] = CHORD_SHARES.map(|share| straight_reach(points, share * mode.shortcut));
    // The last step of a leg may be very short, and is not worth a local goal of its own.
    [usual.max(most.min((mode.sight / mode.spacing) as usize)), points.len() - 1]
        .map(|index| if is_complete && index + 1 == last { last } else { index })
}

/// The index of the last point that a straight line from the first reaches with every point before it within
/// `tolerance` of that line.
pub(in crate::route) fn straight_reach(points: &[Point], tolerance: f64) -> usize {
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
            let direction = rough_atan2(offset.y, offset.x);
            let direction = wrap(direction - *reference.get_or_insert(direction));
            if !(low..=high).contains(&direction) {
                return i - 1;
            }
            let spread = rough_atan2(tolerance, (distance * distance - tolerance * tolerance).sqrt());
            (low, high) = (low.max(direction - spread), high.min(direction + spread));
        }
    }
    points.len().saturating_sub(1)
}
