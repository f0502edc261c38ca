//! A plan in the legs that Nav2's path handler cuts it into.
//!
//! The handler gives out the next leg only once the robot has been within its tolerances of the last one's end, and the
//! goal cannot be reached before. So each such end is a goal of its own here.

use crate::error::InputError;
use crate::geometry::{Point, Pose, wrap};
use crate::route::Plan;

/// A shorter step between two poses is a turn on the spot, as in Nav2, m.
const ON_THE_SPOT: f64 = 1e-4;
/// The next leg begins within this share of the tolerances, so that the handler has surely moved on too.
const SURELY: f64 = 0.98;

/// Where the path handler ends a leg.
#[derive(Clone, Copy, Debug)]
pub(super) struct Constraints {
    pub at_cusps: bool,
    /// Once a turn on the spot has gone further than this, rad.
    pub least_rotation: Option<f64>,
    /// In position and in heading.
    pub tolerance: (f64, f64),
}

impl Constraints {
    /// The index of the pose at which the first leg of `poses` ends, if another follows.
    fn first_end(&self, poses: &[Pose]) -> Option<usize> {
        let (mut last_step, mut turned) = (Point::zeros(), 0.0);
        let end = poses.windows(2).enumerate().find_map(|(index, pair)| {
            let step = pair[1].position() - pair[0].position();
            if step.norm() > ON_THE_SPOT {
                turned = 0.0;
                return (std::mem::replace(&mut last_step, step).dot(&step) < 0.0 && self.at_cusps).then_some(index);
            }
            turned += wrap(pair[1].yaw - pair[0].yaw).abs();
            self.least_rotation.filter(|&least| turned > least).map(|_| index)
        });
        end.filter(|_| poses.len() >= 3)
    }
}

#[derive(Debug)]
pub(super) struct Legs {
    whole: Plan,
    constraints: Option<Constraints>,
    /// The index of this leg's first pose, and of its last if another leg follows.
    start: usize,
    end: Option<usize>,
}

impl Legs {
    pub fn new(whole: Plan, constraints: Option<Constraints>) -> Self {
        let end = constraints.and_then(|constraints| constraints.first_end(whole.poses()));
        Self { whole, constraints, start: 0, end }
    }

    pub fn current(&self) -> Result<Plan, InputError> {
        let poses = self.whole.poses();
        Plan::new(&poses[self.start..self.end.map_or(poses.len(), |end| end + 1)])
    }

    /// The tolerances of this leg's end, unless that is the goal.
    pub fn tolerance(&self) -> Option<(f64, f64)> {
        self.end.and(self.constraints).map(|Constraints { tolerance: (xy, yaw), .. }| (SURELY * xy, SURELY * yaw))
    }

    /// Moves on if `robot`, in the plan's frame, is at this leg's end. Tells whether it did.
    pub fn advance(&mut self, robot: &Pose) -> bool {
        let (Some(end), Some((xy, yaw)), poses) = (self.end, self.tolerance(), self.whole.poses()) else {
            return false;
        };
        let is_there = robot.distance(&poses[end]) <= xy && wrap(poses[end].yaw - robot.yaw).abs() <= yaw;
        if is_there {
            let next = self.constraints.and_then(|constraints| constraints.first_end(&poses[end + 1..]));
            (self.start, self.end) = (end, next.map(|next| end + 1 + next));
        }
        is_there
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The count of poses in each leg, for a robot that gets to each end.
    fn lengths(poses: &[(f64, f64)], at_cusps: bool, least_rotation: Option<f64>) -> Vec<usize> {
        let plan = Plan::new(&poses.iter().map(|&(x, yaw)| Pose::new(x, 0.0, yaw)).collect::<Vec<_>>()).unwrap();
        let mut legs = Legs::new(plan, Some(Constraints { at_cusps, least_rotation, tolerance: (0.2, 0.4) }));
        let mut lengths = Vec::new();
        loop {
            let leg = legs.current().unwrap();
            let end = *leg.poses().last().unwrap();
            lengths.push(leg.poses().len());
            assert!(!legs.advance(&Pose { y: 0.2, ..end }) && !legs.advance(&Pose { yaw: end.yaw + 0.4, ..end }));
            if !legs.advance(&end) {
                return lengths;
            }
        }
    }

    #[test]
    fn a_leg_ends_at_a_cusp_or_in_a_turn_on_the_spot_where_that_is_enforced() {
        let shunt = [0.0, 1.0, 2.0, 1.0, 0.0, -1.0, 0.0].map(|x| (x, 0.0));
        assert_eq!((lengths(&shunt, true, None), lengths(&shunt, false, Some(0.7))), (vec![3, 4, 2], vec![7]));
        let spin = [(0.0, 0.0), (1.0, 0.0), (1.0, 0.5), (1.0, 1.0), (2.0, 1.0)];
        assert_eq!((lengths(&spin, false, Some(0.7)), lengths(&spin, true, None)), (vec![3, 3], vec![5]));
    }
}
