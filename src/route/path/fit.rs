//! Whether the robot fits along a path: the tracking law drives it, with no hurry, and the true outline is swept along.
//!
//! So it covers the turn onto the path, a car that cannot steer as tightly as the path bends, and the turn at the goal.

use super::{End, Follower, Path};
use crate::geometry::{Pose, Twist, wrap};
use crate::robot::Motion;
use crate::route::Request;
use crate::world::{Sweep, TOUCHING};

/// The trial takes steps of this many seconds, each as long as the route's spacing or turning by this many radians.
const STEP: f64 = 0.25;
const TURN_STEP: f64 = 0.3;
/// It may take this many steps for turns on the spot.
const TURNING_STEPS: usize = 60;
/// The last turn is over within this share of the tolerance.
const TURNED: f64 = 0.5;
/// A way through seen space is worth a search where turning by a radian in unseen space takes this many seconds.
const LONG_CREEP: f64 = 4.0;

/// Where the robot does not get on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::route) struct Misfit {
    pub station: f64,
    /// Whether something stands on the path itself there.
    pub is_on_path: bool,
}

/// The first place where the outline has less than `needed` of clearance, or the base cannot keep to the path. A guide
/// that begins by swinging a flank into unseen space does not fit either, since another way may be seen.
pub(in crate::route) fn misfit(request: &Request, path: &Path, goal_yaw: f64, needed: f64) -> Option<Misfit> {
    let Request { params, world, body, limits, mode, pose, .. } = *request;
    let (speed, turn_rate, quick) = (mode.spacing / STEP, TURN_STEP / STEP, [1e6; 3]);
    let [low, high] =
        [limits.low, limits.high].map(|top| top.map(|top| if top == 0.0 { 0.0 } else { speed.copysign(top) }));
    let mut limits = *limits;
    (limits.low, limits.high, limits.speed) = ([low[0], low[1], -turn_rate], [high[0], high[1], turn_rate], speed);
    (limits.acceleration, limits.deceleration, limits.jerk, limits.deadband, limits.period) =
        (quick, quick, [f64::INFINITY; 3], [0.0; 3], STEP);
    let mut follower = Follower::new(path, &limits, body.size, Motion { pose, ..Motion::default() }, false);

    let now = world.clearance(&body.shape, &pose.frame(), 2.0 * body.margin + body.precision);
    let room = |pose: &Pose, needed: f64| body.room(world, &pose.frame(), needed.min(now - TOUCHING).max(TOUCHING));
    let (mut sweep, is_steered) = (Sweep::new(&body.shape, pose, body.precision), limits.kinematics.is_steered());
    let leeway = if mode.tracks { 2.0 * mode.bound } else { path.bound } + follower.offset.abs();
    let creeps_long = body.shape.reach() > LONG_CREEP * body.max_vel_unseen;
    for _ in 0..2 * (path.remaining() / mode.spacing) as usize + TURNING_STEPS {
        let (station, left) = (follower.station, path.until - follower.station);
        if left < body.precision / 4.0 {
            break;
        }
        follower.step(follower.velocity(speed.min(left / STEP), |_| 0.0));
        let is_setting_off = creeps_long && path.is_guide && !path.slides && station - path.here < body.shape.reach();
        if is_setting_off && body.enters_unseen(world, &follower.motion.pose.frame(), follower.motion.velocity) {
            return Some(Misfit { station, is_on_path: false });
        } else if !sweep.to(&follower.motion.pose, |pose| room(pose, needed)) {
            let is_on_path = follower.offset.abs() < path.bound && follower.motion.velocity.speed() > 0.0;
            return Some(Misfit { station, is_on_path });
        } else if is_steered && follower.offset.abs() > leeway {
            return Some(Misfit { station, is_on_path: false });
        }
    }
    let (goal, turn) = (&params.goal, wrap(goal_yaw - sweep.pose.yaw));
    let spin = Twist::new(0.0, 0.0, (turn.abs() - TURNED * goal.yaw_goal_tolerance).max(0.0).copysign(turn));
    let arrives = if is_steered {
        turn.abs() < goal.yaw_goal_tolerance
            && (sweep.pose.position() - path.line.end()).norm() < goal.xy_goal_tolerance
    } else {
        let mut sweep = Sweep::new(&body.shape, sweep.pose, body.precision / 2.0);
        spin.wz * body.shape.reach() == 0.0
            || sweep.advance(spin, 1.0, 0.0, |pose, _| room(pose, body.margin + body.precision / 4.0))
    };
    (path.end == End::Goal && !arrives).then_some(Misfit { station: path.until, is_on_path: false })
}
