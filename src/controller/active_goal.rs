//! One plan, from when it is set until the robot arrives or gives up.

use super::arrival::{Approach, Arrival};
use super::localiser::Localiser;
use crate::behaviour::{Effect, Outcome, ReasonKind};
use crate::geometry::{Pose, Twist, wrap};
use crate::params::Params;
use crate::robot::{Body, Input};
use crate::route::{Gap, Plan, Progress, ProgressTimer, Stage};

/// A goal that has moved less than this, in metres and radians, is the same one, sent again by a global planner.
const SAME_GOAL: f64 = 0.02;
/// The robot stops for a cusp when braking ends this short of it, and no earlier than that far from it, both as
/// multiples of its precision. One that can get no nearer changes gear from as far as it is large.
const CUSP_SLACK: f64 = 0.4;
const CUSP_RANGE: f64 = 2.0;
/// It changes gear once odometry shows less than this many times its precision in a second.
const STOPPED: f64 = 0.6;
/// The goal check runs over the plan's last stretch: this many tolerances and the robot's size.
const LAST_STRETCH: f64 = 1.6;
/// A recovery is slow and stays in one place, so only this share of its time counts against the robot, while odometry
/// shows more than that speed.
const RECOVERY_SHARE: f64 = 0.25;
const MOVING: f64 = 0.01;

#[derive(Debug)]
pub(super) struct ActiveGoal {
    pub localiser: Localiser,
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
    /// The goal of `plan`, which takes over from `old` what still holds. Also tells whether the goal is the same.
    pub fn new(plan: Plan, body: &Body, old: Option<Self>) -> (Self, bool) {
        let localiser = old.as_ref().map(|old| old.localiser).unwrap_or_default();
        let fresh = |progress| Self {
            localiser,
            progress,
            arrival: Arrival::default(),
            timer: ProgressTimer::default(),
            outcome: None,
            dropped: false,
            at_cusp: false,
        };
        let Some(old) = old else { return (fresh(Progress::new(plan, body)), false) };
        let (was, live) = (old.progress.goal(), old.is_active());
        let same_plan = *old.progress.plan() == plan && old.outcome != Some(ReasonKind::Arrived);
        let mut active_goal = fresh(if same_plan { old.progress } else { Progress::new(plan, body) });
        let goal = active_goal.progress.goal();
        let same_goal = goal.distance(&was) < SAME_GOAL && wrap(goal.yaw - was.yaw).abs() < SAME_GOAL && !old.dropped;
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
    pub fn stage(&mut self, approach: &Approach, local: &Pose) -> Stage {
        let Approach { params, limits, last, base, blocked, body, .. } = *approach;
        let left = self.progress.leg_end() - self.progress.station();
        if !self.progress.is_last_leg() {
            let run_out = last.speed() * limits.braking_time(last) / 2.0;
            self.at_cusp |= left <= (run_out + CUSP_SLACK * body.precision).min(CUSP_RANGE * body.precision)
                || (blocked && left < body.size);
            if self.at_cusp && last == Twist::ZERO && base.measured().speed() < STOPPED * body.precision {
                self.progress.next_leg(local, body);
                self.at_cusp = false;
            } else if self.at_cusp {
                return Stage::StopAtCusp;
            }
        }
        // A plan that passes its goal on the way, as a loop does, has not ended there.
        if self.progress.is_last_leg()
            && self.progress.remaining() <= LAST_STRETCH * params.xy_goal_tolerance + body.size
        {
            self.arrival.update(approach)
        } else {
            self.arrival = Arrival::Approaching;
            Stage::Following
        }
    }

    /// Checks for arrival and for progress after a cycle, and returns the reason to report. A `supervised` controller
    /// leaves ending the goal to its caller.
    pub fn review(&mut self, params: &Params, input: &Input, cycle: Outcome, gap: Gap, supervised: bool) -> ReasonKind {
        if let Some(outcome) = &self.outcome {
            return outcome.clone();
        }
        let (goal, period) = (&params.goal, params.robot.controller_frequency.recip());
        let is_recovering = cycle.effect == Effect::Recovering;
        if is_recovering {
            self.arrival = Arrival::Approaching;
        }
        let elapsed =
            period * if is_recovering && input.velocity.point_speed(1.0) > MOVING { RECOVERY_SHARE } else { 1.0 };
        let idle = self.timer.update(&input.pose, elapsed, goal.required_movement_radius, goal.required_movement_angle);
        let outcome = match cycle.effect {
            _ if self.arrival == Arrival::Arrived => ReasonKind::Arrived,
            Effect::GivesUp => cycle.reason,
            _ if supervised || idle <= goal.movement_time_allowance => return cycle.reason,
            Effect::Blocked => ReasonKind::GaveUpBlocked(gap),
            _ => ReasonKind::GaveUpNoProgress,
        };
        self.outcome = (!supervised).then(|| outcome.clone());
        outcome
    }
}
