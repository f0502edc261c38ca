//! Stopping for occupied cells that are inside the footprint, and creeping off them.

use super::interface::Behaviour;
use super::{Clearance, Effect, Move, Outcome, Proposal, ReasonKind};
use crate::geometry::Twist;
use crate::route::Context;
use crate::world::{Overlap, TOUCHING};

/// In precisions a second and rad/s: slow enough to stop within a small part of a cell.
const CREEP_SPEED: f64 = 2.0;
const CREEP_TURN_RATE: f64 = 0.3;
/// Moves are compared by where they lead in this many seconds.
const TRIAL: f64 = 0.05;

#[derive(Debug, Default)]
pub(super) struct LeaveContact {
    /// Whether it is under way. It then goes on until the robot has the guard's margin again.
    creeping: bool,
    targets: Vec<Twist>,
}

impl LeaveContact {
    /// Finds the slow moves that reduce the overlap, the best first.
    fn rank_moves(&mut self, context: &Context) {
        let Context { world, body, limits, pose, .. } = *context;
        let overlap = Overlap::new(world, &body.shape, &pose, body.margin);
        let (unit, speed) = ([0.0, 1.0, -1.0], CREEP_SPEED * body.precision);
        let mut moves: Vec<(f64, Twist)> = (1..27)
            .map(|i| Twist::new(unit[i % 3] * speed, unit[i / 9] * speed, unit[i / 3 % 3] * CREEP_TURN_RATE))
            .map(|target| limits.clamp(limits.past_deadband(target)))
            .filter_map(|target| Some((overlap.gain(&pose.advanced(target, TRIAL))?, target)))
            .filter(|&(gain, _)| gain > 1e-6)
            .collect();
        moves.sort_by(|a, b| b.0.total_cmp(&a.0));
        self.targets = moves.into_iter().map(|(_, target)| target).collect();
    }
}

impl Behaviour for LeaveContact {
    fn propose<'a>(&'a mut self, context: &Context<'a>) -> Option<Proposal<'a>> {
        let (Context { world, body, .. }, frame) = (*context, context.pose.frame());
        if world.depth(&body.shape, &frame) < TOUCHING {
            return Some(Proposal::brake(ReasonKind::OutsideCostmap).with(Effect::Blocked));
        }
        let clearance = world.clearance(&body.shape, &frame, body.margin);
        let touches = clearance < 2.0 * TOUCHING;
        if !(touches || (self.creeping && clearance < body.margin)) {
            return None;
        } else if !self.creeping && context.velocity != Twist::ZERO {
            return Some(Proposal::brake(ReasonKind::InContact).with(Effect::Blocked));
        }
        self.rank_moves(context);
        let proposal = Proposal::new(Move::FirstOf(&self.targets), ReasonKind::Escaping).with(Effect::Recovering);
        Some(Proposal { clearance: Clearance::NoDeeper, is_optional: !touches, ..proposal })
    }

    fn review(&mut self, _: &Context, outcome: &Outcome, is_own: bool) {
        self.creeping = is_own && outcome.effect == Effect::Recovering;
    }

    fn interrupt(&mut self) {
        self.creeping = false;
    }
}
