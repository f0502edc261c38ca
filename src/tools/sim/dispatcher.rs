//! What stands above the controller: it sends, resends and cancels the plan.

use super::base::INSTANT;
use crate::geometry::Pose;
use crate::route::Plan;

/// When the plan is sent again or cancelled.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Schedule {
    /// Times a second that the plan is sent again; zero is never.
    pub resend_rate: f64,
    /// A plan that is sent again begins at the robot, as a global planner's would.
    pub resend_from_robot: bool,
    /// The plan is cancelled once the robot has driven this far, m.
    pub cancel_after: Option<f64>,
    /// A cancelled plan is sent again after this long, s.
    pub cancel_for: f64,
}

/// A change of plan.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Order {
    Follow(Plan),
    Cancel,
}

#[derive(Clone, Debug)]
pub(super) struct Dispatcher {
    schedule: Schedule,
    plan: Plan,
    /// When the plan is next sent.
    due: f64,
    /// The pose of the plan that the robot has come to.
    nearest: usize,
}

impl Dispatcher {
    pub fn new(schedule: Schedule, plan: Plan) -> Self {
        Self { schedule, plan, due: 0.0, nearest: 0 }
    }

    /// Whether the plan will be sent again.
    pub fn has_more(&self) -> bool {
        self.due.is_finite()
    }

    /// Sends nothing from now on.
    pub fn stop(&mut self) {
        (self.due, self.schedule.cancel_after) = (f64::INFINITY, None);
    }

    /// The order for the cycle at `time`, when the robot has `driven` some metres and is at `pose`.
    pub fn order(&mut self, time: f64, driven: f64, pose: Pose) -> Option<Order> {
        if self.schedule.resend_from_robot {
            self.follow(pose);
        }
        if self.schedule.cancel_after.take_if(|after| driven >= *after).is_some() {
            self.due = time + self.schedule.cancel_for;
            return Some(Order::Cancel);
        }
        if time + INSTANT < self.due {
            return None;
        }
        self.due += self.schedule.resend_rate.recip();
        let from_robot = (self.schedule.resend_from_robot && time > 0.0).then(|| self.rest_from(pose)).flatten();
        Some(Order::Follow(from_robot.unwrap_or_else(|| self.plan.clone())))
    }

    fn follow(&mut self, pose: Pose) {
        const POSES_AHEAD: usize = 20;
        let ahead = self.plan.poses().iter().enumerate().skip(self.nearest).take(POSES_AHEAD);
        let nearest = ahead.min_by(|a, b| a.1.distance(&pose).total_cmp(&b.1.distance(&pose)));
        self.nearest = nearest.map_or(self.nearest, |(index, _)| index);
    }

    fn rest_from(&self, pose: Pose) -> Option<Plan> {
        let poses = self.plan.poses();
        Plan::new(&[&[pose], &poses[(self.nearest + 1).min(poses.len() - 1)..]].concat()).ok()
    }
}
