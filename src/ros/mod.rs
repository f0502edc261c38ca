//! The ROS 2 node.
//!
//! Three threads share one [`server::Server`]. The first takes in messages and requests ([`rounds`]), the second keeps
//! the beat and publishes ([`cycle`]), and the third plans ([`worker`]), so that planning holds up neither.

mod action;
mod arguments;
mod base;
mod bond;
mod clock;
mod cycle;
mod diagnostics;
mod goals;
mod intake;
mod lifecycle;
mod logger;
mod node;
mod outlet;
mod outputs;
mod parameters;
mod patience;
mod program;
mod rounds;
mod server;
mod shared;
#[cfg(test)]
mod tests;
mod topics;
mod worker;

pub use program::main;
