//! What Nav2 expects of a controller, without ROS. The node and the plugin both go by it.

mod failure_timer;
mod sensors;

pub(crate) use failure_timer::{Code, FailureTimer, Trouble};
pub(crate) use sensors::{SensorWatch, Stream};
