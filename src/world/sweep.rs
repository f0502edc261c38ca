//! The one sweep of an outline along a motion.
//!
//! Invariant: no point of the outline moves further between two measurements than the room that the first of them
//! found, or than the least step. So with a least step of no more than the clearance that is asked for, nothing is
//! stepped over. In open space that takes one measurement for many steps.

use crate::geometry::{Pose, Shape, Twist};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Sweep {
    pub pose: Pose,
    /// The outline may move this far before it must be measured again.
    room: f64,
    reach: f64,
    least_step: f64,
}

impl Sweep {
    /// `shape` at `pose`, which is taken to be free.
    pub fn new(shape: &Shape, pose: Pose, least_step: f64) -> Self {
        Self { pose, room: 0.0, reach: shape.reach(), least_step }
    }

    /// Moves on at `twist` for `duration`, while what is measured may come nearer at `closing` m/s by itself.
    ///
    /// `room` is given a pose and the time since the start, and tells how much more clearance the outline has there
    /// than it needs, or less. The sweep ends where that is negative, and returns whether it got through.
    #[inline]
    pub fn advance(
        &mut self,
        twist: Twist,
        duration: f64,
        closing: f64,
        mut room: impl FnMut(&Pose, f64) -> f64,
    ) -> bool {
        let (start, speed, mut elapsed) = (self.pose, twist.point_speed(self.reach) + closing, 0.0);
        while elapsed < duration {
            let step = (self.room.max(self.least_step) / speed).min(duration - elapsed);
            elapsed = if step < duration - elapsed { elapsed + step } else { duration };
            (self.pose, self.room) = (start.advanced(twist, elapsed), self.room - speed * step);
            if self.room <= 1e-9 {
                self.room = room(&self.pose, elapsed);
                if self.room < 0.0 {
                    return false;
                }
            }
        }
        true
    }

    /// Moves on to `pose` along an arc, past things that stand.
    #[inline]
    pub fn to(&mut self, pose: &Pose, mut room: impl FnMut(&Pose) -> f64) -> bool {
        self.advance(Twist::between(&self.pose, pose, 1.0), 1.0, 0.0, |pose, _| room(pose))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::world::World;

    #[test]
    fn nothing_is_stepped_over_and_open_space_takes_few_measurements() {
        let (world, shape) = (World::drawn(|x, y| (x - 0.025).abs() < 0.02 && y > 0.9), Shape::rectangle(2.0, 0.2));
        let sweep = |start: Pose, twist: Twist| {
            let mut count = 0;
            let room = |pose: &Pose, _| {
                count += 1;
                world.clearance(&shape, &pose.frame(), 1.0) - 0.02
            };
            (Sweep::new(&shape, start, 0.02).advance(twist, 1.0, 0.0, room), count)
        };
        // Both ends of the half turn are free, and its middle is not.
        assert!(!sweep(Pose::default(), Twist::new(0.0, 0.0, std::f64::consts::PI)).0);
        assert!(!sweep(Pose::new(-2.0, 2.0, 0.0), Twist::new(4.0, 0.0, 0.0)).0);
        assert_eq!(sweep(Pose::new(-2.0, -2.0, 0.0), Twist::new(3.0, 0.0, 0.0)), (true, 4));
    }
}
