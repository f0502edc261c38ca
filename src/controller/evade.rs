//! Getting out of the way of a moving obstacle that would hit the robot even at rest.
//!
//! The planners give way in good time where there is time. This is for the last moment: while stopping is no refuge,
//! some swerves are rolled out at the base's full limits, and once even the best leaves little room, it is driven.

use super::sweep::Scene;
use crate::geometry::{Pose, Twist, wrap};
use crate::world::World;

const HORIZON: f64 = 4.0;
const STEP: f64 = 0.05;
/// Within this time, in seconds, a swerve must reach a place from which the robot can stop untouched.
const COMMITMENT: f64 = 2.0;
/// While one swerve leaves this much room, in metres, the planner goes on.
const ROOM: f64 = 0.2;

/// A linear velocity and a heading to turn to.
#[derive(Clone, Copy)]
struct Swerve {
    velocity: Twist,
    yaw: f64,
}

/// The commands of a swerve after `last`, if the robot must swerve now and can.
pub(super) fn evade(scene: &Scene, last: Twist) -> Option<Vec<Twist>> {
    let Scene { world, body, limits, start, .. } = *scene;
    if world.moving().is_empty()
        || (Swerve { velocity: Twist::ZERO, yaw: start.pose.yaw }).room(scene) > 2.0 * body.margin
    {
        return None;
    }
    let linear = [(limits.high[0], 0.0), (limits.low[0], 0.0), (0.0, limits.high[1]), (0.0, limits.low[1])];
    let mut best: Option<(f64, Swerve)> = None;
    for velocity in
        linear.map(|(vx, vy)| Twist::new(vx, vy, 0.0)).into_iter().filter(|&velocity| velocity != Twist::ZERO)
    {
        for turn in [0.0, -0.3, 0.3, -0.7, 0.7, -1.2, 1.2, -1.8, 1.8] {
            let swerve = Swerve { velocity, yaw: start.pose.yaw + turn };
            let room = swerve.room(scene);
            if room >= ROOM {
                return None;
            } else if room > best.map_or(body.margin / 2.0, |(most, _)| most) {
                best = Some((room, swerve));
            }
        }
    }
    best.map(|(_, swerve)| swerve.commands(scene, last))
}

impl Swerve {
    fn target(self, scene: &Scene, pose: &Pose) -> Twist {
        scene.limits.clamp(Twist { wz: scene.limits.closing(2, wrap(self.yaw - pose.yaw)), ..self.velocity })
    }

    fn commands(self, scene: &Scene, mut last: Twist) -> Vec<Twist> {
        let Scene { limits, start: mut motion, .. } = *scene;
        let next = || {
            last = limits.approach(last, self.target(scene, &motion.pose));
            motion.accelerate(limits, last, limits.period);
            motion.coast(limits.period);
            last
        };
        std::iter::repeat_with(next).take((COMMITMENT / limits.period).ceil() as usize).collect()
    }

    /// The least distance from moving obstacles on the way. The robot brakes short of standing ones; minus infinity if
    /// it cannot.
    fn room(self, scene: &Scene) -> f64 {
        let Scene { world, body, limits, start: mut motion, .. } = *scene;
        let is_free = |pose: &Pose| body.discs.clearance(world, &pose.frame(), body.margin) > body.margin;
        let (mut room, mut braking) = (ROOM, self.velocity == Twist::ZERO);
        for _ in 0..(HORIZON / STEP) as usize {
            let run_out =
                motion.pose.advanced(motion.velocity, limits.braking_time(motion.velocity) / 2.0 + 2.0 * STEP);
            braking |= !is_free(&run_out);
            motion.accelerate(limits, if braking { Twist::ZERO } else { self.target(scene, &motion.pose) }, STEP);
            motion.coast(STEP);
            if self.velocity != Twist::ZERO && !is_free(&motion.pose) {
                return f64::NEG_INFINITY;
            }
            room =
                room.min(World::clearance_from(world.moving(), &body.shape, &motion.pose.frame(), motion.time, ROOM));
            if room <= 0.0 {
                break;
            }
        }
        room
    }
}
