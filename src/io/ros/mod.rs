//! The ROS 2 node.
//!
//! Three threads share one [`server::Server`]. The first takes in messages and requests ([`receive_loop`]), the second keeps
//! the beat and publishes ([`cycle`]), and the third plans ([`worker`]), so that planning holds up neither.

mod action;
pub(crate) mod arguments;
mod bond;
pub(crate) mod clock;
mod cycle;
mod diagnostics;
mod failure;
mod failure_timer;
mod goals;
pub(crate) mod intake;
mod lifecycle;
pub(crate) mod logger;
pub(crate) mod node;
mod outputs;
mod parameters;
pub(crate) mod publisher;
mod receive_loop;
mod server;
mod shared;
#[cfg(test)]
mod tests;
mod topics;
pub(crate) mod worker;

pub(crate) use failure::Failure;
