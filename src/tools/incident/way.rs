//! One plan for the whole stretch.

use std::sync::Arc;

use crate::geometry::{Polyline, Pose};
use crate::route::Plan;

/// A pass of the plan that is no more than this much farther from the robot than the nearest is as near, m.
const AS_NEAR: f64 = 0.1;
/// A new plan is compared with the old one at about so many of its poses.
const COMPARED: usize = 100;

/// The first plan from where the robot is. A later one takes over where the robot then was, if it goes another way.
#[derive(Default)]
pub(super) struct Way {
    pub poses: Vec<Pose>,
    /// How many later plans took over.
    pub changes: usize,
    /// Where the latest of them begins.
    joint: usize,
    last: Option<Arc<Plan>>,
}

impl Way {
    /// `origin` is the plan's frame in the robot's. Plans that stay within `tolerance` of each other go the same way.
    pub fn look(&mut self, plan: &Arc<Plan>, origin: Pose, robot: Pose, tolerance: f64) {
        if self.last.replace(plan.clone()).is_some_and(|last| Arc::ptr_eq(&last, plan)) {
            return;
        }
        let new: Vec<Pose> = plan.poses().iter().map(|pose| origin.compose(pose)).collect();
        let new = from_robot(&new, robot);
        if let (Some(goal), Some(new_goal)) = (self.poses.last(), new.last()) {
            let (old, mut line) = (&self.poses[self.joint..], Polyline::default());
            line.assign(old.iter().map(Pose::position));
            let strays = |pose: &Pose| line.nearest(pose.position(), 0.0, line.length()).1 > tolerance;
            // A plan begins at the robot, wherever that has swerved to.
            let mut ahead = new
                .iter()
                .step_by(new.len() / COMPARED + 1)
                .skip_while(|pose| strays(pose) && pose.distance(&robot) < 4.0 * tolerance);
            if goal.distance(new_goal) <= tolerance && !ahead.any(strays) {
                return;
            }
            self.joint += old.len() - from_robot(old, robot).len();
            self.poses.truncate(self.joint);
            self.changes += 1;
        }
        self.poses.extend(new);
    }
}

/// `poses` from the start of the leg on which they first pass the robot.
fn from_robot(poses: &[Pose], robot: Pose) -> &[Pose] {
    let gap = |leg: &[Pose]| {
        let [from, to] = [leg[0].position(), leg[1].position()];
        (from.lerp(&to, crate::geometry::segment_fraction(from, to, robot.position())) - robot.position()).norm()
    };
    let gaps: Vec<f64> = poses.windows(2).map(gap).collect();
    let least = gaps.iter().copied().fold(f64::MAX, f64::min);
    let is_pass = |&at: &usize| gaps[at] <= least + AS_NEAR && gaps.get(at + 1).is_none_or(|&next| next > gaps[at]);
    &poses[(0..gaps.len()).find(is_pass).unwrap_or(0)..]
}
