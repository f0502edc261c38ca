//! Getting out of the way of a moving obstacle that would hit the robot even at rest.
//!
//! The route gives way in good time where there is time. This is for when there is not: while stopping is no refuge,
//! some swerves are rolled out at the base's full limits. The best is driven if it is clearly safer than the route, or
//! if the planner and the guard have found no way to drive that.

use super::interface::Behaviour;
use super::{Effect, Hazard, Move, Outcome, Proposal, ReasonKind};
use crate::geometry::{Pose, Twist, wrap};
use crate::route::{Context, Crowd, Risk, Stage};

/// A swerve is rolled out for this long, in steps of this, s.
const HORIZON: f64 = 3.0;
const STEP: f64 = 0.1;
/// Within this time, in seconds, a swerve must reach a place from which the robot can stop untouched.
const COMMITMENT: f64 = 2.0;
/// The turns that are tried, rad.
const TURNS: [f64; 11] = [0.0, -0.3, 0.3, -0.7, 0.7, -1.2, 1.2, -1.8, 1.8, -2.5, 2.5];
/// Stopping is a refuge while its risk is under this. A graze that is about to happen has a risk of 1.
const REFUGE: f64 = 0.3;
/// A swerve must have this much less risk than the route to begin, and this much less to go on.
const BEGIN: f64 = 0.25;
const GO_ON: f64 = 0.05;
/// What it adds to the risk to head away from the route, to reverse, where most robots see little, and to change the
/// heading that was chosen, for each radian.
const AWAY: f64 = 0.08;
const REVERSING: f64 = 0.15;
const WAVERING: f64 = 0.02;
/// After the planner or the guard has stopped the robot, the route is not relied on for this long, s.
const DISTRUST: f64 = 0.5;

/// A linear velocity and a heading to turn to.
#[derive(Clone, Copy, Debug)]
struct Escape {
    velocity: Twist,
    yaw: f64,
}

#[derive(Debug, Default)]
pub(super) struct Swerve {
    commands: Vec<Twist>,
    /// The heading of this cycle's swerve, or of the last cycle's until there is one.
    yaw: Option<f64>,
    /// For how much longer the route is not relied on.
    distrust: f64,
}

impl Behaviour for Swerve {
    fn propose(&mut self, context: &Context) -> Option<Proposal<'_>> {
        let context = &Context { limits: context.route.dodge.full.as_ref().unwrap_or(context.limits), ..*context };
        let escape = self.best_escape(context)?;
        self.yaw = Some(escape.yaw);
        self.commands.clear();
        self.commands.extend(escape.commands(context));
        let proposal = Proposal::new(Move::Sequence(&self.commands), ReasonKind::Swerving).with(Effect::Recovering);
        Some(Proposal { is_optional: true, ..proposal })
    }

    fn review(&mut self, context: &Context, outcome: &Outcome, is_own: bool) {
        let is_stopped = matches!(outcome.effect, Effect::Stalled | Effect::Blocked)
            || outcome.reason == ReasonKind::GuardBraking(Hazard::MovingObstacle);
        self.distrust = if is_stopped { DISTRUST } else { (self.distrust - context.limits.period).max(0.0) };
        self.yaw = self.yaw.filter(|_| is_own);
    }

    fn interrupt(&mut self) {
        (self.yaw, self.distrust) = (None, 0.0);
    }
}

impl Swerve {
    /// The way out, if the robot must swerve now and can.
    fn best_escape(&self, context: &Context) -> Option<Escape> {
        let Context { limits, pose, route, .. } = *context;
        let crowd = Crowd::new(context)?;
        let at_rest = Escape { velocity: Twist::ZERO, yaw: pose.yaw }.risk(context, &crowd, f64::INFINITY);
        if at_rest < REFUGE {
            return None;
        }
        let follows = route.stage == Stage::Following && self.distrust == 0.0;
        let least = if follows { route.dodge.risk() - if self.yaw.is_some() { GO_ON } else { BEGIN } } else { at_rest };
        let onward = (route.line.end() - pose.position()).try_normalize(1e-9).unwrap_or_default();
        let linear = [(limits.high[0], 0.0), (limits.low[0], 0.0), (0.0, limits.high[1]), (0.0, limits.low[1])];
        let mut best = (least.min(at_rest), None);
        for (vx, vy) in linear.into_iter().filter(|&linear| linear != (0.0, 0.0)) {
            for yaw in TURNS.map(|turn| pose.yaw + turn).into_iter().chain(self.yaw) {
                let escape = Escape { velocity: Twist::new(vx, vy, 0.0), yaw };
                let heading = Pose { yaw, ..pose }.frame().rotate([vx, vy].into()).normalize();
                let cost = AWAY * (1.0 - heading.dot(&onward)) / 2.0
                    + if vx < 0.0 { REVERSING } else { 0.0 }
                    + self.yaw.map_or(0.0, |last| WAVERING * wrap(yaw - last).abs());
                if cost < best.0 {
                    let cost = cost + escape.risk(context, &crowd, best.0 - cost);
                    best = if cost < best.0 { (cost, Some(escape)) } else { best };
                }
            }
        }
        best.1
    }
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

    /// Its risk, or any that is over `enough`. The robot brakes short of what stands; infinite if it cannot.
    fn risk(self, context: &Context, crowd: &Crowd, enough: f64) -> f64 {
        let (Context { world, body, limits, .. }, mut motion) = (*context, context.motion());
        let is_free = |pose: &Pose| body.discs.clearance(world, &pose.frame(), body.margin) > body.margin;
        let (mut risk, mut braking) = (Risk::default(), self.velocity == Twist::ZERO);
        for elapsed in (1..=(HORIZON / STEP) as usize).map(|step| step as f64 * STEP) {
            let run_out = limits.braking_time(motion.velocity) / 2.0 + STEP;
            braking = braking || !is_free(&motion.pose.advanced(motion.velocity, run_out));
            // The step is long, so the robot drives it at the velocity of its middle.
            let target = if braking { Twist::ZERO } else { self.target(context, &motion.pose) };
            motion.accelerate(limits, target, STEP / 2.0);
            motion.coast(STEP);
            motion.accelerate(limits, target, STEP / 2.0);
            if self.velocity != Twist::ZERO && !is_free(&motion.pose) {
                return f64::INFINITY;
            }
            crowd.meet(&mut risk, &motion.pose.frame(), elapsed);
            if risk.total > enough {
                break;
            }
        }
        risk.total
    }
}
