//! What the robot may do in a cycle: a function or a type for each behaviour.
//!
//! They stand in one list, by priority ([`Behaviours`]). Each proposes a motion or declines, and the first proposal is
//! taken. A [`Proposal`] carries its way of braking, the clearance that it asks of the guard and its reason, so nothing
//! has to branch on the reason afterwards.

mod follow_route;
mod interface;
mod leave_contact;
mod list;
mod proposal;
mod reason;
mod stop;
mod swerve;
mod track;
mod turn_on_spot;

pub(crate) use list::Behaviours;
pub(crate) use proposal::{Clearance, Effect, Move, Outcome, Proposal, Ruling};
pub use reason::Reason;
pub(crate) use reason::{Hazard, ReasonKind};
