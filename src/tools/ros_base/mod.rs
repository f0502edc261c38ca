//! The simulator's base as a ROS node, so that the controller can be tried with no robot.

mod link;
mod record;
mod trial;

pub(super) use trial::{Options, run};
