//! Getting out of the way of a moving obstacle that would hit the robot even at rest.
//!
//! The planners give way in good time where there is time. This is for the last moment: while stopping is no refuge,
//! some swerves are rolled out at the base's full limits, and once even the best leaves little room, it is driven.

use super::interface::Behaviour;
use super::{Effect, Move, Proposal, ReasonKind};
use crate::geometry::{Pose, Twist, wrap};
use crate::route::Context;
use crate::world::World;

const HORIZON: f64 = 4.0;
const STEP: f64 = 0.05;
/// Within this time, in seconds, a swerve must reach a place from which the robot can stop untouched.
const COMMITMENT: f64 = 2.0;
/// While one swerve leaves this much room, in metres, the planner goes on.
const ROOM: f64 = 0.2;

/// A linear velocity and a heading to turn to.
#[derive(Clone, Copy)]
struct Escape {
    velocity: Twist,
    yaw: f64,
}

#[derive(Debug, Default)]
pub(super) struct Swerve {
    commands: Vec<Twist>,
}

impl Behaviour for Swerve {
    fn propose(&mut self, context: &Context) -> Option<Proposal<'_>> {
        let escape = best_escape(context)?;
        self.commands.clear();
        self.commands.extend(escape.commands(context));
        let proposal = Proposal::new(Move::Sequence(&self.commands), ReasonKind::Swerving).with(Effect::Recovering);
        Some(Proposal { is_optional: true, ..proposal })
    }
}

/// The way out, if the robot must swerve now and can.
fn best_escape(context: &Context) -> Option<Escape> {
    let Context { world, body, limits, pose, .. } = *context;
    if world.moving().is_empty() || (Escape { velocity: Twist::ZERO, yaw: pose.yaw }).room(context) > 2.0 * body.margin
    {
        return None;
    }
    let linear = [(limits.high[0], 0.0), (limits.low[0], 0.0), (0.0, limits.high[1]), (0.0, limits.low[1])];
    let mut best: Option<(f64, Escape)> = None;
    for velocity in
        linear.map(|(vx, vy)| Twist::new(vx, vy, 0.0)).into_iter().filter(|&velocity| velocity != Twist::ZERO)
    {
        for turn in [0.0, -0.3, 0.3, -0.7, 0.7, -1.2, 1.2, -1.8, 1.8] {
            let swerve = Escape { velocity, yaw: pose.yaw + turn };
            let room = swerve.room(context);
            if room >= ROOM {
                return None;
            } else if room > best.map_or(body.margin / 2.0, |(most, _)| most) {
                best = Some((room, swerve));
            }
        }
    }
    best.map(|(_, swerve)| swerve)
}

impl Escape {
    fn target(self, context: &Context, pose: &Pose) -> Twist {
        context.limits.clamp(Twist { wz: context.limits.closing(2, wrap(self.yaw - pose.yaw)), ..self.velocity })
    }

    fn commands(self, context: &Context) -> impl Iterator<Item = Twist> {
        let mut last = context.velocity;
        let (Context { limits, .. }, mut motion) = (*context, context.motion());
        let next = move || {
            last = limits.approach(last, self.target(context, &motion.pose));
            motion.accelerate(limits, last, limits.period);
            motion.coast(limits.period);
            last
        };
        std::iter::repeat_with(next).take((COMMITMENT / limits.period).ceil() as usize)
    }

    /// The least distance from moving obstacles on the way. The robot brakes short of standing ones; minus infinity if
    /// it cannot.
    fn room(self, context: &Context) -> f64 {
        let (Context { world, body, limits, .. }, mut motion) = (*context, context.motion());
        let is_free = |pose: &Pose| body.discs.clearance(world, &pose.frame(), body.margin) > body.margin;
        let (mut room, mut braking) = (ROOM, self.velocity == Twist::ZERO);
        for _ in 0..(HORIZON / STEP) as usize {
            let run_out =
                motion.pose.advanced(motion.velocity, limits.braking_time(motion.velocity) / 2.0 + 2.0 * STEP);
            braking |= !is_free(&run_out);
            motion.accelerate(limits, if braking { Twist::ZERO } else { self.target(context, &motion.pose) }, STEP);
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
