//! Driving the plan as it is drawn: its curvature is fed forward, and errors in position and heading are fed back.

use super::interface::Behaviour;
use super::{Move, Proposal, ReasonKind};
use crate::geometry::{Pose, Twist, wrap};
use crate::route::{Context, Guidance, MOST_POINTS};

/// The most turn rate for each radian of error, in 1/s. More would follow the noise of the heading.
const HEADING_GAIN: f64 = 3.0;
/// A car takes out an error of heading this many times as fast as one of position, which damps it well.
const STEERING_GAIN: f64 = 4.0;
/// With more than this left to turn, in radians, the robot turns on the spot.
const TURN_FIRST: f64 = 0.6;
/// The share of its leeway that the robot may drift by while it takes out an error of heading.
const DRIFT_SHARE: f64 = 0.3;

#[derive(Debug)]
pub(super) struct TrackPlan {
    poses: Vec<Pose>,
}

impl TrackPlan {
    pub fn new() -> Self {
        Self { poses: Vec::with_capacity(MOST_POINTS) }
    }
}

impl Behaviour for TrackPlan {
    fn propose(&mut self, context: &Context) -> Option<Proposal<'_>> {
        context.route.is_tracked.then(|| {
            self.poses.clone_from(&context.route.track.poses);
            let braking = if context.limits.kinematics.is_holonomic() { &[] } else { &self.poses[..] };
            Proposal::new(Move::Towards(velocity(context), braking), ReasonKind::for_driving(context.route))
        })
    }

    fn trajectory(&self) -> Option<Vec<Pose>> {
        Some(self.poses.clone())
    }
}

fn velocity(context: &Context) -> Twist {
    let Context { params, limits, route, pose, velocity, .. } = *context;
    let (track, now) = (&route.track, velocity.speed());
    let Guidance { course, yaw, leeway, join_length } = track.guidance();
    let slides = limits.kinematics.is_holonomic() && !params.following.global_plan_overwrite_orientation;
    let error = wrap(yaw - pose.yaw);

    let braking = if slides { limits.deceleration[0].min(limits.deceleration[1]) } else { limits.deceleration[0] };
    let to_stop = limits.closing(0, track.length.min(1e6) * braking / limits.deceleration[0]);
    let mut speed = track.speed(now * limits.period, braking).min(to_stop);
    if !slides {
        speed = speed.min(limits.top_speed(route.reverse));
    }
    if !limits.kinematics.is_steered() {
        let drift = if slides { 0.0 } else { error.abs() * limits.turn_time(error) / 2.0 };
        speed = speed.min(DRIFT_SHARE * leeway / drift) * (1.0 - (error / TURN_FIRST).powi(2)).max(0.0);
    }
    if speed > 0.0 {
        speed = speed.max(limits.deadband[0].next_up());
    }

    // The turn rate ramps through a change of curvature, so it takes the mean over the time that a ramp needs.
    let next = limits.ramp(0, now, speed, limits.period);
    let ramp = limits.top_turn_rate() / limits.acceleration[2] / 2.0;
    let ahead = next * track.turn(next * limits.period / 2.0, next * ramp.max(limits.period));
    let gain = if limits.kinematics.is_steered() {
        HEADING_GAIN.min(STEERING_GAIN * next / join_length)
    } else {
        HEADING_GAIN
    };
    let wz = ahead + limits.closing(2, error).abs().min(gain * error.abs()).copysign(error);
    if slides {
        let (sin, cos) = (course - pose.yaw).sin_cos();
        Twist { wz, ..limits.fit(Twist::new(speed * cos, speed * sin, 0.0)) }
    } else {
        Twist::new(route.gear() * if limits.kinematics.is_steered() { next } else { speed }, 0.0, wz)
    }
}
