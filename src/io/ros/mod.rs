//! The ROS 2 node.
//!
//! Three threads share one [`server::Server`]. The first takes in messages, starts each cycle and brakes if one is
//! late ([`main_loop`]). The second plans and publishes the command ([`worker`]). The third answers the action's
//! clients ([`action`]). A cycle wakes the first two once each, and the third only ever wakes for a request.

mod action;
pub(crate) mod arguments;
mod bond;
pub(crate) mod clock;
mod diagnostics;
mod failure;
mod feedback;
mod footprint;
mod goals;
pub(crate) mod intake;
mod lifecycle;
pub(crate) mod logger;
mod main_loop;
pub(crate) mod node;
mod outputs;
mod pacer;
mod parameters;
mod phase;
mod planning;
pub(crate) mod publisher;
mod server;
mod shared;
#[cfg(test)]
mod tests;
mod topic_types;
mod topics;
mod worker;

pub(crate) use failure::{Failure, panic_text};

/// The release of ROS that the node was built for.
const BUILT_FOR: &str = r2r::ROS_DISTRO;
