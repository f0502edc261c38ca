//! What the node knows and does, whichever thread asks.
//!
//! [`state`] holds it, [`requests`] takes in what comes, [`schedule`] does what is due, and [`cycle`] publishes.

mod cycle;
mod requests;
mod schedule;
mod state;

pub(super) use schedule::Agenda;
pub(super) use state::{Selection, Server};
