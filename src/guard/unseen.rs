//! The limit on the speed at which the outline enters space that no sensor has seen.
//!
//! The outline enters a cell if it is about to touch it and heads for it, or if it covers it. So a robot may slide out
//! of the unseen space beside it, and a round one may turn in it.

use crate::geometry::{Point, Pose, Twist, left_of};
use crate::robot::Body;
use crate::world::{Sweep, World};

/// An edge slides along a cell while it nears it by less than this share of its speed.
const SLIDING: f64 = 0.2;
/// Unseen cells are looked for this many cells from the outline.
const RANGE: f64 = 4.0;

/// Whether the outline enters an unseen cell too fast, from `start` on, at velocities that each hold for some time.
pub(super) fn enters_unseen(
    world: &World,
    body: &Body,
    start: Pose,
    mut steps: impl Iterator<Item = (Twist, f64)>,
) -> bool {
    let (Some(grid), shape) = (&world.sight.ages, &body.shape) else { return false };
    let (cell, origin) = (grid.resolution, grid.origin.position());
    let room = |pose: &Pose, twist: Twist| {
        let (frame, mut room) = (pose.frame(), (RANGE - 1.0) * cell);
        let [columns, rows] = [(0, grid.width), (1, grid.height)].map(|(axis, count)| {
            let (middle, reach) = ((frame.origin - origin)[axis] / cell, shape.outer_radius() / cell + RANGE);
            ((middle - reach) as usize).min(count)..((middle + reach + 1.0) as usize).min(count)
        });
        for row in rows {
            let cells = &grid.cells[row * grid.width..][columns.clone()];
            for (column, _) in columns.clone().zip(cells).filter(|(_, age)| world.sight.is_unseen(**age, -Point::x())) {
                let centre = origin + Point::new(column as f64 + 0.5, row as f64 + 0.5) * cell;
                let local = frame.to_local(centre);
                room = room.min((shape.least_distance(local) - cell).max(0.0));
                if shape.least_distance(local) < cell {
                    let (distance, outwards) = shape.distance_and_gradient(local);
                    let velocity = Point::new(twist.vx, twist.vy) + left_of(local) * twist.wz;
                    let heads_for = distance < cell && velocity.dot(&outwards) > SLIDING * velocity.norm();
                    let is_new = || shape.distance(start.frame().to_local(centre)) > 0.0;
                    if (heads_for || distance < -cell / 2.0)
                        && is_new()
                        && world.is_unseen(centre, velocity.normalize(), cell)
                    {
                        return -1.0;
                    }
                }
            }
        }
        room
    };
    let mut sweep = Sweep::new(shape, start, cell / 2.0);
    steps.any(|(twist, duration)| {
        let is_fast = shape.top_speed(twist) > body.max_vel_unseen;
        !sweep.advance(twist, duration, 0.0, |pose, _| if is_fast { room(pose, twist) } else { 0.0 })
    })
}
