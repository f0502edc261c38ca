//! What the robot may do in a cycle: a file for each behaviour.
//!
//! They stand in one list, by priority ([`Behaviours`]). Each proposes a motion or declines, and the first proposal is
//! taken. A [`Proposal`] carries its way of braking, the clearance that it asks of the guard and its reason, so nothing
//! has to branch on the reason afterwards.

mod dock;
mod follow_route;
mod get_unstuck;
mod idle;
mod interface;
mod leave_contact;
mod list;
mod manoeuvre;
mod proposal;
mod reason;
mod stop;
mod swerve;
mod track_plan;
mod turn_on_spot;
mod turn_to_goal;

pub(crate) use list::Behaviours;
pub(crate) use proposal::{Clearance, Effect, Move, Outcome, Proposal, Ruling};
pub use reason::Reason;
pub(crate) use reason::{Hazard, ReasonKind};
