//! Moving off occupied cells that are inside the footprint.

use super::Hazard;
use super::sweep::{Scene, Sweep, TOUCHING};
use crate::geometry::{Point, Pose, Shape, Twist};

const CREEP_SPEED: f64 = 0.1;
const CREEP_TURN_RATE: f64 = 0.3;
/// A touched cell is looked at in this many parts each way.
const PARTS: u8 = 4;

/// The command after `last` that most reduces the overlap, if any does.
///
/// Up to the point of rest, each cell that is touched must get no deeper inside the outline and no nearer its centre,
/// so that the robot never drives on over it. No other cell may be touched, nor another part of a touched one: the
/// real obstacle may fill only that part.
pub(super) fn escape(scene: &Scene, last: Twist) -> Option<Twist> {
    let Scene { world, body, limits, start, .. } = *scene;
    let mut touched = Vec::new();
    world.for_each_touching(&body.shape, &start.pose.frame(), body.margin, |cell| touched.push(cell));
    touched.sort_by(|a, b| a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y)));
    let was_touched =
        |cell: Point| touched.binary_search_by(|t| t.x.total_cmp(&cell.x).then(t.y.total_cmp(&cell.y))).is_ok();
    let before: Vec<[f64; 2]> = distances(&body.shape, &start.pose, &touched).collect();
    let gain = |pose: &Pose| {
        distances(&body.shape, pose, &touched).zip(&before).try_fold(0.0, |sum, (now, before)| {
            let (outline, centre) = (now[0] - before[0], now[1] - before[1]);
            (outline > -1e-9 && centre > -1e-9).then_some(sum + outline + 0.1 * centre)
        })
    };
    let (parts, spacing) = (uncovered_parts(scene, &touched), world.field.resolution() / f64::from(PARTS));
    let keeps_off_parts = |pose: &Pose| {
        let frame = pose.frame();
        parts.iter().all(|&(part, before)| body.shape.distance(frame.to_local(part)) > before.min(spacing) - 1e-9)
    };
    let is_safe = |command: Twist| {
        let braking =
            std::iter::successors(Some(command), |&last| (last != Twist::ZERO).then(|| limits.brake_on_arc(last)));
        Sweep::new(scene).ignoring(Hazard::Obstacle).check_with(braking, |motion| {
            let mut fresh = false;
            world.for_each_touching(&body.shape, &motion.pose.frame(), 2.0 * TOUCHING, |cell| {
                fresh |= !was_touched(cell)
            });
            !fresh && keeps_off_parts(&motion.pose) && gain(&motion.pose).is_some()
        })
    };
    let unit = [0.0, 1.0, -1.0];
    let targets = (1..27)
        .map(|i| Twist::new(unit[i % 3] * CREEP_SPEED, unit[i / 9] * CREEP_SPEED, unit[i / 3 % 3] * CREEP_TURN_RATE));
    let mut moves: Vec<(f64, Twist)> = targets
        .map(|target| limits.clamp(limits.past_deadband(target)))
        .filter_map(|target| Some((gain(&start.pose.advanced(target, 0.05))?, limits.approach(last, target))))
        .filter(|&(gain, _)| gain > 1e-6)
        .collect();
    moves.sort_by(|a, b| b.0.total_cmp(&a.0));
    moves.into_iter().map(|(_, command)| command).find(|&command| is_safe(command))
}

/// The points of a fine grid over `cells` that lie just outside the footprint, each with its distance from it.
fn uncovered_parts(scene: &Scene, cells: &[Point]) -> Vec<(Point, f64)> {
    let (field, frame) = (&scene.world.field, scene.start.pose.frame());
    let steps = || (0..=PARTS).map(|i| f64::from(i) / f64::from(PARTS) - 0.5);
    let offsets = || steps().flat_map(move |x| steps().map(move |y| Point::new(x, y)));
    let parts =
        cells.iter().flat_map(|&cell| offsets().map(move |offset| field.to_world(field.to_grid(cell) + offset)));
    parts
        .map(|part| (part, scene.body.shape.distance(frame.to_local(part))))
        .filter(|&(_, distance)| distance > 0.0)
        .collect()
}

/// Each cell's distance from the outline, negative inside, and from the outline's centre.
fn distances<'a>(shape: &'a Shape, pose: &Pose, cells: &'a [Point]) -> impl Iterator<Item = [f64; 2]> + 'a {
    let (frame, centre) = (pose.frame(), shape.centre());
    cells.iter().map(move |&cell| frame.to_local(cell)).map(move |cell| [shape.distance(cell), (cell - centre).norm()])
}
