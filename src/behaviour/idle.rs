//! With no plan the robot brakes and stays at rest, whatever comes near it.

use super::interface::Behaviour;
use super::{Proposal, ReasonKind};
use crate::route::{Context, Stage};

#[derive(Debug)]
pub(super) struct Idle;

impl Behaviour for Idle {
    fn propose(&mut self, context: &Context) -> Option<Proposal<'_>> {
        (context.route.stage == Stage::NoPlan).then(|| Proposal::brake(ReasonKind::NoPlan))
    }
}
