//! From ROS messages to the controller and back, without ROS: what the node, the replay and the simulator share.
//!
//! [`Inputs`] takes in messages and keeps the latest. Each cycle it gives a [`Snapshot`], which is cheap to make and may
//! go to another thread, where a [`Feed`] runs the controller on it. [`output`] makes the messages that go out.

#[cfg(any(feature = "tools", test))]
mod feed;
mod freshness;
mod grid;
mod intake;
mod localiser;
mod locate;
mod message;
pub(crate) mod msg;
pub(crate) mod output;
mod senses;
mod sensors;
mod snapshot;
#[cfg(test)]
mod tests;
mod tf;
mod time;
mod wait;
#[cfg(feature = "tools")]
pub(crate) mod workloads;

#[cfg(any(feature = "tools", test))]
pub(crate) use feed::Feed;
pub(crate) use intake::Inputs;
#[cfg(feature = "ros")]
pub(crate) use intake::Refusal;
pub(crate) use message::{Message, Topic};
#[cfg(any(feature = "tools", test))]
pub(crate) use snapshot::{Observation, Snapshot};
pub(crate) use time::Time;
pub(crate) use wait::Wait;
