//! Notices a localiser whose corrections hide the slip of the tyres.

use super::Time;
use crate::geometry::{Point, Pose};
use crate::robot::Input;

/// The estimator sees no slip in corrections that come this seldom, s.
const SELDOM: f64 = 0.25;
/// A correction of this size, m, at this speed, m/s, is more than a localiser's own error.
const LARGE: f64 = 0.08;
const MOVING: f64 = 0.1;

#[derive(Debug, Default)]
pub(super) struct LocaliserWatch {
    /// The origin of the plan's frame, and since when it has been there.
    steady: Option<(Pose, Time)>,
    has_told: bool,
    pub notice: Option<String>,
}

impl LocaliserWatch {
    pub fn observe(&mut self, input: &Input, now: Time) {
        let (origin, since) = *self.steady.get_or_insert((input.plan_origin, now));
        if origin == input.plan_origin {
            return;
        }
        self.steady = Some((input.plan_origin, now));
        let place = |origin: Pose| -> Point { origin.frame().to_local(input.pose.position()) };
        let (step, waited) = ((place(origin) - place(input.plan_origin)).norm(), now.since(since));
        if step >= LARGE
            && waited >= SELDOM
            && input.velocity.speed() >= MOVING
            && !std::mem::replace(&mut self.has_told, true)
        {
            self.notice = Some(format!(
                "the localiser moved the robot by {step:.2} m at once, after {waited:.1} s. The slip of the tyres cannot \
                 be learnt from such steps. If the floor is slippery, set `max_traction`"
            ));
        }
    }
}
