//! What the node knows and does, whichever thread asks.

mod orders;
mod requests;
mod state;

pub(super) use orders::Order;
pub(super) use state::{Selection, Server};
