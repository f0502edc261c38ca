//! One plan, from when it is set until the robot arrives or gives up.

use super::ReasonKind;
use super::arrival::{Approach, Arrival};
use crate::geometry::{Pose, Twist, wrap};
use crate::route::{Plan, Progress, ProgressTimer};

#[derive(Debug)]
pub(super) struct ActiveGoal {
    pub progress: Progress,
    pub arrival: Arrival,
    pub timer: ProgressTimer,
    /// How it ended, once it has.
    pub outcome: Option<ReasonKind>,
    /// Set aside by `clear_plan`. It is kept because the same plan may be sent again.
    pub dropped: bool,
    at_cusp: bool,
}

impl ActiveGoal {
    /// The active_goal for `plan`, which takes over from `old` what still holds. Also tells whether the goal is the same.
    pub fn new(plan: Plan, old: Option<Self>) -> (Self, bool) {
        let fresh = |progress| Self {
            progress,
            arrival: Arrival::default(),
            timer: ProgressTimer::default(),
            outcome: None,
            dropped: false,
            at_cusp: false,
        };
        let Some(old) = old else { return (fresh(Progress::new(plan)), false) };
        let (was, live) = (old.progress.goal(), old.is_active());
        let same_plan = *old.progress.plan() == plan && old.outcome != Some(ReasonKind::Arrived);
        let mut active_goal = fresh(if same_plan { old.progress } else { Progress::new(plan) });
        let goal = active_goal.progress.goal();
        let same_goal = goal.distance(&was) < 0.02 && wrap(goal.yaw - was.yaw).abs() < 0.02 && !old.dropped;
        if same_goal {
            active_goal.arrival = old.arrival;
            active_goal.at_cusp = same_plan && old.at_cusp;
            active_goal.timer = if live { old.timer } else { active_goal.timer };
        }
        (active_goal, same_goal && live)
    }

    pub fn is_active(&self) -> bool {
        !self.dropped && self.outcome.is_none()
    }

    /// Stops at cusps, and stops and turns at the goal. `local` is the robot's pose in the plan's frame.
    pub fn wish(&mut self, approach: &Approach, local: &Pose) -> Option<(Twist, ReasonKind)> {
        let Approach { params, limits, last, measured, blocked, .. } = *approach;
        let left = self.progress.leg_end() - self.progress.station();
        if !self.progress.is_last_leg() {
            let run_out = last.speed() * limits.braking_time(last) / 2.0;
            self.at_cusp |= left <= (run_out + 0.02).min(0.1) || (blocked && left < 0.5);
            if self.at_cusp && last == Twist::ZERO && measured.speed() < 0.03 {
                self.progress.next_leg(local);
                self.at_cusp = false;
            } else if self.at_cusp {
                return Some((Twist::ZERO, ReasonKind::StoppingAtCusp));
            }
        }
        // A plan that passes its goal on the way, as a loop does, has not ended there.
        if self.progress.is_last_leg() && self.progress.remaining() <= 1.6 * params.xy_goal_tolerance + 0.5 {
            self.arrival.update(approach)
        } else {
            self.arrival = Arrival::Approaching;
            None
        }
    }
}
