//! Keeping a tight goal still under a localiser that corrects in jumps.
//!
//! A jump just before the goal says no more about where the goal is than the last one did, and a robot that followed
//! each would never finish. So near the goal, and during a manoeuvre, the plan's frame is held, for as long as the
//! localiser strays from it by no more than it usually does. A localiser that has not been seen to jump is always
//! followed.

use crate::geometry::{Pose, wrap};
use crate::params::Goal;
use crate::robot::{Body, Input};

/// The frame is held from this many of the robot's precision outside the tolerance. No goal is missed by more in all.
const RANGE: f64 = 4.0;
/// The localiser may stray by this many times its usual jump, which is a mean over about this many.
const STRAYING: f64 = 5.0;
const JUMPS: f64 = 8.0;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Localiser {
    /// The origin of the plan's frame as it was last given, and as it is held.
    origins: Option<[Pose; 2]>,
    /// The usual distance by which a correction moves the robot, and how many there were.
    jump: f64,
    count: f64,
}

impl Localiser {
    /// The origin of the plan's frame to steer by, on the way to `goal` in that frame.
    pub fn origin(&mut self, input: &Input, goal: &Pose, params: &Goal, body: &Body, manoeuvres: bool) -> Pose {
        let (given, tolerance) = (input.plan_origin, params.xy_goal_tolerance);
        let [last, held] = self.origins.unwrap_or([given; 2]);
        let [now, before, steady] = [given, last, held].map(|origin| origin.inverse().compose(&input.pose));
        let is_near = steady.distance(goal) < tolerance + RANGE * body.precision;
        if !is_near && given != last {
            self.count = (self.count + 1.0).min(JUMPS);
            self.jump += (now.distance(&before) - self.jump) / self.count;
        }
        let strays = now.distance(&steady) >= (STRAYING * self.jump).min(RANGE * body.precision - tolerance)
            || wrap(now.yaw - steady.yaw).abs() > params.yaw_goal_tolerance;
        let origin = if params.stateful && (is_near || manoeuvres) && !strays { held } else { given };
        self.origins = Some([given, origin]);
        origin
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Twist;
    use crate::params::Params;

    /// How far aside the goal is put by a `last` correction 10 cm before it, after corrections of `usual` on the way.
    fn followed(usual: f64, last: f64) -> f64 {
        let (mut params, mut localiser) = (Params::default(), Localiser::default());
        params.goal.xy_goal_tolerance = 0.05;
        let mut aside = |x: f64, y: f64| {
            let input = Input::new(x, Pose::new(x, 0.0, 0.0), Twist::ZERO);
            let input = Input { plan_origin: Pose::new(0.0, y, 0.0), ..input };
            localiser.origin(&input, &Pose::new(3.0, 0.0, 0.0), &params.goal, &Body::new(&params), false).y
        };
        for step in 0..=10 {
            assert_eq!(aside(0.25 * f64::from(step), usual * f64::from(step % 2)), usual * f64::from(step % 2));
        }
        aside(2.9, last)
    }

    #[test]
    fn a_usual_jump_leaves_the_goal_where_it_is_and_any_other_moves_it() {
        assert_eq!([followed(0.03, 0.06), followed(0.03, 0.2), followed(0.0, 0.02)], [0.0, 0.2, 0.02]);
    }
}
